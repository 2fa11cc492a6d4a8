/** The lists that go with a command: regions, names, BED and inputs. */
import { fromUtf8 } from '../base/bytes';
import { LzindexError } from '../base/errors';
import { unescapeField } from './names';
import { Reporter, WarningLog } from './reporter';
import { linesOf, readSideText } from './side-text';
import { firstInvalid } from './text/utf8';

export interface NumberedLine {
  text: string;
  /** From 1. */
  line: number;
}

export interface ListedFile {
  path: string;
  sample: string | undefined;
  line: number;
}

/** 0-based and half-open. */
export interface BedInterval {
  name: string;
  start: number;
  end: number;
  strand: '+' | '-';
  /** The fourth column. */
  label?: string;
  /** If they were asked for and the line has twelve columns: its blocks, as ascending positions in the sequence. */
  blocks?: [start: number, end: number][];
  line: number;
}

export interface ListOptions {
  memory?: number;
  onWarning?(message: string): void;
}

export interface BedOptions extends ListOptions {
  /** Reads the blocks of BED12. Without it, a line with several gets a warning. */
  blocks?: boolean;
  /** Is given the error of each bad line, which is then passed over. */
  onBadLine?(error: LzindexError): void;
}

/** The lines that are not blank, without the white space around them. */
export async function parseLines(bytes: Uint8Array, label: string, options: ListOptions = {}): Promise<NumberedLine[]> {
  const lines = [...linesOf(await readSideText(bytes, new Reporter(label), options.memory))];
  if (lines.length === 0) options.onWarning?.(`${label}: the list is empty`);
  return lines.map(({ bytes, line }) => ({ text: fromUtf8(bytes).trim(), line }));
}

const WHOLE_NUMBER = /^\d{1,15}$/;

/** Columns 10 to 12: a count, then sizes and offsets, in lists that may end with a comma. */
function blocksOf({ start, end }: BedInterval, columns: readonly string[]): [number, number][] | undefined {
  const lists = columns.map((column) => unquoted(column).replace(/,$/, '').split(','));
  if (!lists.flat().every((number) => WHOLE_NUMBER.test(number.trim()))) return undefined;
  const [[count], sizes, offsets] = lists.map((list) => list.map(Number));
  if (sizes.length !== count || offsets.length !== count) return undefined;
  const blocks = offsets.map((offset, i): [number, number] => [start + offset, start + offset + sizes[i]]);
  return blocks.every(([from, to], i) => to <= end && from >= (blocks[i - 1]?.[1] ?? start)) ? blocks : undefined;
}

/** Undefined for a heading or a comment. */
function intervalOf(text: string, line: number, reporter: Reporter, wantsBlocks: boolean): BedInterval | undefined {
  const tabbed = text.trim().includes('\t');
  const [name, ...rest] = tabbed ? text.split('\t') : text.trim().split(/ +/);
  const columns = rest.map((column) => column.trim());
  const [from = '', to = '', label = '', score = '', strand = ''] = columns;
  const numeric = WHOLE_NUMBER.test(from) && WHOLE_NUMBER.test(to);
  // A name may look like a heading, but `# 10 20` is a comment.
  if (!(numeric && tabbed) && /^\s*(#|(track|browser)(\s|$))/.test(text) && !(numeric && name !== '#'))
    return undefined;
  if (!numeric || name === '') {
    const found = JSON.stringify(text.slice(0, 60));
    throw reporter.error(line, `expected a name, a start and an end as whole numbers, separated by tabs, not ${found}`);
  }
  const [start, end] = [Number(from), Number(to)];
  if (start > end) throw reporter.error(line, `the start ${start} lies after the end ${end}`);
  if (!['', '.', '+', '-'].includes(strand)) {
    throw reporter.error(line, `the strand must be +, - or ., not ${JSON.stringify(strand.slice(0, 20))}`);
  }
  if (strand === '' && (label === '-' || score === '-')) {
    const problem = `the - in column ${label === '-' ? 4 : 5} is ignored: BED has the strand in column 6, after a name and a score`;
    reporter.warnOnce('strand', problem, line);
  }
  const interval: BedInterval = { name: unescapeField(name), start, end, strand: strand === '-' ? '-' : '+', line };
  if (label !== '') interval.label = label;
  const blockColumns = columns.slice(8, 11);
  if (blockColumns.length < 3 || blockColumns[0] === '') return interval;
  const blocks = blocksOf(interval, blockColumns);
  if (wantsBlocks && blocks) interval.blocks = blocks;
  else if (wantsBlocks) {
    const problem =
      'columns 10 to 12 must be a count, and as many sizes and offsets of blocks that lie in order within the interval';
    throw reporter.error(line, problem);
  } else if (blocks && blocks.length > 1) {
    const problem =
      'its blocks (columns 10 to 12) are ignored, and the whole interval is taken; --split joins the blocks';
    reporter.warnOnce('blocks', problem, line);
  }
  return interval;
}

/** Columns are separated by tabs, or on a line without any, by spaces. */
export async function parseBed(bytes: Uint8Array, label: string, options: BedOptions = {}): Promise<BedInterval[]> {
  const reporter = new Reporter(label, new WarningLog(options.onWarning));
  const intervals: BedInterval[] = [];
  for (const { bytes: row, line } of linesOf(await readSideText(bytes, reporter, options.memory))) {
    try {
      const interval = intervalOf(fromUtf8(row), line, reporter, options.blocks === true);
      if (interval) intervals.push(interval);
    } catch (error) {
      if (!(options.onBadLine && error instanceof LzindexError)) throw error;
      options.onBadLine(error);
    }
  }
  if (intervals.length === 0) options.onWarning?.(`${label}: it holds no intervals`);
  return intervals;
}

/** Spreadsheets, R and Windows put a field in double quotes. */
function unquoted(field: string): string {
  return /^".*"$/s.test(field) ? field.slice(1, -1).replaceAll('""', '"') : field;
}

/** A list of inputs: a path a line, which may be followed by a tab and a sample. Spaces in a path count. */
export async function parseFileList(
  bytes: Uint8Array,
  label: string,
  onWarning?: (message: string) => void,
): Promise<ListedFile[]> {
  const reporter = new Reporter(label, new WarningLog(onWarning));
  const files: ListedFile[] = [];
  for (const { bytes: row, line } of linesOf(await readSideText(bytes, reporter))) {
    if (row.includes(0)) throw reporter.error(line, 'a zero byte: the list must be text with one path a line');
    if (firstInvalid(row) >= 0) throw reporter.error(line, 'this line is not UTF-8: save the list as UTF-8');
    const [path, sample = '', ...rest] = fromUtf8(row).split('\t').map(unquoted);
    if (path.startsWith('# ')) continue;
    if (path.trim() === '') throw reporter.error(line, 'expected a path, and after a tab its sample, if it has one');
    if (rest.join('').trim() !== '')
      reporter.warnOnce('columns', 'the columns after the path and the sample are ignored', line);
    files.push({ path, sample: sample.trim() || undefined, line });
  }
  return files;
}
