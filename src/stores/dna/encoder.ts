/**
 * Relative Lempel-Ziv for genomes (Kuruppu, Puglisi and Zobel), with a second level over the phrases as in GDC 2
 * (Deorowicz, Danek and Niemiec).
 *
 * A shard is aligned to both strands of a reference of 2-bit bases, and stored as the differences that turn the one
 * into the other. Runs of differences that an earlier sample also has are replayed from it. Time is linear in the
 * shard and in what it may copy from: a small reference, or an excerpt of a large one.
 */
import { MIB } from '../../base/bytes';
import { LzindexError } from '../../base/errors';
import { type Heap, withScratch } from '../../wasm/heap';
import type { SectionData } from '../store';
import { Aligner, SLOT_BYTES, tableShape } from './aligner';
import type { Excerpt } from './excerpt';
import { MOST_PAGE_BYTES, MOST_SHARD_BYTES, type PageEntry, writePageTable } from './format';
import type { DnaSettings } from './planner';
import { BASES_PER_BYTE, DIFFERENCE_BYTES, MODEL_BYTES, MOST_NEEDED_PAGES } from './read-kernel/layout';
import type { DnaWriteExports } from './write-kernel/compiled';
import * as layout from './write-kernel/layout';

/** A page learns its statistics from nothing, and a cold read decodes all of it. */
const PAGE_BYTES = 4096;
/** A difference seldom takes more bytes than this when coded, so a page holds at least its size over this many. */
const DEAR_DIFFERENCE_BYTES = 16;
/** Differences are held, to be replayed, up to one for so many bytes of the shard; then they are coded and forgotten. */
const TEXT_PER_HELD_DIFFERENCE = 20;
/** One k-mer in 2^3 is taken, if the table then takes no more than this many times the excerpt's limit. */
const SPARSENESS = 3;
const TABLE_SHARE = 1.5;
const DEPTHS = { fast: 4, best: 16 };

export interface DnaJob {
  text: Uint8Array;
  separator: number;
  /** One array: the packed bases of the excerpt if there is one, else of the reference. */
  parts: readonly Uint8Array[];
  excerpt: Excerpt | undefined;
  /** Alignments of the ranges of text that the planner put in the reference. */
  hints: Uint8Array;
  settings: DnaSettings;
}

interface Page extends PageEntry {
  bytes: Uint8Array;
}

/** Codes the first `count` differences after `head`. */
function encodeDifferences(heap: Heap, kernel: DnaWriteExports, head: number, count: number, job: DnaJob): Page[] {
  const pageBytes = Math.max(1, Math.min(job.settings.blockSize ?? PAGE_BYTES, PAGE_BYTES));
  const leastDifferences = Math.ceil(pageBytes / DEAR_DIFFERENCE_BYTES);
  return heap.scope(() => {
    const fields = new Float64Array(layout.PAGER_FIELDS);
    fields[layout.DIFFERENCES] = head;
    fields[layout.DIFFERENCE_COUNT] = count;
    fields[layout.CHAIN] = heap.reserve(4 * (count + 1));
    fields[layout.PAGE_RECORDS] = heap.reserve(Math.ceil(count / leastDifferences) * layout.PAGE_RECORD_BYTES);
    fields[layout.MODEL] = heap.reserve(MODEL_BYTES);
    fields[layout.PAGER_BASES] = job.parts[0].length * BASES_PER_BYTE;
    fields[layout.SEPARATOR] = job.separator;
    fields[layout.SEARCH_DEPTH] = DEPTHS[job.settings.level];
    const pager = heap.put(fields);
    const output = heap.reserve(MOST_PAGE_BYTES);
    const reportWords = layout.REPORTED_SOURCES + 1 + MOST_NEEDED_PAGES;
    const report = heap.reserve(4 * reportWords);
    kernel.chainDifferences(pager, heap.alloc(4 * count), count);
    const pages: Page[] = [];
    for (let done = 0; done < count; ) {
      const size = kernel.encodePage(pager, output, pageBytes, leastDifferences, report);
      const reported = heap.i32(report, reportWords);
      const [sourceCount, ...distances] = reported.subarray(layout.REPORTED_SOURCES);
      pages.push({
        differences: reported[layout.REPORTED_DIFFERENCES],
        length: reported[layout.REPORTED_LENGTH],
        sources: distances.slice(0, sourceCount),
        bytes: heap.bytes.slice(output, output + size),
      });
      done += reported[layout.REPORTED_DIFFERENCES];
    }
    return pages;
  });
}

export function encodeDnaShard(job: DnaJob): SectionData {
  const { text, separator, excerpt, hints, settings } = job;
  if (text.length > MOST_SHARD_BYTES) {
    throw new LzindexError('LIMIT', `a shard of sequences holds at most ${MOST_SHARD_BYTES} bytes, not ${text.length}`);
  }
  const [reference] = job.parts;
  const bases = reference.length * BASES_PER_BYTE;
  const runs: Page[][] = [];
  withScratch((heap) => {
    const aligner = new Aligner(heap);
    const { kernel, record } = aligner;
    const shape = tableShape(bases, SPARSENESS, TABLE_SHARE * Math.max(settings.excerptLimit, reference.length, MIB));
    aligner.setReference(heap.put(reference), bases, heap.alloc(SLOT_BYTES * shape.slots), shape);
    kernel.indexReference(record, 0, bases);
    const mostHeld = Math.max(2 * layout.WINDOW, Math.ceil(text.length / TEXT_PER_HELD_DIFFERENCE));
    // Beside one difference for each byte of a window there are the head, and the difference that closes an earlier copy.
    const head = heap.reserve((Math.min(text.length, mostHeld + layout.WINDOW) + 3) * DIFFERENCE_BYTES);
    heap.u8(head, DIFFERENCE_BYTES).fill(0);
    let held = 0;
    aligner.align(text, hints, (length, alignments) => {
      held = kernel.listDifferences(record, head, held, length, alignments);
      if (held <= mostHeld) return;
      runs.push(encodeDifferences(heap, kernel, head, held - 1, job));
      // The latest difference may yet grow, so it stays, and the one before it becomes the head.
      heap.bytes.copyWithin(head, head + (held - 1) * DIFFERENCE_BYTES, head + (held + 1) * DIFFERENCE_BYTES);
      held = 1;
    });
    runs.push(encodeDifferences(heap, kernel, head, kernel.finishDifferences(head, held, text.length), job));
  });
  const pages = runs.flat();
  return { meta: writePageTable({ separator, excerpt, pages }), pages: pages.map(({ bytes }) => bytes) };
}
