/**
 * Runs a skeleton over its documents.
 *
 * Every instruction writes a bounded amount or uses up stored bytes, and a repeated record uses up a document each
 * time, so a crafted layout cannot make work out of nothing. All that is stored must be used exactly.
 */
import { EMPTY, KIB, LONGEST_CHARACTER, toBytes } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { ByteWriter } from '../../coding/byte-stream';
import { JsonStrings } from '../json/json-string';
import { MOST_RECORD_BYTES } from '../limits';
import { ChunkCursor } from '../streams/chunk-cursor';
import { QUALITY_CHANNEL, SKELETON_CHANNEL, type StoredDocument, type StoredFile } from '../types';
import {
  ENDING_BYTES,
  FIRST_OP,
  LONGEST_INSTRUCTION,
  LONGEST_REPEATED_RECORD,
  Op,
  Part,
  REST,
  SEEK,
  Source,
} from './skeleton';

const CHUNK_BYTES = 256 * KIB;
/** FASTQ has a name in its header and on its `+` line. */
const MOST_NAME_USES = 2;

/** The file's text, in chunks that the caller may keep. With `onMark`, a chunk ends at each mark, which is then told of. */
export async function* runSkeleton(file: StoredFile, onMark?: (part: number) => void): AsyncIterable<Uint8Array> {
  const skeleton = new ChunkCursor(file.layout(SKELETON_CHANNEL));
  const text = new ChunkCursor(file.text);
  const qualities = new ChunkCursor(file.layout(QUALITY_CHANNEL));
  const groups = file.documents[Symbol.asyncIterator]();
  const machine = new Machine(skeleton, text, qualities, onMark !== undefined);
  try {
    for (let need = machine.run(); ; need = machine.run()) {
      if (need === 'room') yield machine.output.take();
      else if (typeof need === 'number') {
        if (machine.output.length > 0) yield machine.output.take();
        onMark?.(need);
      } else if (need === 'documents') {
        const next = await groups.next();
        checkData(!next.done, 'a layout has more records than there are documents');
        machine.setDocuments(next.value);
      } else if (need === 'skeleton') machine.skeletonIsWhole = !(await skeleton.fill(2 * LONGEST_REPEATED_RECORD));
      else if (need === 'end') break;
      else
        checkData(
          await need.fill(Math.max(need.available + 1, machine.wanted)),
          'a document or its qualities are cut short',
        );
    }
    let unused = machine.hasDocuments || (await text.fill(1)) || (await qualities.fill(1));
    for (let next = await groups.next(); !unused && !next.done; next = await groups.next())
      unused = next.value.length > 0;
    checkData(!unused, 'a layout leaves stored bytes unused');
    if (machine.output.length > 0) yield machine.output.take();
  } finally {
    for (const cursor of [skeleton, text, qualities]) await cursor.close();
    await groups.return?.();
  }
}

/** Why the machine has stopped. A cursor is a source that has run low, and a number is a mark. */
type Need = 'room' | 'documents' | 'skeleton' | 'end' | ChunkCursor | number;

/** Runs synchronously for as long as it has what it needs, and goes on from there when it is run again. */
class Machine {
  readonly output = new ByteWriter();
  /** Whether the skeleton's window reaches its end. */
  skeletonIsWhole = false;
  /** How much text must be in the window at once. */
  wanted = 0;
  /** After a seek, where the document starts in the text's window, which then holds all of it. Else -1. */
  private documentStart = -1;
  private strings: JsonStrings | undefined;
  private documents: readonly StoredDocument[] = [];
  private next = 0;
  private document: StoredDocument | undefined;
  private nameUses = 0;
  /** By source: its bytes, and how many of them the current document has left. */
  private readonly sources: ChunkCursor[];
  private readonly left = [0, 0, 0];
  private source: number = Source.text;
  /** Runs of the current record that are still to come, and where it starts in the skeleton's window. */
  private repeats = 0;
  private repeatStart = 0;
  /** The copying instruction that is under way. */
  private op: number = Op.copy;
  private toCopy = 0;
  private width = 0;
  private column = 0;
  private ending = ENDING_BYTES[0];

  constructor(
    private readonly skeleton: ChunkCursor,
    text: ChunkCursor,
    qualities: ChunkCursor,
    private readonly stopsAtMarks: boolean,
  ) {
    this.sources = [text, qualities, new ChunkCursor([])];
  }

  get hasDocuments(): boolean {
    return this.document !== undefined || this.next < this.documents.length;
  }

  setDocuments(documents: readonly StoredDocument[]): void {
    this.documents = documents;
    this.next = 0;
  }

  run(): Need {
    const { skeleton, output } = this;
    while (output.length < CHUNK_BYTES) {
      if (this.toCopy > 0) {
        const source = this.sources[this.source];
        if (source.available < Math.min(this.toCopy, LONGEST_CHARACTER)) return source;
        this.copy(source);
        continue;
      }
      // The window never moves during a repeat, so it must hold any record that the next instruction may repeat.
      if (this.repeats > 0) {
        checkData(skeleton.at - this.repeatStart < LONGEST_REPEATED_RECORD, 'a repeated record is too long');
      } else if (skeleton.available < LONGEST_INSTRUCTION + LONGEST_REPEATED_RECORD) {
        if (!this.skeletonIsWhole) return 'skeleton';
        if (skeleton.available === 0) return 'end';
      }
      const byte = skeleton.u8();
      const argument = byte === Op.source ? skeleton.bytes[skeleton.at] : 0;
      if (byte < FIRST_OP) this.copyLiterals();
      else if (byte === Op.literal) output.u8(skeleton.u8());
      else if (byte === Op.source && argument >= Part.shared && argument < SEEK) {
        skeleton.at++;
        if (this.stopsAtMarks) return argument;
      } else {
        const need = this.needOf(byte === Op.source && argument === SEEK);
        if (!need) this.execute(byte);
        else {
          skeleton.at--;
          return need;
        }
      }
    }
    return 'room';
  }

