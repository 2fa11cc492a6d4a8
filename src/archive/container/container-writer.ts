/**
 * Writes one batch of sections and commits it.
 *
 * What every reader needs first (heads and small tables) is held back and written just before the manifest, so that
 * one read of the file's tail brings it all. The parts of a reference are held back so that they lie together.
 *
 * A manifest lists again the records of earlier ones that are not much longer, and points past those. So each is over
 * twice as long as the next, and opening reads a logarithmic number of them however many writes there were.
 */

import { concatBytes, KIB, MIB, totalLength } from '../../base/bytes';
import { ByteWriter } from '../../coding/byte-stream';
import { crc32 } from '../../coding/checksum';
import type { SectionData, SectionReader } from '../../stores/store';
import type { ContainerReader, Sections } from './container-reader';
import type { Kind, Label } from './kinds';
import { encodeHeader, encodeManifest, HEADER_BYTES, type Header, type ManifestRange } from './manifest';
import { type Draft, encodeHead, heldSection, type SectionRecord, StoredSection } from './section';

const LONGEST_TAIL = 256 * KIB;
/**
 * Tables and heads that pass the longest tail are mostly not needed by any one query, so the tail then takes just this
 * much: the heads of the tables and references. It also reaches back this far for earlier manifests.
 */
const SHORT_TAIL = 32 * KIB;
const MOST_HELD_BYTES = 32 * MIB;
const TABLES: readonly Kind[] = ['documents', 'files', 'name marks', 'changes'];
const REFERENCES: readonly Kind[] = ['text reference', 'dna reference'];

/** Where an archive is written. Bytes that are passed in may be reused once the call returns. */
export interface Output {
  append(bytes: Uint8Array): void;
  read(offset: number, length: number): Promise<Uint8Array>;
  /** Makes all that was appended durable, and only then puts the header in place. */
  commit(header: Uint8Array): void;
}

export class MemoryOutput implements Output {
  private readonly writer = new ByteWriter();

  append(bytes: Uint8Array): void {
    this.writer.raw(bytes);
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    return this.writer.view().slice(offset, offset + length);
  }

  commit(header: Uint8Array): void {
    this.writer.view().set(header);
  }

  finish(): Uint8Array {
    return this.writer.finish();
  }
}

export class ContainerWriter implements Sections {
  /** Those of earlier batches too. */
  readonly records: SectionRecord[];
  length: number;
  /** The oldest first. */
  private readonly manifests: ContainerReader['manifests'];
  private readonly held = new Map<SectionRecord, SectionData>();
  private readonly heads = new Map<SectionRecord, Uint8Array>();
  private headBytes = 0;

  /** To add to an archive, `output` must end where `existing` does. */
  constructor(
    private readonly output: Output,
    existing?: ContainerReader,
  ) {
    this.records = [...(existing?.records ?? [])];
    this.manifests = existing?.manifests.toReversed() ?? [];
    this.length = existing?.length ?? 0;
    if (!existing) this.append(new Uint8Array(HEADER_BYTES));
  }

  async add(label: Label, data: SectionData): Promise<void> {
    const { kind, fields } = label;
    const isPart = 'part' in fields;
    if (!isPart && !TABLES.includes(kind)) return this.stream(label, data.meta, data.pages);
    if (!isPart || fields.part === 0) await this.release([kind]);
    this.held.set(this.list(label), data);
    const heldBytes = [...this.held.values()].reduce((sum, { pages }) => sum + totalLength(pages), 0);
    if (isPart && heldBytes > MOST_HELD_BYTES) await this.release(REFERENCES);
  }

