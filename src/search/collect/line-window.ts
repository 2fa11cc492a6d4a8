/** A moving window on the text, from which whole lines are cut. */
import { KIB, LINE_FEED } from '../../base/bytes';
import { type Corpus, type Span, textLengthOf } from '../../corpus/corpus';
import { asLines, LONGEST_LINE, lineTooLong } from '../query/lines/line-scan';

const FIRST_REACH = KIB;

export class LineWindow {
  private text: Uint8Array = new Uint8Array(0);
  private start = 0;

  constructor(private readonly corpus: Corpus) {}

  /** The line of a document that holds a position, or that ends there. */
  async lineAt(position: number, document: Span): Promise<Span> {
    for (let reach = FIRST_REACH; ; reach *= 4) {
      const line = this.lineInWindow(position, document);
      if (line && line.end - line.start <= LONGEST_LINE) return line;
      if (line || reach > 4 * LONGEST_LINE) throw lineTooLong();
      const most = Math.min(reach, LONGEST_LINE + 1);
      // Reading on past a short document brings the next ones too.
      const end = Math.min(
        position + Math.min(4 * reach, LONGEST_LINE + 1),
        Math.max(document.end, position + 4 * FIRST_REACH),
        textLengthOf(this.corpus),
      );
      const start = Math.max(document.start, position - most);
      this.text = (await asLines(this.corpus, start, await this.corpus.readOriginal(start, end))).text;
      this.start = start;
    }
  }

  /** Of the line that was found last. Valid until the next. */
  bytesOf({ start, end }: Span): Uint8Array {
    return this.text.subarray(start - this.start, end - this.start);
  }

  private lineInWindow(position: number, document: Span): Span | undefined {
    const { text, start: base } = this;
    if (position < base || position > base + text.length) return undefined;
    let start = position;
    let end = position;
    const lowest = Math.max(base, document.start);
    const highest = Math.min(base + text.length, document.end);
    while (start > lowest && text[start - 1 - base] !== LINE_FEED) start--;
    while (end < highest && text[end - base] !== LINE_FEED) end++;
    return (start > lowest || start === document.start) && (end < highest || end === document.end)
      ? { start, end }
      : undefined;
  }
}
