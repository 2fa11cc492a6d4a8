export { patternTableBytes, preparePattern } from '../shared/piece-matcher';
export { decodeRules, encodedRuleCount, encodeRules } from './coding';
export { countInSequence, expand, fillTable, findInSequence, measureSequence, summarizeRules } from './rules';
