/**
 * Decides, shard by shard, what the reference gains.
 *
 * It gains the segments that best cover what a shard repeats and the reference lacks; a new reference has the very
 * best as its core. A shard that echoes the reference at length is a new version of it, and more may follow, so then
 * all its new material is taken. A large shard of other material starts a reference of its own, since a core serves
 * only the text that it was chosen for.
 */
import { EMPTY, MIB, totalLength } from '../../base/bytes';
import { LzindexError } from '../../base/errors';
import { Coverage } from '../../methods/rlz/coverage';
import { withScratch } from '../../wasm/heap';
import type { CoderSettings } from '../store';
import { BLOCK_BITS } from '../store';
import { loweredBits, MOST_REFERENCE_BYTES } from './format';

/**
 * By level: how many k-mers stand behind a sample, and the least score that makes a segment worth taking into the core
 * or into a chunk. A chunk must offer more, as few blocks list it and each pays for decoding it.
 */
const EFFORTS = {
  fast: { rate: 64, coreScore: 0.15, chunkScore: 0.2 },
  best: { rate: 16, coreScore: 0.04, chunkScore: 0.135 },
};
const SEGMENT_BYTES = 4096;
/** Every first read of a reference decodes its core. On the Linux source, this one is stored in about 400 kB. */
const CORE_BYTES = 2 * MIB;
/** An archive of one shard has only one core to decode, and prose gains from every megabyte of it. */
const ONLY_CORE_BYTES = 12 * MIB;
/** Versions are searched by their phrases, which takes the whole reference anyway. */
export const MOST_CORE_BYTES = 24 * MIB;
/** When tests lower the block size, the core shrinks too. */
const LOWERED_CORE_BLOCKS = 4;
/** No core takes more than this share of the limit, so that small limits leave room for chunks. */
const MOST_CORE_SHARE = 3 / 4;
/** A shard is versions if less than this share of it occurs in just one block. */
const UNIQUE_SHARE = 0.2;
/** The most of a shard that is taken for what it repeats. */
const MOST_SHARE = 1 / 3;
/** If this much of a shard is text that it holds only a few times, one copy must fit whole. */
const FEW_COPIES_SHARE = 0.6;
const FEW_COPIES = 3;
/** A shard is a new version if this much of its rare text is in the reference. */
const ECHO_SHARE = 0.14;
/** A full reference is dropped when this much of a shard is repeats that it lacks, and a third as much as it holds. */
const UNSERVED_SHARE = 0.05;
/** A reference that holds this much of a shard's k-mers is kept for it. */
const SERVED_SHARE = 0.5;
/** So is one that is at least this share of the shard's length, unless the shard is longer than any reference may be. */
const OUTGROWN_SHARE = 1 / 64;

export interface ShardPlan {
  /** Start a new reference, whose first part is `part`. */
  restart: boolean;
  /** With `restart`: a part that goes before `part`, and that every block may copy from. */
  core?: Uint8Array;
  /** What the reference gains before this shard is coded, in working form; empty if nothing. */
  part: Uint8Array;
}

const NO_CHANGE: ShardPlan = { restart: false, part: EMPTY };

/** The only sequential step of a build, so it must be quick. Its results depend on its inputs alone. */
export class TextPlanner {
  private parts: Uint8Array[];
  private readonly limit: number;
  private seeded = false;

  /** `parts` is the reference so far, when adding to an archive. */
  constructor(
    private readonly settings: CoderSettings,
    parts: readonly Uint8Array[],
  ) {
    this.parts = [...parts];
    this.limit = Math.min(settings.referenceLimit, MOST_REFERENCE_BYTES);
  }

  private get room(): number {
    return Math.max(0, this.limit - totalLength(this.parts));
  }

  /** Adds text that the user named as the reference, and returns the new part. */
  seed(text: Uint8Array): Uint8Array {
    if (text.length > this.room) {
      throw new LzindexError('LIMIT', `the reference has ${text.length} bytes, but only ${this.room} fit in memory`);
    }
    const part = new Uint8Array(text);
    this.parts.push(part);
    this.seeded = true;
    return part;
  }

  /** `last` says whether the input ends with this shard. */
  plan(text: Uint8Array, last = false): ShardPlan {
    const { rate, chunkScore } = EFFORTS[this.settings.level];
    const blockSize = 2 ** loweredBits(BLOCK_BITS, this.settings.blockSize);
    if (text.length <= blockSize) return NO_CHANGE;
    return withScratch((heap) => {
      const coverage = new Coverage(heap, text, { segmentSize: Math.min(SEGMENT_BYTES, blockSize), blockSize, rate });
      for (const part of this.parts) coverage.coverBy(part);
      const wanted = text.length * MOST_SHARE * (coverage.share(2, FEW_COPIES, false) >= FEW_COPIES_SHARE ? 2 : 1);
      if (this.parts.length === 0) return this.restart(coverage, wanted, last);
      const echoes = isEcho(coverage);
      const full = this.room < Math.min(wanted, this.limit) / 4;
      if ((full && isUnserved(coverage)) || (!echoes && this.isOutgrown(coverage, text.length))) {
        coverage.uncoverAll();
        return this.restart(coverage, wanted, false);
      }
      const part = echoes
        ? coverage.take(Math.min(this.room, text.length), EFFORTS[this.settings.level].coreScore, 1)
        : coverage.take(Math.min(this.room, wanted), chunkScore);
      if (part.length > 0) this.parts.push(part);
      return { ...NO_CHANGE, part };
    });
  }

  private isOutgrown(coverage: Coverage, length: number): boolean {
    const large = length > this.limit || totalLength(this.parts) < length * OUTGROWN_SHARE;
    return large && !this.seeded && coverage.share(1, Infinity, true) < SERVED_SHARE;
  }

  /** `only` says that the shard is the archive's only one. */
  private restart(coverage: Coverage, wanted: number, only: boolean): ShardPlan {
    const { coreScore, chunkScore } = EFFORTS[this.settings.level];
    const versions = this.parts.length === 0 && coverage.share(1, 1, false) < UNIQUE_SHARE;
    const { blockSize } = this.settings;
    const usual = versions ? MOST_CORE_BYTES : only ? ONLY_CORE_BYTES : CORE_BYTES;
    const coreBytes = blockSize ? Math.min(usual, LOWERED_CORE_BLOCKS * blockSize) : usual;
    const most = Math.min(this.limit, wanted);
    const core = coverage.take(Math.min(most, coreBytes, this.limit * MOST_CORE_SHARE), coreScore);
    if (core.length === 0) return NO_CHANGE;
    const part = coverage.take(most - core.length, versions || only ? coreScore : chunkScore);
    this.parts = part.length > 0 ? [core, part] : [core];
    return { restart: true, core, part };
  }
}

function isUnserved(coverage: Coverage): boolean {
  return coverage.share(2, Infinity, false) > Math.max(UNSERVED_SHARE, coverage.share(1, Infinity, true) / 3);
}

function isEcho(coverage: Coverage): boolean {
  const covered = coverage.share(1, FEW_COPIES, true);
  return covered > ECHO_SHARE * (covered + coverage.share(1, FEW_COPIES, false));
}
