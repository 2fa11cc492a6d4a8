/** Decodes a page into checked differences, so that whatever reads them afterwards needs no checks. */
import { atOf, cursorOf, kindOf, nextOf, setDifference, startOf, whatOf, widthOf } from './differences';
import { DIFFERENCE_BYTES, SOURCE_DIFFERENCES, SOURCE_HEAD, SOURCE_WORDS, SUBSTITUTION } from './layout';
import {
  codeDifference,
  codeIsReplay,
  codeIsSwitch,
  codeReplayLength,
  codeSkip,
  codeSource,
  noteReplay,
  startPage,
  template,
  templateEnd,
  templateLimit,
} from './page-model';
import { codeUniform, startDecoding } from './range-coder';

let bases = 0;
let pageEnd = 0;

// @inline
function isCursor(cursor: i32): bool {
  return cursor >= -bases && cursor <= bases;
}

/** Stores a difference, unless it leaves its strand or the page, or writes nothing. */
// @inline
function accept(difference: usize, at: i32, next: i32, what: u32): bool {
  const cursor = cursorOf(difference);
  const start = startOf(difference);
  const last = select(0, bases, cursor < 0) - <i32>(kindOf(what) === SUBSTITUTION);
  const length = at - cursor + widthOf(what);
  setDifference(difference, start + length, at, next, what);
  return at >= cursor && at <= last && isCursor(next) && length > 0 && length <= pageEnd - start;
}

/**
 * Writes a head, which holds the page's start and first cursor, and `count` differences. `sources` has the address of
 * the head and the count of each decoded page that this one replays from. Returns whether the page is sound.
 */
export function decodePage(
  model: usize,
  referenceBases: i32,
  separator: u32,
  input: usize,
  length: i32,
  head: usize,
  count: i32,
  start: i32,
  end: i32,
  sources: usize,
  sourceCount: i32,
): bool {
  bases = referenceBases;
  pageEnd = end;
  startDecoding(input, length);
  setDifference(head, start, 0, startPage(model, bases, separator, start, 0), 0);
  if (!isCursor(nextOf(head))) return false;
  const stop = head + (count + 1) * DIFFERENCE_BYTES;
  for (let difference = head + DIFFERENCE_BYTES; difference < stop; ) {
    if (!codeIsReplay(difference, false)) {
      setDifference(difference, 0, 0, 0, 0);
      codeDifference(difference);
      if (!accept(difference, atOf(difference), nextOf(difference), whatOf(difference))) return false;
      difference += DIFFERENCE_BYTES;
      continue;
    }
    const switched = codeIsSwitch(false);
    let from = template;
    let fromEnd = templateEnd;
    let limit = templateLimit(difference);
    if (switched) {
      const source = <u32>codeSource(0);
      if (source > <u32>sourceCount) return false;
      const entry = sources + 4 * SOURCE_WORDS * (source - 1);
      from = (source ? load<usize>(entry, 4 * SOURCE_HEAD) : head) + DIFFERENCE_BYTES;
      fromEnd = source ? from + load<i32>(entry, 4 * SOURCE_DIFFERENCES) * DIFFERENCE_BYTES : 0;
      limit = source ? fromEnd : difference;
    }
    const offered = <u32>((limit - from) / DIFFERENCE_BYTES);
    if (offered === 0) return false;
    const skip = switched ? codeUniform(offered - 1, 0) : <u32>codeSkip(0);
    const run = <u32>codeReplayLength(switched, 1);
    if (skip >= offered || run - 1 >= <u32>((stop - difference) / DIFFERENCE_BYTES)) return false;
    if (fromEnd && run > offered - skip) return false;
    from += skip * DIFFERENCE_BYTES;
    const runEnd = from + run * DIFFERENCE_BYTES;
    for (let source = from; source < runEnd; source += DIFFERENCE_BYTES, difference += DIFFERENCE_BYTES) {
      if (!accept(difference, atOf(source), nextOf(source), whatOf(source))) return false;
    }
    noteReplay(from, fromEnd, run, difference - DIFFERENCE_BYTES);
  }
  return startOf(stop) === end;
}
