/**
 * A small search engine. MiniSearch ranks the documents and stores none of their text; lzindex keeps the text
 * compressed, and gives the snippets.
 *
 * usage: node examples/search-engine.mjs FOLDER WORD...
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openArchive } from 'lzindex';
import { writeArchive } from 'lzindex/node';
import MiniSearch from 'minisearch';

const [folder, ...words] = process.argv.slice(2);
if (words.length === 0) {
  console.error('usage: node examples/search-engine.mjs FOLDER WORD...');
  process.exit(2);
}

// Indexing. A real engine would keep the archive, and the ranking index beside it.
const work = mkdtempSync(join(tmpdir(), 'search-engine-'));
const { textBytes, archiveBytes } = await writeArchive(join(work, 'store.lzi'), [folder], { level: 'fast' });
const archive = await openArchive(join(work, 'store.lzi'));
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const ranking = new MiniSearch({ fields: ['text'] });
for await (const { number } of archive.documents()) {
  ranking.add({ id: number, text: decoder.decode(await archive.get(number)) });
}
console.log(`${archive.documentCount} documents, ${textBytes} bytes of text in ${archiveBytes}\n`);

// A query: rank, fetch the best documents in one call, and cut a snippet round the first term in each.
const results = ranking.search(words.join(' ')).slice(0, 5);
const texts = await archive.getMany(results.map(({ id }) => id));
for (const [i, { id, score, terms }] of results.entries()) {
  const text = decoder.decode(texts[i]);
  const found = new RegExp(terms[0].replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'iu').exec(text);
  const start = Math.min(texts[i].length, Buffer.byteLength(text.slice(0, found?.index ?? 0)));
  const end = start + Buffer.byteLength(found?.[0] ?? '');
  const { before, match, after } = await archive.snippet({ document: id, start, end }, { context: 60 });
  const { name } = await archive.document(id);
  const oneLine = (shown) => shown.replace(/[\s\p{Cc}]+/gu, ' ');
  console.log(`${oneLine(name)} (${score.toFixed(1)})\n  ${oneLine(`${before}[${match}]${after}`)}\n`);
}
await archive.close();
rmSync(work, { recursive: true });
