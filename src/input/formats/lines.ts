/** The `lines` format: a document is a line without its LF or CRLF. A line may be of any length. */
import { LINE_FEED } from '../../base/bytes';
import { ByteWriter } from '../../coding/byte-stream';
import { Ending, Op, REST } from '../layout/skeleton';
import { CARRIAGE_RETURN } from '../text/ascii';
import type { Reader, ReaderContext } from './reader';

/**
 * Holds a line that crosses chunks up to a length, and passes on a longer one in parts. A format that makes something
 * else of its lines overrides the protected methods.
 */
export class LineReader implements Reader {
  line = 1;
  private readonly partial = new ByteWriter();
  /** Whether parts of the current line have been passed on. */
  private long = false;

  constructor(
    protected readonly context: ReaderContext,
    private readonly mostHeld: number,
  ) {}

  push(chunk: Uint8Array): void {
    let start = 0;
    for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED, start)) {
      const crlf = end > start && chunk[end - 1] === CARRIAGE_RETURN;
      const stop = crlf ? end - 1 : end;
      const ending = crlf ? Ending.crlf : Ending.lf;
      if (this.partial.length === 0 && !this.long) this.readLine(chunk, start, stop, ending);
      else {
        this.hold(chunk, start, stop);
        this.endHeldLine(ending);
      }
      this.line++;
      start = end + 1;
    }
    this.hold(chunk, start, chunk.length);
  }

  finish(cut: boolean): void {
    if (this.long || (this.partial.length > 0 && !cut)) this.endHeldLine(Ending.none);
    else this.context.keepAsLayout(this.partial.view());
  }

  private hold(chunk: Uint8Array, start: number, end: number): void {
    const { partial } = this;
    if (!this.long && partial.length + end - start > this.mostHeld) {
      this.readPart(partial.bytes, 0, partial.length, true);
      partial.length = 0;
      this.long = true;
    }
    if (this.long) this.readPart(chunk, start, end, false);
    else partial.append(chunk, start, end);
  }

  private endHeldLine(ending: number): void {
    if (this.long) this.endParts(ending);
    else this.readLine(this.partial.view(), 0, this.partial.length, ending);
    this.partial.length = 0;
    this.long = false;
  }

  protected readLine(bytes: Uint8Array, start: number, end: number, ending: number): void {
    this.readPart(bytes, start, end, true);
    this.endParts(ending);
  }

  protected readPart(bytes: Uint8Array, start: number, end: number, _first: boolean): void {
    this.context.sink.write(bytes, start, end);
  }

  protected endParts(ending: number): void {
    const { context } = this;
    context.beginRecord();
    context.endDocument();
    context.skeleton.op(Op.copy, REST).ending(ending);
    context.skeleton.endRecord();
  }
}
