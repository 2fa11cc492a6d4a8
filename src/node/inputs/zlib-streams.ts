/** gzip and brotli through zlib, which is quicker than the portable decoder and works on another thread. */
import { type BrotliDecompress, createBrotliDecompress, createGunzip, type Gunzip } from 'node:zlib';
import { KIB } from '../../base/bytes';
import { CUT_SHORT, inPlainWords, isZeros, TRAILING_BYTES } from '../../input/streams/framing';

const OUTPUT_BYTES = 128 * KIB;
/** zlib decodes so many chunks while the last are parsed. */
const MOST_CHUNKS_AHEAD = 32;

/** Throws on any damage, after all that was decoded before it. If `padded`, zero bytes may follow the end. */
async function* decode(
  stream: Gunzip | BrotliDecompress,
  chunks: AsyncIterable<Uint8Array>,
  padded: boolean,
): AsyncIterable<Uint8Array> {
  const decoded: Uint8Array[] = [];
  let failure: Error | undefined;
  let wake = (): void => {};
  stream.on('data', (chunk) => {
    if (decoded.push(chunk) >= MOST_CHUNKS_AHEAD) stream.pause();
    wake();
  });
  stream.on('error', (cause) => {
    failure = new Error(inPlainWords(cause.message), { cause });
    wake();
  });

  /** What zlib gives until it has done a step. After an error it never calls back. */
  async function* outputOf(step: (done: () => void) => void): AsyncIterable<Uint8Array> {
    let done = false;
    step(() => {
      done = true;
      wake();
    });
    for (;;) {
      while (decoded.length > 0 || stream.read() !== null) yield* decoded.splice(0);
      if (failure) throw failure;
      if (done) return;
      await new Promise<void>((resolve) => {
        wake = resolve;
        stream.resume();
      });
    }
  }

  try {
    let fed = 0;
    let ended = false;
    for await (const chunk of chunks) {
      if (!ended) yield* outputOf((done) => stream.write(chunk, (error) => error || done()));
      // zlib stops without a word at a zero byte after a gzip member, whatever follows, and at the end of brotli.
      const unused: number = ended ? chunk.length : (fed += chunk.length) - stream.bytesWritten;
      ended ||= unused > 0;
      if (unused > 0 && !(padded && isZeros(chunk.subarray(-unused)))) throw new Error(TRAILING_BYTES);
    }
    if (fed === 0) throw new Error(CUT_SHORT);
    if (!ended && !stream.readableEnded) yield* outputOf((done) => stream.once('end', done).end());
  } finally {
    stream.destroy();
  }
}

export function gunzip(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  return decode(createGunzip({ chunkSize: OUTPUT_BYTES }), chunks, true);
}

export function unbrotli(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  return decode(createBrotliDecompress({ chunkSize: OUTPUT_BYTES }), chunks, false);
}
