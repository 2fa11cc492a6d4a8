/** Takes files and documents as the readers deliver them, and passes them on as planned sections. */
import { toBytes } from '../../base/bytes';
import { checkNotAborted, LzindexError } from '../../base/errors';
import { ByteWriter } from '../../coding/byte-stream';
import { MOST_NAME_BYTES } from '../../input/limits';
import { type DocumentSink, type Format, LAYOUT_CHANNELS } from '../../input/types';
import type { Draft } from '../container/section';
import { draftLayout, LAYOUT_PAGE_BYTES } from '../layout';
import { DocumentTableWriter } from '../names/document-table';
import { addGap, type FileEntry, FileTableWriter, holdsSequences } from '../names/file-table';
import type { PlannedSection, SectionSink } from './planned-section';
import type { Settings } from './settings';
import { type FullShard, ShardCutter } from './shard-cutter';
import type { ShardPlanner } from './shard-planner';

export const MOST_DOCUMENTS = 2 ** 31 - 1;

/** Delivers input to a sink. */
export type Feed = (sink: DocumentSink) => Promise<void>;

function checkName(name: string, path: string): void {
  if (name.length <= MOST_NAME_BYTES / 3 || toBytes(name).length <= MOST_NAME_BYTES) return;
  const problem = `the name that starts ${name.slice(0, 40)} is longer than ${MOST_NAME_BYTES} bytes`;
  throw new LzindexError('LIMIT', name === path ? problem : `${path}: ${problem}`);
}

export class Collector implements DocumentSink {
  /** Those of earlier batches too. */
  private documentCount: number;
  private documentLength = 0;
  private file: FileEntry = { path: '', format: 'files', first: 0, count: 0, layoutLengths: [] };
  private readonly cutter: ShardCutter;
  private readonly documents: DocumentTableWriter;
  private readonly files: FileTableWriter;
  private readonly channels = Array.from({ length: LAYOUT_CHANNELS }, () => new ByteWriter());
  /** What `drain` has yet to pass on. */
  private readonly ready: (PlannedSection | FullShard)[] = [];

  constructor(
    private readonly settings: Settings,
    private readonly planner: ShardPlanner,
    private readonly sink: SectionSink,
    firstDocument: number,
  ) {
    this.documentCount = firstDocument;
    this.documents = new DocumentTableWriter(settings.runDocuments);
    this.files = new FileTableWriter(firstDocument);
    this.cutter = new ShardCutter(
      settings.shardSize,
      (length) => sink.allocate(length),
      (shard) => this.ready.push(shard),
    );
  }

  beginFile(path: string, format: Format, sample?: string): void {
    checkName(path, path);
    this.file = {
      path,
      format,
      sample,
      first: this.documentCount,
      count: 0,
      layoutLengths: this.channels.map(() => 0),
    };
    this.cutter.setSequences(holdsSequences(format));
  }

  write(bytes: Uint8Array, start: number, end: number): void {
    this.cutter.write(bytes, start, end);
    this.documentLength += end - start;
  }

  endDocument(name?: string, skipped = 0): void {
    const { file, documents } = this;
    if (name !== undefined) checkName(name, file.path);
    if (this.documentCount++ === MOST_DOCUMENTS) {
      throw new LzindexError('LIMIT', `${file.path}: an archive holds at most ${MOST_DOCUMENTS} documents`);
    }
    this.cutter.endDocument();
    documents.add(file.format === 'files' ? file.path : name, this.documentLength);
    this.documentLength = 0;
    if (skipped > 0) addGap(file, skipped);
    file.count++;
    if (documents.bytes >= this.settings.tableBytes) this.queuePacked(documents.take());
  }

  layout(channel: number, bytes: Uint8Array, start: number, end: number): void {
    const gathered = this.channels[channel];
    this.file.layoutLengths[channel] += end - start;
    for (let at = start; at < end; ) {
      const stop = Math.min(end, at + this.settings.tableBytes - gathered.length);
      gathered.raw(bytes.subarray(at, stop));
      if (gathered.length >= this.settings.tableBytes) this.queueLayout(channel);
      at = stop;
    }
  }

  endFile(): void {
    const { file } = this;
    if (file.format !== 'files' || file.layoutLengths.some(Boolean)) this.files.add(file);
  }

  async drain(): Promise<void> {
    checkNotAborted(this.settings.signal);
    for (let next = this.ready.shift(); next; next = this.ready.shift()) {
      if ('label' in next) await this.sink.put([next]);
      else await this.sink.put(await this.planner.plan(next), next.release);
    }
  }

  finish(): Promise<void> {
    this.cutter.cut(true);
    for (const channel of this.channels.keys()) this.queueLayout(channel);
    this.queuePacked(this.documents.take());
    this.queuePacked(this.files.finish());
    return this.drain();
  }

  private queueLayout(channel: number): void {
    const gathered = this.channels[channel];
    this.queuePacked(draftLayout(channel, gathered.view(), this.settings.blockSize ?? LAYOUT_PAGE_BYTES));
    gathered.length = 0;
  }

  private queuePacked(draft: Draft | undefined): void {
    if (!draft) return;
    const { label, meta, pages } = draft;
    this.ready.push({ label, work: { type: 'pack', level: this.settings.level, meta, pages } });
  }
}

/** Takes the text of a reference that the user gave, and drops its names and layout. */
export async function seedReference(
  feed: Feed,
  settings: Settings,
  planner: ShardPlanner,
  sink: SectionSink,
): Promise<void> {
  const ready: FullShard[] = [];
  const cutter = new ShardCutter(
    settings.shardSize,
    (length) => new Uint8Array(length),
    (shard) => ready.push(shard),
  );
  const drain = async (): Promise<void> => {
    for (const shard of ready.splice(0)) {
      const planned = await planner.seed(shard);
      if (planned.length > 0) await sink.put(planned);
    }
  };
  await feed({
    beginFile: (_, format) => cutter.setSequences(holdsSequences(format)),
    write: (bytes, start, end) => cutter.write(bytes, start, end),
    endDocument: () => cutter.endDocument(),
    layout: () => {},
    endFile: () => {},
    drain,
  });
  cutter.cut(true);
  await drain();
}
