/** Searches LZ78 phrases in text order. A phrase's summary is its parent's, joined with that of its last byte. */
import { keepLoads } from '../../../wasm/assembly/words';
import { SUMMARY_BYTES } from '../../summaries/assembly/layout';
import {
  byteSummary,
  collectHits,
  cross,
  enterSearch,
  found,
  HITS,
  join,
  NEXT_INDEX,
  NEXT_START,
  pauseSearch,
  report,
  summarizeEmpty,
  TEXT_TAIL,
} from '../../summaries/assembly/matcher';
import { lengthOf, parentOf } from './phrases';

/** Phrases whose parents' summaries are loaded ahead of a search, so that their cache misses overlap. */
const AHEAD: u32 = 64;

// @inline
function summarizeGroup(parents: usize, symbols: usize, summaries: usize, from: u32, to: u32, linked: bool): void {
  let sum = 0;
  for (let phrase = from; phrase < to; phrase++)
    sum += load<i32>(summaries + parentOf(parents, phrase) * SUMMARY_BYTES);
  keepLoads(sum);
  collectHits(0);
  for (let phrase = from; phrase < to; phrase++) {
    const summary = summaries + phrase * SUMMARY_BYTES;
    const inherited = summaries + parentOf(parents, phrase) * SUMMARY_BYTES;
    join(summary, inherited, byteSummary(load<u8>(symbols + phrase)));
    // When linked, `HITS` names the longest prefix that a hit ends, so hits are listed without climbing past others.
    if (linked && found !== load<i32>(inherited, HITS)) store<u32>(summary, phrase, HITS);
  }
}

/** Goes on through `items` of the `count` phrases, or until it has `most` hits or more. Returns the new hits. */
export function countInPhrases(
  search: usize,
  parents: usize,
  symbols: usize,
  count: u32,
  summaries: usize,
  items: u32,
  most: i32,
): i32 {
  enterSearch(search);
  summarizeEmpty(summaries);
  let hits = 0;
  let tail = load<i32>(search, TEXT_TAIL);
  let phrase = load<u32>(search, NEXT_INDEX) + 1;
  for (const end = min(phrase + items, count + 1); phrase < end && hits < most; ) {
    const to = min(phrase + AHEAD, end);
    summarizeGroup(parents, symbols, summaries, phrase, to, false);
    collectHits(0);
    for (; phrase < to; phrase++) {
      const summary = summaries + phrase * SUMMARY_BYTES;
      tail = cross(tail, summary, 0);
      hits += load<i32>(summary, HITS);
    }
    hits += found;
  }
  pauseSearch(search, phrase - 1, 0, tail, phrase > count);
  return hits;
}

/** As `countInPhrases`, and writes the hits' starts. It stops after the phrase that brings them to `most`. */
export function findInPhrases(
  search: usize,
  parents: usize,
  symbols: usize,
  lengths: usize,
  count: u32,
  summaries: usize,
  items: u32,
  most: i32,
  output: usize,
): i32 {
  enterSearch(search);
  summarizeEmpty(summaries);
  let hits = 0;
  let tail = load<i32>(search, TEXT_TAIL);
  let start = load<i32>(search, NEXT_START);
  let phrase = load<u32>(search, NEXT_INDEX) + 1;
  for (const end = min(phrase + items, count + 1); phrase < end && hits < most; ) {
    const to = min(phrase + AHEAD, end);
    summarizeGroup(parents, symbols, summaries, phrase, to, true);
    collectHits(output + ((<usize>hits) << 2));
    for (; phrase < to && hits + found < most; phrase++) {
      const summary = summaries + phrase * SUMMARY_BYTES;
      tail = cross(tail, summary, start);
      for (let prefix = load<u32>(summary, HITS); prefix; ) {
        report(start + lengthOf(lengths, prefix));
        prefix = load<u32>(summaries + parentOf(parents, prefix) * SUMMARY_BYTES, HITS);
      }
      start += lengthOf(lengths, phrase);
    }
    hits += found;
  }
  pauseSearch(search, phrase - 1, start, tail, phrase > count);
  return hits;
}
