/** The options that each query knows. */
import { type OptionKeys, TASK_OPTIONS } from '../base/options';
import type {
  CountLinesOptions,
  ExplainOptions,
  GrepOptions,
  LineOptions,
  LocateOptions,
  MaximalMatchOptions,
  NextBytesOptions,
  QueryOptions,
  SearchOptions,
} from './search-types';

const QUERY_OPTIONS: OptionKeys<QueryOptions> = {
  ...TASK_OPTIONS,
  ignoreCase: true,
  regex: true,
  glob: true,
  threads: true,
  onWarning: true,
  onStep: true,
  sizes: true,
};
const LINE_OPTIONS: OptionKeys<LineOptions> = {
  ...QUERY_OPTIONS,
  wholeWord: true,
  wholeLine: true,
  invert: true,
  maxCount: true,
  byFile: true,
};

export const SEARCH_OPTIONS: OptionKeys<SearchOptions> = {
  ...QUERY_OPTIONS,
  bothStrands: true,
  mismatches: true,
  iupac: true,
  shards: true,
  patternNames: true,
};
export const LOCATE_OPTIONS: OptionKeys<LocateOptions> = { ...SEARCH_OPTIONS, limit: true };
export const GREP_OPTIONS: OptionKeys<GrepOptions> = {
  ...LINE_OPTIONS,
  before: true,
  after: true,
  mostRanges: true,
  positions: true,
};
export const COUNT_LINES_OPTIONS: OptionKeys<CountLinesOptions> = { ...LINE_OPTIONS, includeZero: true };
export const EXPLAIN_OPTIONS: OptionKeys<ExplainOptions> = { ...LOCATE_OPTIONS, ...GREP_OPTIONS, query: true };
export const NEXT_BYTES_OPTIONS: OptionKeys<NextBytesOptions> = { ...TASK_OPTIONS, glob: true, onWarning: true };
export const MAXIMAL_MATCH_OPTIONS: OptionKeys<MaximalMatchOptions> = {
  ...NEXT_BYTES_OPTIONS,
  minLength: true,
  bothStrands: true,
};