  /** Copies the byte just read, and those after it that stand for themselves. */
  private copyLiterals(): void {
    const { bytes, at: start } = this.skeleton;
    const stop = Math.min(bytes.length, start + CHUNK_BYTES);
    let at = start;
    while (at < stop && bytes[at] < FIRST_OP) at++;
    this.output.append(bytes, start - 1, at);
    this.skeleton.at = at;
  }

  /** What is missing for an instruction that concerns a document. */
  private needOf(seeks: boolean): Need | undefined {
    if (!this.document && !this.startDocument()) return 'documents';
    if (!seeks || this.documentStart >= 0) return undefined;
    const text = this.sources[Source.text];
    const length = this.left[Source.text];
    checkData(length === this.document?.length && length <= MOST_RECORD_BYTES, 'a layout seeks where it may not');
    this.wanted = text.available < length ? length : 0;
    if (this.wanted > 0) return text;
    this.documentStart = text.at;
    return undefined;
  }

  private get documentEnd(): number {
    return this.documentStart + (this.document?.length ?? 0);
  }

  private startDocument(): boolean {
    if (this.next === this.documents.length) return false;
    this.document = this.documents[this.next++];
    this.left[Source.text] = this.left[Source.qualities] = this.document.length;
    this.left[Source.name] = this.nameUses = 0;
    this.source = Source.text;
    return true;
  }

  private execute(op: number): void {
    const { skeleton, left } = this;
    const text = this.sources[Source.text];
    if (op === Op.end) {
      checkData(left[Source.text] === 0 && left[this.source] === 0, 'a layout leaves part of a document unused');
      if (this.documentStart >= 0) text.at = this.documentEnd;
      this.documentStart = -1;
      this.document = undefined;
      if (this.repeats > 0 && --this.repeats > 0) skeleton.at = this.repeatStart;
    } else if (op === Op.repeat) {
      checkData(this.repeats === 0, 'a repeat lies within a repeat');
      this.repeats = skeleton.varint();
      this.repeatStart = skeleton.at;
    } else if (op === Op.name) {
      this.writeName(this.useName());
    } else if (op === Op.source) {
      const source = skeleton.varint();
      if (source === SEEK && this.documentStart >= 0) text.at = this.documentStart + skeleton.varint();
      else this.setSource(source);
    } else if (op === Op.style) {
      (this.strings ??= new JsonStrings()).setStyle(skeleton.varint(), skeleton.varint());
    } else {
      const length = skeleton.varint();
      checkData(length <= left[this.source], 'a layout reaches past its document');
      this.op = op;
      this.toCopy = length === REST ? left[this.source] : length;
      left[this.source] -= this.toCopy;
      const sought = this.documentStart >= 0 && this.source === Source.text;
      checkData(!sought || text.at + this.toCopy <= this.documentEnd, 'a layout reaches past its document');
      if (op !== Op.wrap) return;
      this.width = skeleton.varint();
      this.ending = ENDING_BYTES[skeleton.varint()];
      this.column = 0;
      checkData(this.width > 0 && this.ending !== undefined, 'a layout has lines of no known shape');
    }
  }

  private useName(): string {
    const name = this.document?.name;
    checkData(name !== undefined && ++this.nameUses <= MOST_NAME_USES, 'a layout uses a name that is not there');
    return name;
  }

  private writeName(name: string): void {
    const { output } = this;
    const bytes = output.reserve(name.length);
    let ascii = 0;
    for (; ascii < name.length && name.charCodeAt(ascii) < 0x80; ascii++)
      bytes[output.length++] = name.charCodeAt(ascii);
    output.append(ascii < name.length ? toBytes(name.slice(ascii)) : EMPTY);
  }

  private setSource(source: number): void {
    checkData(source < this.sources.length, 'a layout names an unknown source');
    this.source = source;
    if (source !== Source.name) return;
    const cursor = this.sources[source];
    cursor.bytes = toBytes(this.useName());
    cursor.at = 0;
    this.left[source] = cursor.available;
  }

  /** Does as much of the current instruction as the source's window allows. */
  private copy(source: ChunkCursor): void {
    const { output, op, toCopy } = this;
    const { bytes, at: start } = source;
    const end = start + Math.min(toCopy, source.available, CHUNK_BYTES);
    source.at = end;
    if (op === Op.copy) output.append(bytes, start, end);
    else if (op === Op.wrap) this.copyLines(bytes, start, end);
    else if (op === Op.escape) {
      const stop = end - start === toCopy ? end : end - (LONGEST_CHARACTER - 1);
      source.at = (this.strings ??= new JsonStrings()).encode(bytes, start, stop, end, output);
    }
    this.toCopy -= source.at - start;
  }

  private copyLines(bytes: Uint8Array, start: number, end: number): void {
    const { output, width, ending } = this;
    for (let at = start; at < end; ) {
      const stop = Math.min(end, at + width - this.column);
      output.append(bytes, at, stop);
      this.column += stop - at;
      at = stop;
      if (this.column < width && at - start < this.toCopy) continue;
      for (const byte of ending) output.u8(byte);
      this.column = 0;
    }
  }
}
