/** The queries, over any `Corpus`. They deal in document numbers, and give rows in arrays. */
export { countByDocument, documentsWith } from './collect/documents';
export { countMany, locateMany } from './collect/hits';
export { maximalMatchesMany } from './collect/maximal-matches';
export { nextBytes } from './collect/next-bytes';
export { patternWarnings } from './pattern-warnings';
export { snippet } from './snippet';
