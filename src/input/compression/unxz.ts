/**
 * xz, through all its streams, by XZ Embedded as xz-decompress wraps it. The wrapper runs one decoder at a time in a
 * process. So where one xz file lies within another, the rest of the outer is first decoded into a spool.
 */
import xz from 'xz-decompress';
import { KIB } from '../../base/bytes';
import { ChunkCursor } from '../streams/chunk-cursor';
import { CUT_SHORT, DAMAGED, TooLarge, TRAILING_BYTES, Unreadable } from '../streams/framing';
import { type Spooled, spool } from '../streams/spool';
import type { Runtime } from '../types';

const INPUT_BYTES = 64 * KIB;

/** Shared by a file and all that lies within it. */
export interface XzTurn {
  /** Makes the decoder that is running finish. */
  release?(): Promise<unknown>;
}

/** By XZ Embedded's error code, which the wrapper gives at the end of its message. */
function explained(error: unknown): unknown {
  const code = Number(/failed with error code (\d+)$/.exec(String(error))?.[1]);
  if (code === 3 || code === 4) return new TooLarge('it has a dictionary of more than 64 MiB');
  if (code === 2 || code === 6) return new Unreadable('it uses a filter other than LZMA2, or SHA-256 as its check');
  const problem = { 5: TRAILING_BYTES, 7: DAMAGED, 8: CUT_SHORT }[code];
  return problem ? new Error(problem) : error;
}

async function* decode(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const input = new ChunkCursor(chunks);
  let filling: Promise<unknown> | undefined;
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    if (await (filling = input.fill(1))) controller.enqueue(input.take(INPUT_BYTES).slice());
    else controller.close();
  };
  const reader = new xz.XzReadableStream(new ReadableStream({ pull }, { highWaterMark: 0 })).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch (error) {
    throw explained(error);
  } finally {
    // The wrapper reads ahead, and the source must be left alone once this has ended.
    await Promise.allSettled([reader.cancel(), filling]);
    await input.close();
  }
}

/** `counted` watches the output for a bomb, which must not reach the spool either. */
export async function* unxz(
  chunks: AsyncIterable<Uint8Array>,
  turn: XzTurn,
  runtime: Runtime,
  counted: (output: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>,
): AsyncIterable<Uint8Array> {
  await turn.release?.();
  const output = counted(decode(chunks))[Symbol.asyncIterator]();
  let rest: Promise<Spooled> | undefined;
  turn.release = () => (rest ??= spool({ [Symbol.asyncIterator]: () => output }, runtime));
  try {
    while (!rest) {
      const next = await output.next();
      if (next.done) return;
      yield next.value;
    }
    yield* (await rest).chunks;
  } finally {
    turn.release = undefined;
    await output.return?.();
    (await rest)?.seekable.close();
  }
}
