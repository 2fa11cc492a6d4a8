/**
 * FASTA and FASTQ, by one state machine that holds no more than a name. Lines end with LF, CRLF or CR. A document
 * is a record's letters: white space, control bytes and comments among them go to the skeleton. Qualities are
 * counted against the sequence, which is the only way to tell a line of them that starts with `@` from a header.
 */
import { holdsAt, LINE_FEED, toBytes, UTF8_MARK } from '../../base/bytes';
import { counted } from '../../base/figures';
import { ByteWriter } from '../../coding/byte-stream';
import { Ending, Op, Source } from '../layout/skeleton';
import { MOST_NAME_BYTES } from '../limits';
import { CARRIAGE_RETURN, FASTA_HEADER, FASTQ_HEADER, HASH, isSpace, SEMICOLON, SPACE } from '../text/ascii';
import { QUALITY_CHANNEL } from '../types';
import { checkNameLength, decodeName, isExact, type Reader, type ReaderContext } from './reader';
import { Wrapping } from './wrapping';

export const QUALITY_HEADER = 0x2b; // +
/** The two high bits of four bytes, and what they are for letters, which need no closer look. */
const HIGH_BITS = 0xc0c0c0c0 | 0;
const LETTER_BITS = 0x40404040;

/** The part of a record that is being read. */
const Part = { outside: 0, sequence: 1, qualities: 2 } as const;
/** What is being read within a line. `name` and `description` are those of a header or of a `+` line. */
const Within = { start: 0, letters: 1, comment: 2, name: 3, description: 4 } as const;

export class SequenceReader implements Reader {
  line = 1;
  private part: number = Part.outside;
  private within: number = Within.start;
  private headerLine = 0;
  private name: string | undefined;
  /** The first word of the header or `+` line that is being read. */
  private readonly word = new ByteWriter();
  /** Letters gathered from this chunk, so that the sink is not called for each line. */
  private readonly bases = new ByteWriter();
  private readonly qualities = new ByteWriter();
  private basesView: DataView | undefined;
  private baseCount = 0;
  private qualityCount = 0;
  /** Letters that `wrapping` has yet to be told of. */
  private run = 0;
  private readonly wrapping: Wrapping;

  constructor(
    private readonly context: ReaderContext,
    private readonly fastq: boolean,
  ) {
    this.wrapping = new Wrapping(context.skeleton);
  }

  get betweenRecords(): boolean {
    return this.part === Part.outside && this.within === Within.start;
  }

  push(chunk: Uint8Array): void {
    const room = this.bases.reserve(chunk.length);
    if (this.basesView?.byteLength !== room.length) this.basesView = new DataView(room.buffer);
    if (this.fastq) this.qualities.reserve(chunk.length);
    const view = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
    for (let at = 0; at < chunk.length; ) {
      const byte = chunk[at];
      if (byte === LINE_FEED || byte === CARRIAGE_RETURN) {
        const crlf = byte === CARRIAGE_RETURN && chunk[at + 1] === LINE_FEED;
        this.endLine(crlf ? Ending.crlf : byte === LINE_FEED ? Ending.lf : Ending.cr);
        this.line++;
        at += crlf ? 2 : 1;
      } else if (this.within === Within.start) at = this.startLine(chunk, at);
      else if (this.within === Within.name) at = this.readWord(chunk, at);
      else if (this.within === Within.description) at = this.readDescription(chunk, at);
      else if (this.within === Within.comment || byte <= SPACE) this.fill(chunk[at++]);
      else if (this.part === Part.sequence) at = this.readBases(chunk, view, this.basesView, at);
      else at = this.readQualities(chunk, at);
    }
    this.passOnBases();
    const { qualities } = this;
    if (qualities.length > 0) this.context.sink.layout(QUALITY_CHANNEL, qualities.bytes, 0, qualities.length);
    qualities.length = 0;
  }

  finish(): void {
    this.endLine(Ending.none);
    if (this.part === Part.outside) return;
    if (!this.fastq) this.endRecord();
    else if (this.part === Part.sequence) throw this.brokenRecord('ends without a + line: is the file cut short?');
    else throw this.unevenRecord();
  }

  /** Decides by its first byte that is not blank what a line is. */
  private startLine(chunk: Uint8Array, at: number): number {
    const { fastq, part } = this;
    const byte = chunk[at];
    if (byte <= SPACE) {
      this.fill(byte);
      return at + 1;
    }
    if (part === Part.qualities) {
      this.within = Within.letters;
    } else if (byte === UTF8_MARK[0] && holdsAt(chunk, at, UTF8_MARK)) {
      // Left by joining files that each had one.
      for (const marked of UTF8_MARK) this.fill(marked);
      return at + UTF8_MARK.length;
    } else if (byte === (fastq ? FASTQ_HEADER : FASTA_HEADER)) {
      if (part === Part.sequence && fastq) throw this.brokenRecord('has no + line');
      if (part === Part.sequence) this.endRecord();
      this.headerLine = this.line;
      this.context.beginRecord();
      return this.startHeader(Part.sequence, chunk, at);
    } else if (fastq && part === Part.sequence && byte === QUALITY_HEADER) {
      this.wrapping.finish();
      this.context.skeleton.op(Op.source, Source.qualities);
      return this.startHeader(Part.qualities, chunk, at);
    } else if ((byte === SEMICOLON || byte === HASH) && (!fastq || part === Part.outside)) {
      this.within = Within.comment;
    } else if (part === Part.sequence) {
      this.within = Within.letters;
    } else {
      const expected = fastq ? 'a FASTQ record must start with @' : 'a FASTA record must start with >';
      throw this.context.reporter.malformed(this.line, `${expected} (--format files stores any file as it is)`);
    }
    return at;
  }

