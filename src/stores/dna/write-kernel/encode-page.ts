/**
 * Codes differences page by page, choosing for each whether to give it in full or to replay it, and from which template.
 *
 * Equal differences are chained by hash, as in LZ77. A template is judged by the bits that it would save over the next
 * few, though it may lack some of them. It may lie in an earlier page only while the pages that a reader needs stay few.
 */
import { GOLDEN, log2 } from '../../../wasm/assembly/bits';
import { set } from '../../../wasm/assembly/words';
import { atOf, cursorOf, kindOf, nextOf, startOf, whatOf, widthOf } from '../read-kernel/differences';
import {
  BASES,
  DIFFERENCE_AT,
  DIFFERENCE_BYTES,
  MOST_NEEDED_PAGES,
  MOST_PAGE_DIFFERENCES,
  SUBSTITUTION,
} from '../read-kernel/layout';
import {
  codeDifference,
  codeIsReplay,
  codeIsSwitch,
  codeReplayLength,
  codeSkip,
  codeSource,
  endsDocument,
  noteReplay,
  passDifferences,
  startPage,
  template,
  templateEnd,
  templateLimit,
} from '../read-kernel/page-model';
import { codeUniform, encodedLength, finishEncoding, startEncoding } from '../read-kernel/range-coder';
import { field, setField } from './fields';
import {
  CHAIN,
  DIFFERENCE_COUNT,
  DIFFERENCES,
  DIFFERENCES_DONE,
  FAILURES,
  IDLE_STEPS,
  MODEL,
  PAGE_RECORD_BYTES,
  PAGE_RECORDS,
  PAGER_BASES,
  PAGES_DONE,
  REPORTED_DIFFERENCES,
  REPORTED_LENGTH,
  REPORTED_SOURCES,
  SEARCH_DEPTH,
  SEPARATOR,
} from './layout';

// A page record: its first difference; the last page that needed it; how many pages it needs; which.
const FIRST = 0;
const NEEDED_BY = 4;
const NEED_COUNT = 8;
const NEEDS = 16;

// Rough prices, in bits.
const RESUME_BITS = 6;
const SWITCH_BITS = 7;
/** For each further page that a reader would have to fetch. */
const PAGE_BITS = 56;

const MOST_SKIPPED = 16;
const HORIZON = 96;
/** A template is given up after so many differences in a row that it lacks. */
const MOST_MISSES = 12;
const MOST_ROUNDS = 24;
/** For each so many failed searches, one more step passes between searches. */
const PATIENCE = 32;

/** The head of the list. */
let differences: usize = 0;
/** For each difference, the number of the last earlier one with its hash, or 0. */
let chain: usize = 0;
let records: usize = 0;
let depth = 0;
let stop: usize = 0;
let page = 0;
/** The next difference to code. */
let difference: usize = 0;
/** The pages that this one replays from, after their count. */
let sources: usize = 0;
/** The best template found so far, and the bits that it would save. */
let choice: usize = 0;
let choiceWorth = 0;
let failures = 0;
let idleSteps = 0;

// @inline
function recordOf(number: i32): usize {
  return records + number * PAGE_RECORD_BYTES;
}

// @inline
function firstDifference(number: i32): usize {
  return load<usize>(recordOf(number), FIRST);
}

/** The previous difference with the same hash, or the head. */
// @inline
function earlier(than: usize): usize {
  return differences + load<u32>(chain + (than - differences) / (DIFFERENCE_BYTES / 4)) * DIFFERENCE_BYTES;
}

/** A difference's `at` and `next` together. */
// @inline
function cursorsOf(some: usize): u64 {
  return load<u64>(some, 4 * DIFFERENCE_AT);
}

// @inline
function same(one: usize, other: usize): bool {
  return cursorsOf(one) === cursorsOf(other) && whatOf(one) === whatOf(other);
}

/** False only if no earlier difference equals this one. */
// @inline
function isKnown(some: usize): bool {
  return earlier(some) !== differences;
}

function enter(pager: usize): void {
  differences = <usize>field(pager, DIFFERENCES);
  chain = <usize>field(pager, CHAIN);
  records = <usize>field(pager, PAGE_RECORDS);
  depth = <i32>field(pager, SEARCH_DEPTH);
  page = <i32>field(pager, PAGES_DONE);
  failures = <i32>field(pager, FAILURES);
  idleSteps = <i32>field(pager, IDLE_STEPS);
  difference = differences + (<usize>field(pager, DIFFERENCES_DONE) + 1) * DIFFERENCE_BYTES;
  stop = differences + (<usize>field(pager, DIFFERENCE_COUNT) + 1) * DIFFERENCE_BYTES;
}

