/** The queries that are put to damaged archives. */
import { LzindexError } from '../../src/index';
import { collect, filesOf, mixedFiles } from './archives';

export const ROUNDS = 60 * Number(process.env.LZINDEX_FUZZ ?? 1);
export const READING = { format: 'auto', textField: 'text', idField: 'id' };
/** Pieces of a page and of a genome. */
const MATCHED = [mixedFiles()[3].data.subarray(100, 140), mixedFiles()[0].data.subarray(20, 60)];
export const queries = [
  filesOf,
  (archive) => collect(archive.documents()),
  (archive) => archive.get('chr1@two', { start: 100, end: 400 }),
  (archive) => archive.getMany([0, 'x', 'b/page-2.txt']),
  (archive) => archive.countMany(['ab', 'GAT', '\0']),
  (archive) => collect(archive.locate('ACGTA', { bothStrands: true, mismatches: 1 })),
  (archive) => collect(archive.grep('abc', { before: 1 })),
  (archive) => archive.samples(),
  (archive) => archive.info(),
  (archive) => collect(archive.locate('a[bc]+d|GA.{2}T', { regex: true })),
  (archive) => collect(archive.grep('^a.*e$', { regex: true, ignoreCase: true })),
  (archive) => collect(archive.maximalMatches(MATCHED, { minLength: 12 })),
  (archive) => archive.nextBytes('ab'),
];

/** Undefined stands for a typed error. */
export const typed = (promise) =>
  promise.catch((error) => (error instanceof LzindexError ? undefined : Promise.reject(error)));
