/**
 * How much of a text is new, from a sample of its 32-byte strings. They are picked by their hash, so that every
 * copy of a picked string is picked too.
 */
import { GOLDEN } from '../../../wasm/assembly/bits';

/** Each step shifts the hash by this much, so a byte leaves it after 32 steps. */
const ROLL: u64 = 2;
/** The state is the hash, then the set of strings seen. */
const STATE_SEEN = 8;

/**
 * Goes on from the hash in `state`. Picks one string in 2^rarity, sets its bit among the
 * 2^seenBits that follow the hash, and returns how many of those bits were not yet set.
 */
export function countNovel(text: usize, length: u32, rarity: u32, state: usize, seenBits: u32): u32 {
  const threshold = u64.MAX_VALUE >> rarity;
  let hash = load<u64>(state);
  let novel: u32 = 0;
  for (let at = text; at < text + length; at++) {
    const spread = (<u64>load<u8>(at) + 1) * GOLDEN;
    hash = (hash << ROLL) + (spread ^ (spread >> 29));
    if (hash > threshold) continue;
    const bit = <u32>((hash * GOLDEN) >> (64 - seenBits));
    const seen = <u32>load<u8>(state + (bit >> 3), STATE_SEEN);
    novel += ~(seen >> (bit & 7)) & 1;
    store<u8>(state + (bit >> 3), seen | (1 << (bit & 7)), STATE_SEEN);
  }
  store<u64>(state, hash);
  return novel;
}