function leave(pager: usize): void {
  setField(pager, PAGES_DONE, page);
  setField(pager, FAILURES, failures);
  setField(pager, IDLE_STEPS, idleSteps);
  setField(pager, DIFFERENCES_DONE, (difference - differences) / DIFFERENCE_BYTES - 1);
}

/** Chains a pager's differences through `heads`, which must be zeroed. */
export function chainDifferences(pager: usize, heads: usize, headCount: i32): void {
  enter(pager);
  const count = <i32>field(pager, DIFFERENCE_COUNT);
  for (let i = 1; i <= count; i++) {
    const each = differences + i * DIFFERENCE_BYTES;
    const hash = ((cursorsOf(each) * GOLDEN + whatOf(each)) * 0xd6e8feb86659fd93) >> 32;
    const head = heads + 4 * <usize>((hash * <u64>headCount) >> 32);
    store<i32>(chain + 4 * i, load<i32>(head));
    store<i32>(head, i);
  }
}

function pageOf(some: usize): i32 {
  let low = 0;
  for (let high = page; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (firstDifference(middle) <= some) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** How many more pages a reader would need if this one replayed from `source`. With `take`, it does. */
function morePages(source: i32, take: bool): i32 {
  const record = recordOf(source);
  if (load<i32>(record, NEEDED_BY) === page) return 0;
  const own = recordOf(page);
  let more = 0;
  for (let i = 0; i < load<i32>(record, NEED_COUNT); i++) {
    const needed = load<i32>(record + 4 * i, NEEDS);
    if (load<i32>(recordOf(needed), NEEDED_BY) === page) continue;
    more++;
    if (!take) continue;
    store<i32>(recordOf(needed), page, NEEDED_BY);
    store<i32>(own + 4 * load<i32>(own, NEED_COUNT), needed, NEEDS);
    store<i32>(own, load<i32>(own, NEED_COUNT) + 1, NEED_COUNT);
  }
  return more;
}

// @inline
function mayNeed(more: i32): bool {
  return load<i32>(recordOf(page), NEED_COUNT) + more <= MOST_NEEDED_PAGES;
}

// @inline
function endOfPage(number: i32): usize {
  return number === page ? 0 : firstDifference(number + 1);
}

/** About what a difference costs in full. */
// @inline
function bitsOf(some: usize): i32 {
  const what = whatOf(some);
  const gap = log2(atOf(some) - cursorOf(some) + 1);
  if (kindOf(what) === SUBSTITUTION) return gap + 4;
  const payload = kindOf(what) === BASES ? 2 * widthOf(what) : log2(widthOf(what));
  return gap + 7 + payload + log2(abs(nextOf(some) - atOf(some)) + 1);
}

/** The difference equal to `wanted` among the next few of a template, or 0. */
// @inline
function resumeAt(from: usize, limit: usize, wanted: usize): usize {
  const end = min(limit, from + MOST_SKIPPED * DIFFERENCE_BYTES);
  let found = from;
  while (found < end && !same(found, wanted)) found += DIFFERENCE_BYTES;
  return found < end ? found : 0;
}

/** The bits that following a template would save, up to where it serves best. */
function worthOf(start: usize, end: usize): i32 {
  const horizon = min(stop, difference + HORIZON * DIFFERENCE_BYTES);
  let from = start;
  let worth = 0;
  let best = 0;
  let misses = 0;
  for (let next = difference; next < horizon && misses < MOST_MISSES; next += DIFFERENCE_BYTES) {
    const limit = end ? end : next;
    const found = isKnown(next) ? resumeAt(from, limit, next) : 0;
    if (found) {
      const skipped = <i32>((found - from) / DIFFERENCE_BYTES);
      if (skipped > 0 || misses > 0 || next === difference) worth -= RESUME_BITS + 2 * log2(skipped + 1);
      worth += bitsOf(next);
      best = max(best, worth);
      from = found + DIFFERENCE_BYTES;
      misses = 0;
    } else {
      from = passDifferences(from, limit, next);
      misses++;
    }
    // The next sample has relatives of its own.
    if (endsDocument(whatOf(next))) break;
  }
  return best;
}

function commonLength(from: usize, end: usize, most: i32): i32 {
  const limit = end ? min(most, <i32>((end - from) / DIFFERENCE_BYTES)) : most;
  let length = 0;
  while (length < limit && same(from + length * DIFFERENCE_BYTES, difference + length * DIFFERENCE_BYTES)) length++;
  return length;
}

/** Makes a template the choice if it is the best yet. Returns for how many differences it agrees; 0 if it is not allowed. */
function consider(candidate: usize, most: i32, toBeat: i32): i32 {
  const source = pageOf(candidate);
  const more = morePages(source, false);
  const length = mayNeed(more) ? commonLength(candidate, endOfPage(source), most) : 0;
  if (length <= toBeat) return 0;
  const numberBits = log2(<i32>((difference - differences) / DIFFERENCE_BYTES));
  const price = SWITCH_BITS + min(numberBits, 13) + more * PAGE_BITS;
  // What agrees beyond the horizon counts a little, to settle ties.
  const worth = worthOf(candidate, endOfPage(source)) + min(max(0, length - HORIZON), 4 * HORIZON) - price;
  if (worth > choiceWorth) {
    choice = candidate;
    choiceWorth = worth;
  }
  return length;
}

/**
 * Tries the latest differences equal to this one. Common differences have long chains, so it then goes on by the chain of the
 * difference at which the longest match broke off: a rare difference leads straight to the close relatives.
 */
function searchTemplates(most: i32): void {
  let longest = 0;
  for (let round = 0; round < MOST_ROUNDS && longest < most; round++) {
    const offset = longest;
    const breaking = difference + offset * DIFFERENCE_BYTES;
    let other = earlier(breaking);
    const earliest = differences + offset * DIFFERENCE_BYTES;
    for (let tries = 0; tries < depth && other > earliest; tries++, other = earlier(other)) {
      const candidate = other - offset * DIFFERENCE_BYTES;
      if (same(other, breaking) && same(candidate, difference))
        longest = max(longest, consider(candidate, most, offset));
    }
    if (longest === offset) return;
  }
}

/** Sets `choice` to the new template that would serve better than the present one, if there is any. */
function chooseTemplate(most: i32): void {
  // Where searches keep failing, as in noise, ever fewer are made.
  if (++idleSteps <= failures / PATIENCE) return;
  choiceWorth = template ? worthOf(template, templateEnd) : 0;
  searchTemplates(most);
  failures = choice ? failures / 2 : min(failures + 1, PATIENCE * PATIENCE);
  idleSteps = 0;
}

function codeSwitch(): usize {
  const source = pageOf(choice);
  let rank = 0;
  if (source !== page) {
    morePages(source, true);
    const count = load<i32>(sources);
    rank = 1;
    while (rank <= count && load<i32>(sources + 4 * rank) !== page - source) rank++;
    store<i32>(sources + 4 * rank, page - source);
    store<i32>(sources, max(count, rank));
  }
  codeSource(rank);
  const first = firstDifference(source);
  const limit = source === page ? difference : endOfPage(source);
  codeUniform(<u32>((limit - first) / DIFFERENCE_BYTES) - 1, <u32>((choice - first) / DIFFERENCE_BYTES));
  return endOfPage(source);
}

/** Codes one step of at most `most` differences. */
function codeStep(most: i32): void {
  const known = isKnown(difference);
  const resumed = known && template ? resumeAt(template, templateLimit(difference), difference) : 0;
  choice = resumed;
  if (known && !resumed) chooseTemplate(most);
  if (!codeIsReplay(difference, choice !== 0)) {
    codeDifference(difference);
    difference += DIFFERENCE_BYTES;
    return;
  }
  const switched = codeIsSwitch(choice !== resumed);
  if (!switched) codeSkip(<i32>((choice - template) / DIFFERENCE_BYTES));
  const end = switched ? codeSwitch() : templateEnd;
  const length = codeReplayLength(switched, commonLength(choice, end, most));
  difference += length * DIFFERENCE_BYTES;
  noteReplay(choice, end, length, difference - DIFFERENCE_BYTES);
}

/** Codes the next page, of about `pageBytes` but at least `leastDifferences` differences. Fills `report`, and returns its length. */
export function encodePage(pager: usize, output: usize, pageBytes: i32, leastDifferences: i32, report: usize): i32 {
  enter(pager);
  const first = difference;
  const end = min(stop, first + MOST_PAGE_DIFFERENCES * DIFFERENCE_BYTES);
  const record = recordOf(page);
  store<usize>(record, first, FIRST);
  store<i32>(record, page, NEEDED_BY);
  store<i32>(record, 1, NEED_COUNT);
  store<i32>(record, page, NEEDS);
  sources = report + 4 * REPORTED_SOURCES;
  store<i32>(sources, 0);
  startEncoding(output);
  startPage(
    <usize>field(pager, MODEL),
    <i32>field(pager, PAGER_BASES),
    <u32>field(pager, SEPARATOR),
    startOf(first),
    cursorOf(first),
  );
  const leastEnd = first + leastDifferences * DIFFERENCE_BYTES;
  while (difference < end && (encodedLength() < pageBytes || difference < leastEnd)) {
    codeStep(<i32>((end - difference) / DIFFERENCE_BYTES));
  }
  set(report, REPORTED_DIFFERENCES, <i32>((difference - first) / DIFFERENCE_BYTES));
  set(report, REPORTED_LENGTH, startOf(difference) - startOf(first));
  page++;
  leave(pager);
  return finishEncoding();
}
