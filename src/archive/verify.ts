/**
 * Checks a whole archive, and finds which documents the damage reaches.
 *
 * First every byte against its checksum, then every structure by decoding it, and the decoded text against the
 * checksum that was taken of the input. Last, what searches and lookups trust is held against the text and the names.
 */
import { EMPTY, KIB, lastAtMost } from '../base/bytes';
import { checkData, isDamage } from '../base/errors';
import { Pace } from '../base/pace';
import { crc32 } from '../coding/checksum';
import type { ShardCheck } from '../indexes/index-kind';
import { INDEX_KINDS } from '../indexes/kinds';
import { checkNameIndexes, checkNamesDiffer } from './checks/name-checks';
import { SHARD_CHECKS } from './checks/shard-checks';
import { allSections } from './container/history';
import { eachPage, type SectionRecord } from './container/section';
import type { Contents } from './contents';
import { RemovedSet } from './names/removed-set';
import { CHUNK_BYTES, restoredBytes, storedFiles } from './stored-files';
import type { TaskOptions, VerifyReport } from './types';

/** Damage in a long read is narrowed down in steps of this many bytes. */
const NARROWING_BYTES = 4 * KIB;
/** Less would only make the check of an index pass over its entries more often. */
const LEAST_INDEX_MEMORY = 2 ** 28;
const MOST_PROBLEMS = 100;
const MOST_LISTED_DOCUMENTS = 1_000_000;

class Checker {
  readonly problems = new Set<string>();
  readonly documents = new Set<number>();
  readonly files: string[] = [];
  private removed = new RemovedSet([]);
  private readonly pace: Pace;

  constructor(
    private readonly contents: Contents,
    private readonly options: TaskOptions,
  ) {
    this.pace = new Pace({ signal: options.signal });
  }

  /** Whether `work` ran without meeting damage. */
  async passes(work: () => unknown): Promise<boolean> {
    await this.pace.step();
    try {
      await work();
      return true;
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.note(error.message);
      return false;
    }
  }

  async checkBytes(): Promise<void> {
    const { container } = this.contents;
    let sections: readonly SectionRecord[] = [];
    if (!(await this.passes(async () => (sections = await allSections(container))))) {
      // Sections that overlap could make a small file take any time.
      const listed = container.records.reduce((sum, { pagesLength, headLength }) => sum + pagesLength + headLength, 0);
      if (listed <= container.length) sections = container.records;
    }
    for (const record of sections) {
      await this.passes(async () => {
        for await (const _ of eachPage(await container.open(record))) await this.pace.step();
      });
    }
  }

  async checkRemoved(): Promise<void> {
    const { directory } = this.contents;
    const removed = await directory.removed();
    for (const { first, count, start, end } of removed.ranges) {
      await this.pace.step();
      const agrees =
        start === (await directory.table.startOf(first)) && end === (await directory.table.startOf(first + count));
      checkData(agrees, 'the list of removed documents and the document table disagree');
    }
    this.removed = removed;
  }

  async checkNames(): Promise<void> {
    const { contents, pace } = this;
    const { directory } = contents;
    let readable = true;
    for (let document = 0; document < directory.table.count; ) {
      const first = document;
      if (await this.passes(async () => (document += (await directory.describeFrom(first)).length))) continue;
      readable = false;
      document = await directory.table.endOfRun(first);
      // When only a name is lost, the document can still be read by its number.
      const lost = (await this.passes(() => directory.table.runOf(first))) ? 'names' : 'lengths';
      this.note(`the ${lost} of documents ${first} to ${document - 1} are lost`);
    }
    for (const check of readable ? [checkNameIndexes, checkNamesDiffer] : [])
      await this.passes(() => check(contents, pace));
  }