  private startHeader(part: number, chunk: Uint8Array, at: number): number {
    this.context.skeleton.byte(chunk[at]);
    this.part = part;
    this.within = Within.name;
    return at + 1;
  }

  private readWord(chunk: Uint8Array, start: number): number {
    let at = start;
    while (at < chunk.length && !isSpace(chunk[at])) at++;
    if (at > start) {
      checkNameLength(this.word.length + at - start, this.context.reporter, this.line);
      this.word.append(chunk, start, at);
    } else if (this.word.length > 0) this.endWord();
    else this.context.skeleton.byte(chunk[at++]);
    return at;
  }

  private endWord(): void {
    const { word } = this;
    const { skeleton, reporter } = this.context;
    const name = decodeName(word.bytes, 0, word.length);
    if (this.part === Part.sequence) this.name = name;
    if (name === this.name && isExact(name)) skeleton.op(Op.name);
    else skeleton.literal(word.bytes, 0, word.length);
    // Each byte that is not UTF-8 has grown to three.
    if (name && word.length > MOST_NAME_BYTES / 3) checkNameLength(toBytes(name).length, reporter, this.line);
    word.length = 0;
    this.within = Within.description;
  }

  private readDescription(chunk: Uint8Array, start: number): number {
    let at = start;
    while (at < chunk.length && chunk[at] !== LINE_FEED && chunk[at] !== CARRIAGE_RETURN) at++;
    this.context.skeleton.literal(chunk, start, at);
    return at;
  }

  private readBases(chunk: Uint8Array, from: DataView, to: DataView, start: number): number {
    const { bases } = this;
    const shift = bases.length - start;
    let at = start;
    for (const last = chunk.length - 4; at <= last; at += 4) {
      const four = from.getInt32(at, true);
      if ((four & HIGH_BITS) !== LETTER_BITS) break;
      to.setInt32(at + shift, four, true);
    }
    for (; at < chunk.length && chunk[at] > SPACE; at++) {
      if (chunk[at] === FASTA_HEADER) this.warnOfJoinedHeader();
      else if (chunk[at] >= 0x80) this.warnOfNonAscii();
      bases.bytes[at + shift] = chunk[at];
    }
    bases.length = at + shift;
    this.run += at - start;
    this.baseCount += at - start;
    return at;
  }

  private readQualities(chunk: Uint8Array, start: number): number {
    const { bytes, length } = this.qualities;
    const shift = length - start;
    let at = start;
    for (; at < chunk.length && chunk[at] > SPACE; at++) bytes[at + shift] = chunk[at];
    this.qualities.length = at + shift;
    this.run += at - start;
    this.qualityCount += at - start;
    if (this.qualityCount > this.baseCount) throw this.unevenRecord();
    return at;
  }

  /** Takes a byte that belongs to neither a header nor a sequence. */
  private fill(byte: number): void {
    if (byte === 0) {
      const problem = 'a zero byte: the file is damaged, or is UTF-16 and needs --encoding utf-16le or utf-16be';
      throw this.context.reporter.malformed(this.line, problem);
    }
    this.endRun(Ending.none);
    if (this.part === Part.outside) this.context.skeleton.byte(byte);
    else this.wrapping.fill(byte);
  }

  private endRun(ending: number): void {
    this.wrapping.letters(this.run, ending);
    this.run = 0;
  }

  private endLine(ending: number): void {
    if (this.within === Within.name) this.endWord();
    if (this.within === Within.description || this.part === Part.outside) this.context.skeleton.ending(ending);
    else this.endRun(ending);
    this.within = Within.start;
    if (this.part === Part.qualities && this.qualityCount === this.baseCount) this.endRecord();
  }

  private endRecord(): void {
    this.wrapping.finish();
    this.passOnBases();
    this.context.endDocument(this.name);
    this.context.skeleton.endRecord();
    this.baseCount = this.qualityCount = 0;
    this.part = Part.outside;
  }

  private passOnBases(): void {
    const { bases } = this;
    if (bases.length > 0) this.context.sink.write(bases.bytes, 0, bases.length);
    bases.length = 0;
  }

  private warnOfJoinedHeader(): void {
    const problem = 'a > inside a sequence is read as part of it: were files joined without a final newline?';
    this.context.reporter.warnOnce('joined header', problem, this.line);
  }

  private warnOfNonAscii(): void {
    const problem =
      'a sequence holds bytes that are not ASCII, such as a no-break space; each takes a position and breaks a match, so remove them first';
    this.context.reporter.warnOnce('not ASCII', problem, this.line);
  }

  private brokenRecord(problem: string): Error {
    return this.context.reporter.malformed(this.headerLine, `the FASTQ record that starts here ${problem}`);
  }

  private unevenRecord(): Error {
    return this.brokenRecord(`has ${counted(this.baseCount, 'base')}, but not as many qualities`);
  }
}
