/** One state of an opened archive: the parts that reading, searching, restoring and checking share. It never changes. */
import type { Span } from '../corpus/corpus';
import { ContainerReader } from './container/container-reader';
import { LayoutChannel } from './layout';
import { Directory } from './names/directory';
import { fitRange } from './region';
import { ShardedText, type TextBudget } from './shards/sharded-text';
import type { Range } from './types';

export class Contents {
  readonly directory: Directory;
  readonly text: ShardedText;
  /** Called once, when this state is closed. */
  readonly onClose: (() => void)[] = [];
  /** The archive while this is its current state, and each call under way. */
  private holders = 1;
  private readonly channels: LayoutChannel[] = [];

  constructor(
    readonly container: ContainerReader,
    private readonly budget: TextBudget,
    earlier?: Contents,
  ) {
    this.directory = new Directory(container);
    this.text = new ShardedText(container, this.directory, budget, earlier?.text);
  }

  layout(channel: number): LayoutChannel {
    return (this.channels[channel] ??= new LayoutChannel(this.container, channel));
  }

  /** Where a range of a document lies in the whole text. */
  async spanOf(document: string | number, range: Range): Promise<Span> {
    const { directory } = this;
    const number = await directory.numberOf(document);
    const { first, starts } = await directory.table.runOf(number);
    const base = starts[number - first];
    const { start = 0, end } = range;
    const what = (): string =>
      `${typeof document === 'number' ? 'document ' : ''}${document}, ${start} to ${end ?? 'its end'}`;
    return { start: base + start, end: base + fitRange(starts[number - first + 1] - 1 - base, start, end, what) };
  }

  /** The state that the sections before an offset make up. It is open as long as this one is. */
  before(offset: number): Contents {
    return new Contents(this.container.before(offset), this.budget);
  }

  /** The state that the path or URL holds now, unless that is this one. Bytes and Blobs never change. */
  async latest(signal: AbortSignal): Promise<Contents | undefined> {
    const { container: earlier, budget } = this;
    const source = await earlier.source.reopen?.(signal);
    if (!source) return undefined;
    let unused: typeof source | undefined = source;
    try {
      const container = await ContainerReader.open(source, { traffic: earlier.traffic, signal });
      const appended = container.length > earlier.length;
      // A file that was built anew can have the length and the tables of the old one.
      const mayContinue = appended || source.version === earlier.source.version;
      const continues = mayContinue && (await container.until(signal, () => container.continues(earlier)));
      if (continues && !appended) return undefined;
      container.reads = earlier.reads;
      if (continues) container.shareRecords(earlier);
      const latest = new Contents(container, budget, continues ? this : undefined);
      unused = continues ? container.shareSource(earlier) : undefined;
      return latest;
    } finally {
      await unused?.close?.();
    }
  }

  hold(): this {
    this.holders++;
    return this;
  }

  letGo(): void {
    // The call that ends here has its answer, which a failure to close a file that was only read must not spoil.
    if (--this.holders === 0) this.close().catch(() => {});
  }

  async close(): Promise<void> {
    for (const listener of this.onClose.splice(0)) listener();
    await this.container.close();
  }
}
