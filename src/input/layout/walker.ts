/**
 * Reads a skeleton without its documents, and tells whose each of its bytes is.
 *
 * Marks say so where a format needs them. Without one, a record starts with the file's own blank lines, byte-order
 * marks and comments, and all after those belongs to the document.
 */
import { LINE_FEED, UTF8_MARK } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { giveTurn } from '../../base/turns';
import { ByteWriter } from '../../coding/byte-stream';
import { ChunkCursor } from '../streams/chunk-cursor';
import { CARRIAGE_RETURN, HASH, SEMICOLON, SPACE } from '../text/ascii';
import { type SeekableFile, SKELETON_CHANNEL } from '../types';
import { checkpointBefore } from './checkpoints';
import { FIRST_OP, LONGEST_INSTRUCTION, LONGEST_REPEATED_RECORD, Op, Part, SEEK } from './skeleton';

/** How many instructions are read between two pauses. */
const STEP = 16384;
const ARGUMENT_COUNTS: Readonly<Record<number, number>> = { [Op.name]: 0, [Op.wrap]: 3, [Op.style]: 2 };
/** Before a record is known to have begun. */
const LEAD = 0;

/** Is told of the records from `from` on, and of every style. The walker says where it stands. */
export interface Visitor {
  literal(bytes: Uint8Array, start: number, end: number): void;
  /** Any but `end`, `repeat`, `literal` and a mark. The array is used again. */
  instruction(op: number, values: readonly number[]): void;
  endRecord(): void;
}

export class SkeletonWalker {
  /** The index of the current record's document; after the last, the count. */
  record = 0;
  part: number = LEAD;
  /** Whether a mark in this record has set `part`. */
  marked = false;
  private inComment = false;
  /** The white space that starts a line of the lead, which is the record's if the line turns out to be. */
  private readonly indent = new ByteWriter();
  private readonly values: number[] = [];
  private repeats = 0;
  private repeatStart = 0;

  /** Where `to` is past the file's count, what follows the last record is visited too. */
  constructor(
    private readonly file: SeekableFile,
    private readonly from: number,
    private readonly to: number,
  ) {}

  /** Yields after each step, so that the caller can pass on what it has gathered. */
  async *walk(visitor: Visitor): AsyncIterable<void> {
    const { record, offset } = await checkpointBefore(this.file, this.from);
    const skeleton = new ChunkCursor(this.file.layout(SKELETON_CHANNEL, offset));
    this.record = record;
    try {
      for (let whole = false; this.record < this.to && (skeleton.available > 0 || !whole); ) {
        // The window never moves during a repeat, so it must hold any record that the next instruction may repeat.
        if (this.repeats === 0) whole = !(await skeleton.fill(2 * LONGEST_REPEATED_RECORD));
        const least = whole ? 1 : LONGEST_INSTRUCTION + LONGEST_REPEATED_RECORD;
        for (let steps = STEP; steps > 0 && this.record < this.to; steps--) {
          if (this.repeats === 0 && skeleton.available < least) break;
          this.step(skeleton, visitor);
        }
        await giveTurn();
        yield;
      }
      checkData(this.record >= Math.min(this.to, this.file.count), 'a layout leaves stored bytes unused');
      this.passOnIndent(Part.shared, visitor);
    } finally {
      await skeleton.close();
    }
  }

  private step(skeleton: ChunkCursor, visitor: Visitor): void {
    const { bytes, at: start } = skeleton;
    checkData(
      this.repeats === 0 || start - this.repeatStart < LONGEST_REPEATED_RECORD,
      'a repeated record is too long',
    );
    const op = skeleton.u8();
    if (op < FIRST_OP) {
      let at = start;
      for (const stop = Math.min(bytes.length, start + STEP); at < stop && bytes[at] < FIRST_OP; ) at++;
      skeleton.at = at;
      this.literal(bytes, start, at, visitor);
    } else if (op === Op.literal) {
      skeleton.u8();
      this.literal(bytes, start + 1, start + 2, visitor);
    } else if (op === Op.repeat) {
      checkData(this.repeats === 0, 'a repeat lies within a repeat');
      this.repeats = skeleton.varint();
      this.repeatStart = skeleton.at;
    } else if (op === Op.end) this.endRecord(skeleton, visitor);
    else this.instruction(op, skeleton, visitor);
  }

  private instruction(op: number, skeleton: ChunkCursor, visitor: Visitor): void {
    const { values } = this;
    const count = ARGUMENT_COUNTS[op] ?? 1;
    values.length = count;
    for (let i = 0; i < count; i++) values[i] = skeleton.varint();
    if (op === Op.source && values[0] >= Part.shared && values[0] < SEEK) {
      this.passOnIndent(Part.shared, visitor);
      this.part = values[0];
      this.marked = true;
      return;
    }
    if (op === Op.source && values[0] === SEEK) values.push(skeleton.varint());
    if (this.part === LEAD) this.passOnIndent(Part.own, visitor);
    checkData(this.part === Part.own && this.record < this.file.count, 'an instruction lies outside every record');
    if (this.record >= this.from || op === Op.style) visitor.instruction(op, values);
  }

  private endRecord(skeleton: ChunkCursor, visitor: Visitor): void {
    checkData(this.record < this.file.count, 'a layout has more records than there are documents');
    if (this.part === LEAD) this.passOnIndent(Part.shared, visitor);
    if (this.record >= this.from) visitor.endRecord();
    this.record++;
    this.part = LEAD;
    this.marked = this.inComment = false;
    if (this.repeats === 0) return;
    const passed = Math.max(0, Math.min(--this.repeats, this.from - this.record));
    this.record += passed;
    this.repeats -= passed;
    if (this.repeats > 0) skeleton.at = this.repeatStart;
  }

  private literal(bytes: Uint8Array, start: number, end: number, visitor: Visitor): void {
    if (this.record < this.from) return;
    let at = start;
    for (; this.part === LEAD && at < end; at++) {
      const byte = bytes[at];
      const endsLine = byte === LINE_FEED || byte === CARRIAGE_RETURN;
      this.inComment = !endsLine && (this.inComment || byte === HASH || byte === SEMICOLON);
      if (!endsLine && !this.inComment && byte > SPACE && !UTF8_MARK.includes(byte)) {
        this.passOnIndent(Part.own, visitor);
        break;
      }
      this.indent.u8(byte);
      if (endsLine || byte > SPACE || this.indent.length >= STEP) {
        this.passOnIndent(Part.shared, visitor);
        this.part = LEAD;
      }
    }
    if (at < end) visitor.literal(bytes, at, end);
  }

  private passOnIndent(part: number, visitor: Visitor): void {
    const { indent } = this;
    this.part = part;
    if (indent.length > 0) visitor.literal(indent.bytes, 0, indent.length);
    indent.length = 0;
  }
}
