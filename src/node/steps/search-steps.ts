/** One share of a search that is spread over machines: some patterns in some shards, answered into a job folder. */
import { statSync } from 'node:fs';
import type { Contents } from '../../archive/contents';
import type { SearchableArchive } from '../../archive/searchable-archive';
import type { Hit, LocateOptions } from '../../archive/types';
import { toBytes } from '../../base/bytes';
import { LzindexError } from '../../base/errors';
import { crc32 } from '../../coding/checksum';
import { openInNode } from '../files/file-source';
import { aboutArchive, attempt } from '../files/io-error';
import type { JobFolder } from './job-folder';

/** A hit is stored as its pattern, document, start, end, and twice its mismatches plus one for the minus strand. */
const HIT_FIELDS = 5;
const HITS_PER_FILE = 16384;
/** An open archive holds memory, and the disk space of a file that has been replaced. */
const IDLE_MILLISECONDS = 60_000;

export interface SearchJob {
  query: 'count' | 'locate';
  /** The file of the job folder that holds the patterns. */
  patterns: string;
  /** Plain data, with the job's range of shards. */
  options: LocateOptions;
  fingerprint: string;
}

export interface SearchResult {
  /** Of a count: one for each pattern. */
  counts: number[];
  /** Of a locate: how many files the hits fill. */
  hitFiles: number;
}

/** Tells an archive from one that has replaced it, and from itself before an add or a removal, which both append. */
export function fingerprintOf({ container, text }: Contents): string {
  const sections = crc32(toBytes(JSON.stringify(container.records)));
  return `${container.length} ${sections} ${text.shards.reduce((sum, { checksum }) => sum + checksum, 0)}`;
}

/** The archive of this thread's last job, whose references and index pages the next job is likely to need. */
let idle: { key: string; archive: SearchableArchive; timer: NodeJS.Timeout } | undefined;

function takeIdle(): typeof idle {
  const taken = idle;
  clearTimeout(taken?.timer);
  idle = undefined;
  return taken;
}

async function withKeptArchive(
  path: string,
  memory: number | undefined,
  fingerprint: string,
  use: (archive: SearchableArchive) => Promise<void>,
): Promise<void> {
  const key = JSON.stringify([
    path,
    attempt(path, () => String(statSync(path, { bigint: true }).ino)),
    memory,
    fingerprint,
  ]);
  const last = takeIdle();
  if (last?.key !== key) await last?.archive.close();
  const archive = last?.key === key ? last.archive : await openInNode(path, { memory });
  try {
    if (fingerprintOf(archive.contents) !== fingerprint) {
      throw new LzindexError('SOURCE_CHANGED', 'it changed during the search');
    }
    await use(archive);
  } catch (error) {
    await archive.close();
    throw aboutArchive(path, error);
  }
  const other = takeIdle();
  idle = { key, archive, timer: setTimeout(() => takeIdle()?.archive.close(), IDLE_MILLISECONDS).unref() };
  await other?.archive.close();
}

/** Returns how many files the hits fill. */
async function storeHits(folder: JobFolder, job: number, hits: AsyncIterable<Hit>): Promise<number> {
  const fields: number[] = [];
  let files = 0;
  const spill = (): Promise<void> => folder.write(`hits-${job}-${files++}`, Float64Array.from(fields.splice(0)));
  for await (const { pattern, document, start, end, mismatches, strand } of hits) {
    const length = fields.push(pattern, document, start, end, 2 * mismatches + Number(strand === '-'));
    if (length === HIT_FIELDS * HITS_PER_FILE) await spill();
  }
  if (fields.length > 0) await spill();
  return files;
}

export async function runSearchJob(folder: JobFolder, job: number, path: string, memory?: number): Promise<void> {
  if (folder.has(`result-${job}`)) return;
  const { query, patterns: file, options: sent, fingerprint } = folder.read<SearchJob>(`job-${job}`);
  // The machine that asked has given the warnings.
  const options = { ...sent, onWarning: () => {} };
  const patterns = folder.read<Uint8Array[]>(file);
  const result: SearchResult = { counts: [], hitFiles: 0 };
  await withKeptArchive(path, memory, fingerprint, async (archive) => {
    if (query === 'count') result.counts = await archive.countMany(patterns, options);
    else result.hitFiles = await storeHits(folder, job, archive.locateMany(patterns, options));
  });
  await folder.write(`result-${job}`, result);
}

export function resultOfSearch(folder: JobFolder, job: number): SearchResult {
  return folder.read(`result-${job}`);
}

export function* storedHits(folder: JobFolder, job: number): Generator<Omit<Hit, 'name'>> {
  for (let file = 0, files = resultOfSearch(folder, job).hitFiles; file < files; file++) {
    const fields = folder.read<Float64Array>(`hits-${job}-${file}`);
    for (let at = 0; at < fields.length; at += HIT_FIELDS) {
      const [pattern, document, start, end, last] = fields.subarray(at, at + HIT_FIELDS);
      yield { document, start, end, strand: last % 2 ? '-' : '+', mismatches: Math.floor(last / 2), pattern };
    }
  }
}
