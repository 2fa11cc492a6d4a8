/**
 * FASTA and FASTQ where a bad record must not end the build. Each record is held, and tried on a reader that writes
 * nothing. A sound one then goes to the real reader, and a bad one into the layout, up to the next header.
 */
import { countLineFeeds, LINE_FEED, MIB } from '../../base/bytes';
import { ByteWriter } from '../../coding/byte-stream';
import { SkeletonWriter } from '../layout/skeleton';
import { MOST_RECORD_BYTES } from '../limits';
import { Reporter } from '../reporter';
import { CARRIAGE_RETURN, FASTA_HEADER, FASTQ_HEADER } from '../text/ascii';
import { type Reader, ReaderContext } from './reader';
import { QUALITY_HEADER, SequenceReader } from './sequences';

const NO_SINK = { write() {}, endDocument() {}, layout() {}, async drain() {} };

export class SoundSequenceReader implements Reader {
  private readonly reader: SequenceReader;
  private readonly trial: ReaderContext;
  private checker: SequenceReader;
  /** In `held`: sound records up to `start`, and the current one, which has been tried up to `at`. */
  private readonly held = new ByteWriter();
  private passed = 0;
  private start = 0;
  private at = 0;
  /** Where the search for the end of a line goes on. */
  private searched = 0;
  private startLine = 1;
  private lineEnd = LINE_FEED;
  /** The byte before `at` ends a line. */
  private atLineStart = true;
  private state: 'trying' | 'bad' | 'too long' = 'trying';
  /** A line of qualities may start with `@`. If it then fails as a record, it is only more of the bad one before it. */
  private afterPlus = false;
  private doubtful = false;

  /** A FASTA record longer than `mostHeld` is passed on before it is known to be whole. */
  constructor(
    private readonly context: ReaderContext,
    private readonly fastq: boolean,
    private readonly mostHeld: number,
  ) {
    const reporter = Object.assign(new Reporter(context.reporter.label), { hint: context.reporter.hint });
    this.trial = new ReaderContext(NO_SINK, new SkeletonWriter(NO_SINK), reporter);
    this.reader = new SequenceReader(context, fastq);
    this.checker = new SequenceReader(this.trial, fastq);
  }

  get line(): number {
    return this.checker.line;
  }

  push(chunk: Uint8Array): void {
    const { held } = this;
    if (this.line === 1 && !chunk.includes(LINE_FEED) && chunk.includes(CARRIAGE_RETURN))
      this.lineEnd = CARRIAGE_RETURN;
    held.append(chunk);
    this.tryHeld(false);
    if (this.state === 'trying' && held.length - this.start > this.mostHeld && !this.fastq) this.state = 'too long';
    if (this.state === 'too long') this.accept();
    if (held.length - this.start > MOST_RECORD_BYTES) {
      throw this.context.reporter.error(
        this.startLine,
        `a FASTQ record that is checked may have at most ${MOST_RECORD_BYTES / MIB} MiB`,
        'LIMIT',
      );
    }
    this.passOn();
    held.bytes.copyWithin(0, this.start, held.length);
    held.length -= this.start;
    this.at -= this.start;
    this.searched -= this.start;
    this.start = this.passed = 0;
    this.trial.skeleton.flush(false);
  }

  finish(cut: boolean): void {
    for (let done = cut; !done; ) {
      this.tryHeld(true);
      done = this.state === 'bad' || this.attempt(() => this.checker.finish());
    }
    if (!cut) this.accept();
    this.passOn();
    this.reader.finish();
    this.context.keepAsLayout(this.held.bytes, this.start, this.held.length);
  }

  /** FASTQ is tried line by line, and FASTA from one header to the next. */
  private tryHeld(last: boolean): void {
    const bytes = this.held.view();
    while (this.at < bytes.length) {
      const { at } = this;
      const end = this.fastq ? bytes.indexOf(this.lineEnd, Math.max(at, this.searched)) + 1 : this.nextHeader(bytes);
      this.searched = end === 0 ? bytes.length : 0;
      if (end === 0 && this.fastq && !last) return;
      const unit = bytes.subarray(at, end || bytes.length);
      if (this.atLineStart && unit[0] === (this.fastq ? FASTQ_HEADER : FASTA_HEADER)) {
        if (this.state === 'bad') this.doubtful = this.afterPlus;
        if (this.state === 'bad' || !this.fastq) this.accept();
        this.state = 'trying';
      }
      this.at += unit.length;
      this.atLineStart = unit.at(-1) === this.lineEnd;
      if (this.state === 'bad') this.reject(unit);
      else if (this.attempt(() => this.checker.push(unit)) && this.checker.betweenRecords) {
        this.accept();
        this.doubtful = false;
      }
    }
  }

  /** 0 if there is none. */
  private nextHeader(bytes: Uint8Array): number {
    let at = bytes.indexOf(FASTA_HEADER, this.at + 1);
    while (at >= 0 && bytes[at - 1] !== this.lineEnd) at = bytes.indexOf(FASTA_HEADER, at + 1);
    return Math.max(at, 0);
  }

  /** On failure the record's first line is bad, and the next header is looked for after it. */
  private attempt(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (this.state === 'too long') throw error;
      if (!this.doubtful) this.context.skipRecord(error);
    }
    this.passOn();
    this.reader.finish();
    this.checker = new SequenceReader(this.trial, this.fastq);
    this.state = 'bad';
    const tried = this.held.bytes.subarray(this.start, this.at);
    const bad = this.fastq ? tried.subarray(0, tried.indexOf(this.lineEnd) + 1 || tried.length) : tried;
    this.at = this.start + bad.length;
    this.searched = 0;
    this.reject(bad);
    return false;
  }

  private reject(bytes: Uint8Array): void {
    this.context.keepAsLayout(bytes);
    this.afterPlus = this.fastq && bytes[0] === QUALITY_HEADER;
    this.startLine +=
      this.lineEnd === LINE_FEED ? countLineFeeds(bytes) : bytes.filter((byte) => byte === CARRIAGE_RETURN).length;
    this.reader.line = this.checker.line = this.startLine;
    this.passed = this.start = this.at;
  }

  private accept(): void {
    this.start = this.at;
    this.startLine = this.checker.line;
  }

  private passOn(): void {
    if (this.start > this.passed) this.reader.push(this.held.bytes.subarray(this.passed, this.start));
    this.passed = this.start;
  }
}