  async checkShard(number: number): Promise<void> {
    const { contents, options } = this;
    const { text, directory } = contents;
    const shard = text.shards[number];
    const end = shard.start + shard.length;
    if (!(await this.passes(() => text.store(number)))) return this.markRange(shard.start, end);
    // A check leaves at the first fault that it finds.
    const checks = new Set<ShardCheck | undefined>();
    for (const start of SHARD_CHECKS) await this.passes(async () => checks.add(await start(text, number, this.pace)));
    let checksum: number | undefined = 0;
    for (let at = shard.start; at < end; at += CHUNK_BYTES) {
      const stop = Math.min(at + CHUNK_BYTES, end);
      let plain: Uint8Array = EMPTY;
      const sound = await this.passes(async () => {
        plain = await text.scan(at, stop);
        if (shard.attached['case mask']) await text.readOriginal(at, stop);
      });
      if (!sound) {
        checksum = undefined;
        await this.narrowDown(at, stop);
      } else if (checksum !== undefined) {
        checksum = crc32(plain, checksum);
        for (const check of checks)
          if (!(await this.passes(() => check?.add(plain, at - shard.start)))) checks.delete(check);
      }
      options.onProgress?.({ done: stop, total: directory.table.textLength });
    }
    if (checksum === undefined) return;
    const problem = `shard ${number} does not decode to what was stored`;
    if (!(await this.passes(() => checkData(checksum === shard.checksum, problem))))
      return this.markRange(shard.start, end);
    for (const check of checks) await this.passes(() => check?.finish?.());
  }

  async checkReferenceIndexes(): Promise<void> {
    const { container, text } = this.contents;
    const memory = Math.max(LEAST_INDEX_MEMORY, text.memory);
    const stored = {
      sections: container.records,
      catalog: () => text,
      open: container.open.bind(container),
      memory,
      pace: this.pace,
    };
    for (const reference of text.references.filter(({ indexes }) => indexes.length > 0)) {
      for (const kind of INDEX_KINDS) await this.passes(() => kind.checkReference?.(stored, reference));
    }
  }

  async checkFiles(): Promise<void> {
    for await (const file of storedFiles(this.contents, { onDamage: () => {} })) {
      if (!file.entry) continue;
      const restores = await this.passes(async () => {
        for await (const _ of restoredBytes(file)) await this.pace.step();
      });
      if (!restores) this.files.push(file.path);
    }
  }

  /** Marks the documents of which some byte in the range cannot be read. */
  private async narrowDown(start: number, end: number): Promise<void> {
    for (let at = start; at < end; at += NARROWING_BYTES) {
      const stop = Math.min(at + NARROWING_BYTES, end);
      if (!(await this.passes(() => this.contents.text.readOriginal(at, stop)))) await this.markRange(at, stop);
    }
  }

  private async markRange(start: number, end: number): Promise<void> {
    await this.passes(async () => {
      for (let at = start; at < end; ) {
        const { first, starts } = await this.contents.text.documentsAt(at);
        for (let i = lastAtMost(starts, at); i < starts.length - 1 && starts[i] < end; i++) {
          if (starts[i + 1] - 1 > Math.max(starts[i], start)) this.markDocument(first + i);
        }
        at = starts[starts.length - 1];
      }
    });
  }

  private markDocument(document: number): void {
    if (this.removed.has(document)) return;
    if (this.documents.size < MOST_LISTED_DOCUMENTS) this.documents.add(document);
    else this.note(`only the first ${MOST_LISTED_DOCUMENTS} damaged documents are listed`);
  }

  private note(problem: string): void {
    if (this.problems.size < MOST_PROBLEMS) this.problems.add(problem);
  }
}

export async function verifyArchive(contents: Contents, options: TaskOptions): Promise<VerifyReport> {
  const checker = new Checker(contents, options);
  contents.text.release();
  await checker.checkBytes();
  await checker.passes(() => checker.checkRemoved());
  await checker.checkNames();
  for (let shard = 0; shard < contents.text.shards.length; shard++) {
    await checker.checkShard(shard);
    contents.text.releaseShard(shard);
  }
  await checker.checkReferenceIndexes();
  await checker.passes(() => checker.checkFiles());
  const damagedDocuments: VerifyReport['damagedDocuments'] = [];
  for (const number of Float64Array.from(checker.documents).sort()) {
    const name = await contents.directory.describe(number).then(
      (info) => info.name,
      () => null,
    );
    damagedDocuments.push({ number, name });
  }
  const problems = [...checker.problems];
  return { ok: problems.length === 0, problems, damagedDocuments, damagedFiles: checker.files };
}
