/** A run of zeros becomes its length in bijective base 2, lowest digit first; any other byte b becomes b + 1. */
import { SLICE } from '../../wasm/assembly/slices';

/** The encoder's zeros that are not yet written. */
let pendingZeros: u32 = 0;
/** What the decoder's next digit is worth. */
let nextWeight: u64 = 1;

// @inline
function putRun(out: usize, run: u32): usize {
  for (; run > 0; run = (run - 1) >> 1, out += 2) store<u16>(out, (run - 1) & 1);
  return out;
}

/** Returns where the symbols end. */
function encodeBytes(bytes: usize, end: usize, out: usize): usize {
  for (; bytes + SLICE < end; bytes += SLICE) out = encodeBytes(bytes, bytes + SLICE, out);
  let run = pendingZeros;
  for (let at = bytes; at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (byte === 0) {
      run++;
      continue;
    }
    out = putRun(out, run);
    run = 0;
    store<u16>(out, byte + 1);
    out += 2;
  }
  pendingZeros = run;
  return out;
}

/** Returns the number of 16-bit symbols: at most one a byte. */
export function encodeZeroRuns(bytes: usize, length: u32, symbols: usize): u32 {
  pendingZeros = 0;
  const out = encodeBytes(bytes, bytes + length, symbols);
  return <u32>((putRun(out, pendingZeros) - symbols) >> 1);
}

/** Takes and returns the length so far, or -1. */
function decodeSymbols(symbols: usize, count: u32, bytes: usize, most: u32, done: i32): i32 {
  for (; count > <u32>SLICE; count -= SLICE, symbols += 2 * SLICE) {
    if ((done = decodeSymbols(symbols, SLICE, bytes, most, done)) < 0) return -1;
  }
  let length = <u64>done;
  let weight = nextWeight;
  for (let i: u32 = 0; i < count; i++) {
    const symbol = <u32>load<u16>(symbols + (i << 1));
    const isDigit = symbol < 2;
    length += select<u64>(weight << symbol, 1, isDigit);
    weight = select<u64>(weight << 1, 1, isDigit);
    if (length > most || symbol > 256) return -1;
    if (bytes) store<u8>(bytes + <usize>length - 1, select<u32>(0, symbol - 1, isDigit));
  }
  nextWeight = weight;
  return <i32>length;
}

/** `bytes` starts as zeros, or is 0 to only measure. Returns the length, or -1 past `most` or for a bad symbol. */
export function decodeZeroRuns(symbols: usize, count: u32, bytes: usize, most: u32): i32 {
  nextWeight = 1;
  return decodeSymbols(symbols, count, bytes, most, 0);
}
