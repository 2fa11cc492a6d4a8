export { patternTableBytes, preparePattern } from '../shared/piece-matcher';
export {
  climb,
  countInPhrases,
  decodePhrases,
  encodePhrases,
  findInPhrases,
  measurePhrases,
  spell,
  spellPhrases,
} from './phrases';
export { arenaBytes, copyPhrases, growTrie, phraseCount, resizeTrie, startTrie } from './trie';
