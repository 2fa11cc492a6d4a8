/**
 * Small numbers as Parquet stores levels, dictionary indexes and booleans: in runs of one value, and runs of packed
 * groups of eight. hyparquet's decoder follows a damaged run's count for minutes, past the end of its output.
 */
import { bitsAt } from '../../coding/bits';
import { CUT_SHORT, DAMAGED, littleEndian } from '../streams/framing';

const LENGTH_BYTES = 4;

/** Fills `output` with numbers of `width` bits. */
export function readRuns(bytes: Uint8Array, width: number, output: Uint8Array | Uint32Array): void {
  if (width > 32) throw new Error(DAMAGED);
  let at = 0;
  for (let done = 0; done < output.length && width > 0; ) {
    let header = 0;
    for (let weight = 1, more = true; more; weight *= 128) {
      header += (bytes[at] & 127) * weight;
      more = bytes[at++] > 127;
    }
    if (!(header < 2 ** 32)) throw new Error(DAMAGED);
    const isPacked = header & 1;
    const count = Math.min(output.length - done, (header >>> 1) * (isPacked ? 8 : 1));
    const end = at + Math.ceil((isPacked ? count * width : width) / 8);
    if (end > bytes.length) throw new Error(CUT_SHORT);
    if (isPacked) for (let i = 0; i < count; i++) output[done + i] = bitsAt(bytes, 8 * at + i * width, width);
    else output.fill(littleEndian(bytes.subarray(at, end)), done, done + count);
    at = end;
    done += count;
  }
}

/** Cuts runs that follow their length from the bytes after them. */
export function splitRuns(bytes: Uint8Array): [runs: Uint8Array, rest: Uint8Array] {
  const end = LENGTH_BYTES + littleEndian(bytes.subarray(0, LENGTH_BYTES));
  return [bytes.subarray(LENGTH_BYTES, end), bytes.subarray(end)];
}
