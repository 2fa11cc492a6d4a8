/** Checks that each document has a name of its own, and can be found by it. */
import { MIB } from '../../base/bytes';
import { checkData } from '../../base/errors';
import type { Pace } from '../../base/pace';
import { ByteReader } from '../../coding/byte-stream';
import { eachPage, recordsOf } from '../container/section';
import type { Contents } from '../contents';
import type { Directory } from '../names/directory';
import { hashName } from '../names/name-hash';
import { encodeNameIndex } from '../names/name-index';

/** More names than fit in this are checked in several passes. */
const PASS_BYTES = 128 * MIB;

/** Whether a page of the name index has all the keys of another. It also keeps those of documents removed since. */
function hasKeysOf(stored: Uint8Array, needed: Uint8Array): boolean {
  const [storedKeys, neededKeys] = [new ByteReader(stored), new ByteReader(needed)];
  for (let key = -1, storedKey = -1; neededKeys.remaining > 0; ) {
    key += neededKeys.varint() + 1;
    while (storedKey < key && storedKeys.remaining > 0) storedKey += storedKeys.varint() + 1;
    if (storedKey !== key) return false;
  }
  return true;
}

export async function checkNameIndexes({ container, directory }: Contents, pace: Pace): Promise<void> {
  const { table } = directory;
  const removed = await directory.removed();
  let first = 0;
  for (const { fields } of recordsOf(container.records, 'documents')) {
    let named = 0;
    await table.eachRunOfNames({ first, count: fields.documents }, (names) => {
      for (const name of names) if (name !== undefined) named++;
      return pace.step();
    });
    checkData(named === fields.named, 'the document table miscounts its names');
    first += fields.documents;
  }
  first = 0;
  for (const record of recordsOf(container.records, 'name index')) {
    const problem = 'the name index does not fit the names';
    const { count } = record.fields;
    checkData(record.fields.first === first && count > 0 && (first += count) <= table.count, problem);
    const stored = eachPage(await container.open(record))[Symbol.asyncIterator]();
    for await (const needed of encodeNameIndex(table, record.fields, removed, PASS_BYTES)) {
      const page = await stored.next();
      checkData(!page.done && hasKeysOf(page.value, needed), problem);
      await pace.step();
    }
  }
  // Any lookup reads the names that no index covers, and fails if they are too many.
  await directory.finder.match('', removed);
}

async function eachLiveName(directory: Directory, pace: Pace, visit: (name: string) => void): Promise<void> {
  for await (const described of directory.describeLive()) {
    for (const { name } of described) visit(name);
    await pace.step();
  }
}

/** Only the names whose hash occurs twice are held and compared. */
export async function checkNamesDiffer({ directory }: Contents, pace: Pace): Promise<void> {
  const passes = Math.ceil((directory.table.count * Float64Array.BYTES_PER_ELEMENT) / PASS_BYTES);
  const repeated = new Set<number>();
  for (let pass = 0; pass < passes; pass++) {
    const hashes: number[] = [];
    await eachLiveName(directory, pace, (name) => {
      const hash = hashName(name);
      if (hash % passes === pass) hashes.push(hash);
    });
    const sorted = Uint32Array.from(hashes).sort();
    for (let i = 1; i < sorted.length; i++) if (sorted[i] === sorted[i - 1]) repeated.add(sorted[i]);
  }
  if (repeated.size === 0) return;
  const seen = new Set<string>();
  await eachLiveName(directory, pace, (name) => {
    if (repeated.has(hashName(name))) checkData(seen.size < seen.add(name).size, `two documents are named ${name}`);
  });
}
