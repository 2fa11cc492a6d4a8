/** Needs gzip, and compress from ncompress. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { describe, it } from 'vitest';
import { concatBytes } from '../../src/base/bytes';
import { assertSameBytes, hasCode, packed, prose, unpacked } from '../codecs/support';
import { noise, seededRandom } from '../support/texts';

const run = (program, flags, input) => execFileSync(program, flags, { input, maxBuffer: 2 ** 26 });

const random = seededRandom(1);
const changing = concatBytes([
  prose(random, 500_000),
  noise(random, 300_000),
  new Uint8Array(200_000),
  prose(random, 100_000),
]);
/** Random bytes give about one code each, so these end on both sides of the first two changes of width. */
const short = [0, 1, 2, 254, 255, 256, 257, 258, 259, 768, 770, 772, 774, 776].map((length) => noise(random, length));

describe.each([9, 10, 11, 12, 13, 14, 15, 16])('.Z in %i bits', (bits) => {
  it('is read by gzip and compress', async () => {
    const cases = [
      ...['freeze', 'reset', 'ratio'].map((policy) => [changing, policy]),
      ...short.map((text) => [text, 'reset']),
    ];
    for (const [text, policy] of cases) {
      const stream = await packed(text, { codec: 'lzw', bits, policy });
      for (const program of ['gzip', 'compress']) assertSameBytes(run(program, ['-dc'], stream), text);
    }
  });

  it('is read from compress', async () => {
    for (const text of [changing, ...short]) {
      await unpacked(run('compress', ['-cf', '-b', String(bits)], text), 'lzw').then(
        (bytes) => assertSameBytes(bytes, text),
        // Some versions of compress lose text once a 9-bit dictionary is full.
        (error) => assert.ok(bits === 9 && text.length > 256 && hasCode('UNSUPPORTED')(error), String(error)),
      );
    }
  });
});