  /** Writes a section whose pages need not fit in memory. */
  stream(label: Label, meta: Uint8Array, pages: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void> {
    return this.write(this.list(label), meta, pages);
  }

  /** Leaves an earlier batch's section out of the new state. */
  drop(record: SectionRecord): void {
    this.records.splice(this.records.indexOf(record), 1);
  }

  /** Puts a new section, or none, in the place of one that a manifest lists. */
  async substitute(record: SectionRecord, draft: Draft | undefined): Promise<void> {
    if (draft) await this.stream(draft.label, draft.meta, draft.pages);
    const written = draft ? this.records.splice(-1) : [];
    this.records.splice(this.records.indexOf(record), 1, ...written);
  }

  async open(record: SectionRecord): Promise<SectionReader> {
    const held = this.held.get(record);
    if (held) return heldSection(held);
    const head = this.heads.get(record) ?? (await this.output.read(record.headOffset, record.headLength));
    return new StoredSection((offset, length) => this.output.read(offset, length), record, head);
  }

  async commit(recipe: string): Promise<void> {
    this.output.commit(encodeHeader(await this.endBatch(recipe)));
  }

  /** Writes all that is held back, and a manifest. Another batch may follow before the commit. */
  async endBatch(recipe: string): Promise<Header> {
    await this.release(REFERENCES);
    const tablesStart = this.length;
    await this.release(TABLES);
    this.writeHeads();
    const { chain, listed } = this.manifestsToKeep();
    const previous = chain.at(-1) ?? { end: 0, length: 0 };
    const manifest = encodeManifest({ previous, recipe, records: this.records.slice(listed) });
    const distances = chain.map(({ end, length }) => this.length - end + length);
    const reach = distances.find((distance) => distance <= SHORT_TAIL) ?? 0;
    const tables = this.length - tablesStart;
    const tailLength = Math.max(reach, tables <= LONGEST_TAIL ? tables : SHORT_TAIL) + manifest.length;
    this.append(manifest);
    return { manifest: { end: this.length, length: manifest.length }, tailLength };
  }

  /** The oldest manifests that the new one need not repeat, and how many records they list. */
  private manifestsToKeep(): { chain: ManifestRange[]; listed: number } {
    const chain: ContainerReader['manifests'] = [];
    let listed = 0;
    for (const manifest of this.manifests) {
      if (manifest.records.some((record, i) => record !== this.records[listed + i])) break;
      listed += manifest.records.length;
      chain.push(manifest);
    }
    for (const { records } of chain.toReversed()) {
      if (records.length > 2 * (this.records.length - listed)) break;
      listed -= records.length;
      chain.pop();
    }
    return { chain, listed };
  }

  private list(label: Label): SectionRecord {
    const unwritten = { pagesOffset: 0, pagesLength: 0, headOffset: 0, headLength: 0 };
    const record = { ...label, ...unwritten };
    this.records.push(record);
    return record;
  }

  private async release(kinds: readonly Kind[]): Promise<void> {
    for (const [record, { meta, pages }] of this.held) {
      if (!kinds.includes(record.kind)) continue;
      await this.write(record, meta, pages);
      this.held.delete(record);
    }
  }

  private async write(
    record: SectionRecord,
    meta: Uint8Array,
    pages: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  ): Promise<void> {
    if (this.headBytes > LONGEST_TAIL) this.writeHeads();
    record.pagesOffset = this.length;
    const lengths: number[] = [];
    const buffer = new ByteWriter();
    for await (const page of pages) {
      // Small pages are gathered, and a large one is not copied.
      if (buffer.length + page.length > MIB) {
        this.append(buffer.view());
        buffer.length = 0;
      }
      if (page.length > MIB) this.append(page);
      else buffer.raw(page);
      buffer.u32(crc32(page, lengths.length));
      lengths.push(page.length);
    }
    this.append(buffer.view());
    record.pagesLength = this.length - record.pagesOffset;
    const head = encodeHead(lengths, meta);
    this.heads.set(record, head);
    this.headBytes += head.length;
  }

  private writeHeads(): void {
    let offset = this.length;
    for (const [record, head] of this.heads) {
      record.headOffset = offset;
      offset += record.headLength = head.length;
    }
    this.append(concatBytes([...this.heads.values()]));
    this.heads.clear();
    this.headBytes = 0;
  }

  private append(bytes: Uint8Array): void {
    this.output.append(bytes);
    this.length += bytes.length;
  }
}
