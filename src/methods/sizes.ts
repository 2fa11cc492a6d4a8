/** The sizes at which the methods cut up their work. None affects an answer, and tests lower them to cross every border. */
import { KIB, MIB } from '../base/bytes';

export const sizes = {
  /** So few patterns stay in the processor's cache from their check to their search. */
  patternsPerGroup: 1024,
  /** Wasm memory is never given back, so a long read passes through the heap this many bytes at a time. */
  readBytes: 64 * KIB,
  /** The text that one step of an `rlz` search or read covers. */
  windowBytes: 256 * KIB,
  /** `lz77` scans the text once the square of the pattern's length is over this many times the text's length. */
  scanRatio: 64,
  /** Its scan decodes this much in a step, which may take 200 ns a byte. */
  scanStepBytes: 32 * KIB,
  /** Its scan's window, within which copies are served from what it has decoded. */
  historyBytes: MIB,
  /** `lz77` compares up to this many phrases one by one, which is quicker than a second binary search and the grid. */
  fewPhrases: 24,
  /** `lz78` climbs this many levels of its trie rather than ask for a level ancestor. */
  shortClimb: 256,
};
