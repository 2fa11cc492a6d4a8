/** The distribution of the bytes that follow a pattern. */

import type { Corpus } from '../../corpus/corpus';
import { END, NextBytesQuery } from '../query/next-bytes';
import { upperCase } from '../query/strings/probes';
import type { NextBytes } from '../rows';
import { runQuery } from '../run/driver';
import type { RunOptions } from '../run/options';
import { sizesOf } from '../sizes';

export async function nextBytes(corpus: Corpus, given: Uint8Array, options: RunOptions): Promise<NextBytes> {
  const [inText, inSequences] = [given, upperCase(given)].map(
    (pattern) => new NextBytesQuery({ kind: 'next bytes', pattern, sizes: sizesOf(options) }),
  );
  const totals = new Float64Array(END + 1);
  for await (const [, { counts }] of runQuery(corpus, ({ sequences }) => (sequences ? inSequences : inText), options)) {
    for (let byte = 0; byte <= END; byte++) totals[byte] += counts[byte];
  }
  const bytes = Array.from(totals.subarray(0, END), (count, byte) => ({ byte, count })).filter(
    ({ count }) => count > 0,
  );
  return { bytes: bytes.sort((a, b) => b.count - a.count), ends: totals[END] };
}
