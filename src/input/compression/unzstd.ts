/**
 * Zstandard (RFC 8878), by the reference decoder as zstddec wraps it. The wrapper drops error codes and tries a failed
 * call again without end, so frames are read here and handed over one block at a time: a block that it does not take
 * in one step is damaged.
 */
import type { ZSTDDecoder } from 'zstddec/stream';
import { holdsAt, KIB, MIB } from '../../base/bytes';
import { MOST_ZSTD_WINDOW_BYTES } from '../limits';
import { ChunkCursor } from '../streams/chunk-cursor';
import {
  littleEndian,
  readBytes,
  readNumber,
  skipBytes,
  TooLarge,
  TRAILING_BYTES,
  WRONG_CHECKSUM,
  WRONG_LENGTH,
} from '../streams/framing';
import { isSkippableFrame, ZSTD_MAGIC } from './magic';

const Flag = { dictionary: 3, checksum: 4, reserved: 8, singleSegment: 32 } as const;
const BLOCK_HEADER_BYTES = 3;
const CHECKSUM_BYTES = 4;
const RUN_BLOCK = 1;
const LARGEST_BLOCK = 128 * KIB;

interface Frame {
  window: number;
  size: number | undefined;
  hasChecksum: boolean;
}

export async function loadZstd(): Promise<ZSTDDecoder> {
  const decoder = new (await import('zstddec/stream')).ZSTDDecoder();
  await decoder.init();
  return decoder;
}

export async function* unzstd(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  const input = new ChunkCursor(chunks);
  const decoder = await loadZstd();
  try {
    let frames = 0;
    while (await input.fill(1)) {
      const magic = await readBytes(input, ZSTD_MAGIC.length);
      if (isSkippableFrame(magic, 0)) await skipBytes(input, await readNumber(input, 4));
      else if (!holdsAt(magic, 0, ZSTD_MAGIC)) throw new Error(TRAILING_BYTES);
      else {
        yield* readFrame(input, await readHeader(input), new Feeder(decoder));
        frames++;
      }
    }
    if (frames === 0) throw new Error('it has no frame of data');
  } finally {
    await input.close();
  }
}

/** Drives the wrapper's generator, which asks for more input only once it has used what it had. */
class Feeder {
  private waiting: Uint8Array | undefined;
  private readonly steps: Iterator<Uint8Array>;
  /** What it means if the last input turns out to have been refused. */
  private problem = '';

  constructor(decoder: ZSTDDecoder) {
    const next = (): IteratorResult<Uint8Array> => {
      const value = this.waiting;
      this.waiting = undefined;
      return value ? { value } : { value, done: true };
    };
    this.steps = decoder.decodeStreaming({ [Symbol.iterator]: () => ({ next }) });
  }

  feed(bytes: Uint8Array, problem: string): Uint8Array {
    this.waiting = bytes;
    const { value } = this.steps.next();
    if (this.waiting) throw new Error(this.problem);
    this.problem = problem;
    return value;
  }

  /** Frees the decoder's memory, and says what is wrong if the frame has not ended well. */
  close(): string | undefined {
    this.waiting = undefined;
    try {
      return this.steps.next().done ? undefined : this.problem;
    } catch {
      return this.problem;
    }
  }
}

function windowOf(descriptor: number): number {
  return 2 ** (7 + (descriptor >> 3)) * (8 + (descriptor & 7));
}

async function readHeader(input: ChunkCursor): Promise<Frame> {
  const flags = await readNumber(input, 1);
  if (flags & Flag.reserved) throw new Error('its header has unknown flags');
  const single = (flags & Flag.singleSegment) !== 0;
  const window = single ? Number.POSITIVE_INFINITY : windowOf(await readNumber(input, 1));
  if (await readNumber(input, [0, 1, 2, 4][flags & Flag.dictionary])) throw new Error('it needs a dictionary');
  const sizeBytes = [single ? 1 : 0, 2, 4, 8][flags >> 6];
  const size = sizeBytes === 0 ? undefined : (await readNumber(input, sizeBytes)) + (sizeBytes === 2 ? 256 : 0);
  return { window: Math.min(window, size ?? window), size, hasChecksum: (flags & Flag.checksum) !== 0 };
}

/** A large window does no harm until the frame has grown long enough to use it. */
function checkWindow(frame: Frame, length: number): void {
  if (Math.min(frame.window, length) <= MOST_ZSTD_WINDOW_BYTES) return;
  throw new TooLarge(`it has a window of more than ${MOST_ZSTD_WINDOW_BYTES / MIB} MiB`);
}

async function* readFrame(input: ChunkCursor, frame: Frame, feeder: Feeder): AsyncIterable<Uint8Array> {
  let problem: string | undefined;
  let length = 0;
  try {
    checkWindow(frame, frame.size ?? 0);
    let descriptor = 0;
    while (windowOf(descriptor) < Math.min(Math.max(frame.window, LARGEST_BLOCK), MOST_ZSTD_WINDOW_BYTES)) descriptor++;
    feeder.feed(
      Uint8Array.of(...ZSTD_MAGIC, frame.hasChecksum ? Flag.checksum : 0, descriptor),
      'there is no memory for its window',
    );
    for (let last = false; !last; ) {
      const header = littleEndian(await input.peek(BLOCK_HEADER_BYTES));
      last = (header & 1) === 1;
      if (header >> 3 > LARGEST_BLOCK) throw new Error('a block is too large');
      const stored = ((header >> 1) & 3) === RUN_BLOCK ? 1 : header >> 3;
      checkWindow(frame, length);
      const bytes = feeder.feed(await readBytes(input, BLOCK_HEADER_BYTES + stored), 'a block is damaged');
      length += bytes.length;
      yield bytes;
    }
    if (frame.hasChecksum) feeder.feed(await readBytes(input, CHECKSUM_BYTES), WRONG_CHECKSUM);
  } finally {
    problem = feeder.close();
  }
  if (problem) throw new Error(problem);
  if (length !== (frame.size ?? length)) throw new Error(WRONG_LENGTH);
}
