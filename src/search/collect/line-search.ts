/** Runs a query of lines, for `grep` and for regular expressions. */
import type { Corpus } from '../../corpus/corpus';
import type { LineOutput, PackedLines } from '../query/lines/line-rows';
import { LineQuery } from '../query/lines/query';
import type { MatcherSpec } from '../regex/matcher';
import { runQuery } from '../run/driver';
import type { RunOptions } from '../run/options';
import type { Quota } from '../run/quota';
import { sizesOf } from '../sizes';

/** In the order of the text. */
export async function* searchLines(
  corpus: Corpus,
  matcher: MatcherSpec,
  output: LineOutput,
  options: RunOptions,
  quota?: Quota,
): AsyncIterable<PackedLines> {
  const inText = await LineQuery.prepare({ kind: 'lines', matcher, output, sizes: sizesOf(options) });
  const inSequences = corpus.shards.some(({ sequences }) => sequences) ? await inText.inSequences() : inText;
  const found = runQuery(corpus, ({ sequences }) => (sequences ? inSequences : inText), options, quota);
  for await (const [, lines] of found) yield lines;
}
