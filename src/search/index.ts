/** The queries, over any `Corpus`. They deal in document numbers, and give rows in batches. */
export { countByDocument, documentsWith } from './documents';
export { maximalMatchesMany } from './maximal-matches';
export { nextBytes } from './next-bytes';
export { patternWarnings } from './pattern-warnings';
export { countMany, locateMany } from './patterns';
export { snippet } from './snippet';
