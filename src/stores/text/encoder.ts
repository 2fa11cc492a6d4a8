/**
 * Writes the text store: a reference, and shards as small blocks that copy from it.
 *
 * What a block depends on is bounded. It may copy from the reference's core, which is its first part, and from a few
 * chunks of the other parts, which it lists. Those chunks are themselves coded like blocks, so each is decoded alone.
 * A section's model is trained on a sample of its pages, which every slice of a shard repeats.
 */
import { concatBytes, EMPTY, totalLength } from '../../base/bytes';
import { CHUNK_BITS } from '../../codecs/pack/layout';
import { encodeChunks, startEncoding } from '../../codecs/pack/window';
import { withScratch } from '../../wasm/heap';
import type { CoderSettings, OnShare, SectionData } from '../store';
import { BLOCK_BITS } from '../store';
import { ChunkChooser } from './chunk-chooser';
import { loweredBits, Paging, writeHead } from './format';
import { MOST_CORE_BYTES } from './planner';

/** Of the sections of parts and of shards that are written. */
export const TEXT_VERSION = 2;
const EFFORTS = {
  fast: { sampleRate: 32, slotCount: 4, rate: 16, leastGain: 64 },
  best: { sampleRate: 12, slotCount: 8, rate: 2, leastGain: 24 },
};
const LISTED_BITS = 16;
/** A chunk lists fewer chunks than a block does, and only from a reference's first parts, so that chains stay short. */
const PART_SLOTS = 4;
const LISTABLE_PARTS = 3;
/** One page in `sampleRate` trains the model, but no fewer than hold this much text. */
const LEAST_SAMPLE_BLOCKS = 32;
/** Pages parsed beforehand, only to get from guessed prices to real ones. */
const WARM_UP = 4;
const PAGES_BETWEEN_PRICES = 8;
const GOLDEN_RATIO = 0.6180339887498949;
/** A shard of up to this many blocks does not repay decoding and indexing an archive's reference. */
const LONE_BLOCKS = 2;

export interface ShardJob {
  text: Uint8Array;
  /** The reference, in working form. */
  parts: readonly Uint8Array[];
  settings: CoderSettings;
}

/** The pages of one section that are to be coded. */
interface Pages {
  text: Uint8Array;
  pageBits: number;
  /** Where the text starts in the reference, if it is a part of it. */
  offset: number;
  /** What they may copy from. */
  parts: readonly Uint8Array[];
  mostSlots: number;
  slice: number;
  slices: number;
}

/** Chunks stay larger than blocks when tests lower both. */
function listedBits({ blockSize }: CoderSettings): number {
  return loweredBits(LISTED_BITS, blockSize && 4 * blockSize);
}

/** The first part is the core, unless it is too large for that. */
function coreOf(parts: readonly Uint8Array[]): Uint8Array {
  return parts.length > 0 && parts[0].length <= MOST_CORE_BYTES ? parts[0] : EMPTY;
}

/** `size` of the pages, in an order that spreads them evenly whatever the text's period. */
function sampleOf(pageCount: number, size: number): number[] {
  return Array.from({ length: size }, (_, i) =>
    size === pageCount ? i : Math.floor((((i + 1) * GOLDEN_RATIO) % 1) * pageCount),
  );
}

function encodePages(job: Pages, settings: CoderSettings, onShare?: OnShare): SectionData {
  const { text, pageBits, parts, slice, slices } = job;
  const { level } = settings;
  const effort = EFFORTS[level];
  const paging = new Paging(pageBits, text.length, job.offset);
  const core = coreOf(parts);
  const slotBits = listedBits(settings);
  const slotCount = Math.min(job.mostSlots, Math.ceil((totalLength(parts) - core.length) / 2 ** slotBits));
  const shape = { pageBits, coreLength: core.length, slotCount, slotBits };
  return withScratch((heap) => {
    const slots = { bits: slotBits, count: slotCount };
    const encoding = startEncoding(heap, { earlier: [core], length: text.length, unitSize: paging.size, slots, level });
    const { kernel, encoder, start, out } = encoding;
    const chooser = slotCount > 0 ? new ChunkChooser(heap, parts, { ...effort, ...shape }) : undefined;
    /** Puts a page's text and chunks into the window, and returns its list. */
    const load = (page: number): Uint8Array => {
      heap.bytes.set(text.subarray(paging.startOf(page), paging.startOf(page + 1)), start);
      return chooser?.fillSlots(encoding, paging.lengthOf(page)) ?? EMPTY;
    };
    const train = (sample: number[], betweenPrices: number): void => {
      sample.forEach((page, i) => {
        load(page);
        kernel.parseBlock(encoder, start, paging.lengthOf(page));
        if (level === 'best' && (i % betweenPrices === 0 || i === sample.length - 1)) kernel.renewPrices(encoder);
      });
    };

    const least = LEAST_SAMPLE_BLOCKS >> Math.max(0, pageBits - BLOCK_BITS);
    const sample = sampleOf(
      paging.count,
      Math.min(paging.count, Math.max(least, Math.ceil(paging.count / effort.sampleRate))),
    );
    if (level === 'best') train(sample.slice(-WARM_UP), 1);
    kernel.forget(encoder);
    train(sample, PAGES_BETWEEN_PRICES);
    const model = heap.u8(out, kernel.chooseModel(encoder, out, paging.count / Math.max(sample.length, 1)));
    const meta = writeHead({ ...shape, model });

    const pages: Uint8Array[] = [];
    const end = Math.floor((paging.count * (slice + 1)) / slices);
    for (let page = Math.floor((paging.count * slice) / slices); page < end; page++) {
      const list = load(page);
      const length = paging.lengthOf(page);
      const size = kernel.encodeBlock(encoder, start, length, out, Math.max(0, length - list.length));
      pages.push(
        list.length + size < length ? concatBytes([list, heap.u8(out, size)]) : heap.u8(start, length).slice(),
      );
      onShare?.((pages.length * slices) / paging.count);
    }
    return { meta, pages };
  });
}

/** Codes the last of `parts`; it may copy from the others. */
export function encodePart(parts: readonly Uint8Array[], settings: CoderSettings, onShare?: OnShare): SectionData {
  const text = parts[parts.length - 1];
  const earlier = parts.slice(0, -1);
  if (earlier.length === 0 && coreOf(parts) === text) {
    const bits = loweredBits(CHUNK_BITS, settings.blockSize && 8 * settings.blockSize);
    return { meta: Uint8Array.of(bits), pages: encodeChunks([], text, 2 ** bits, settings.level, onShare) };
  }
  const pages = { text, pageBits: listedBits(settings), offset: totalLength(earlier), slice: 0, slices: 1 };
  return encodePages({ ...pages, parts: earlier.slice(0, LISTABLE_PARTS), mostSlots: PART_SLOTS }, settings, onShare);
}

/** Every slice gives the same `meta`, and their pages in order are the same for any number of slices. */
export function encodeShard(
  { text, parts, settings }: ShardJob,
  slice: number,
  slices: number,
  onShare?: OnShare,
): SectionData {
  const pageBits = loweredBits(BLOCK_BITS, settings.blockSize);
  const mostSlots = EFFORTS[settings.level].slotCount;
  return encodePages({ text, pageBits, offset: 0, parts, mostSlots, slice, slices }, settings, onShare);
}

/** Whether a shard is too small to repay reading an archive's reference. */
export function standsAlone(length: number, { blockSize }: CoderSettings): boolean {
  return length <= LONE_BLOCKS * 2 ** loweredBits(BLOCK_BITS, blockSize);
}
