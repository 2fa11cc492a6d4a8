export { describe, descriptionBytes } from './description';
export { readList, writeList } from './lists';
export { tableEntry } from './run-code';
export { count, countGroup, extendSearch } from './search';
export { extract, locate } from './walk';
