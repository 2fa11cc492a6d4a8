import assert from 'node:assert/strict';
import { concatBytes } from '../../src/base/bytes';
import { LzindexError } from '../../src/base/errors';
import { compress, decompress } from '../../src/codecs';
import { bytesOf, noise } from '../support/texts';

export const FUZZ = Number(process.env.LZINDEX_FUZZ ?? 1);

export async function gather(chunks) {
  const parts = [];
  for await (const chunk of chunks) parts.push(chunk);
  return concatBytes(parts);
}

export const packed = (input, options) => gather(compress(input, options));
export const unpacked = (input, codec) => gather(decompress(input, { codec }));

export const hasCode =
  (...codes) =>
  (error) =>
    error instanceof LzindexError && codes.includes(error.code);

export function assertSameBytes(actual, expected) {
  assert.equal(actual.length, expected.length);
  assert.equal(Buffer.compare(actual, expected), 0);
}

/** Synthetic words, some far more common than others. */
export function prose(random, length) {
  const words = Array.from({ length: 400 }, () =>
    concatBytes([noise(random, 2 + random(7), 'etaoinshrdlu'), bytesOf(' ')]),
  );
  const picked = Array.from({ length: length / 3 + 1 }, () => words[random(1 + random(words.length))]);
  return concatBytes(picked).subarray(0, length);
}

/** A copy with a few bytes replaced, at or after `from`. */
export function damaged(random, bytes, from = 0) {
  const copy = bytes.slice();
  for (let changes = 1 + random(3); changes > 0; changes--) {
    const room = copy.length - from;
    const at = from + random(random(2) ? room : Math.min(room, 12));
    copy[at] = [0, 255, random(256), copy[at] ^ (1 << random(8))][random(4)];
  }
  return copy;
}
