/** Takes the compression and the encoding off a file, layer by layer. */
import { EMPTY, KIB } from '../../base/bytes';
import { type Decoding, decompress } from '../compression/decompress';
import { type Compression, detectCompression } from '../compression/magic';
import { withoutSuffixOf } from '../names';
import { ChunkCursor } from '../streams/chunk-cursor';
import type { Chunks, InputFile } from '../types';
import type { Encoding } from './encodings';
import { Transcoder } from './transcoder';

/** How much of a file is looked at to tell what it is. */
export const HEAD_BYTES = 64 * KIB;

export class PlainText {
  /** The innermost layer so far. */
  cursor: ChunkCursor;
  /** Its first bytes, valid until the cursor is filled. */
  head = EMPTY;
  compression: Compression | undefined;
  /** How many compressions have been undone. */
  decompressed = 0;
  transcoder: Transcoder | undefined;
  /** Innermost first. */
  private readonly layers: ChunkCursor[];

  /** `name` loses a suffix with each compression. */
  private constructor(
    chunks: Chunks,
    public name: string,
    private readonly label: string,
  ) {
    this.cursor = new ChunkCursor(chunks);
    this.layers = [this.cursor];
  }

  static async open({ chunks, name, label }: InputFile): Promise<PlainText> {
    const text = new PlainText(chunks, name, label);
    text.head = await text.cursor.peek(HEAD_BYTES);
    text.compression = detectCompression(text.head, name);
    return text;
  }

  async decompress(compression: Compression, decoding: Decoding): Promise<void> {
    await this.addLayer(decompress(compression, this.cursor, this.label, decoding));
    this.name = withoutSuffixOf(compression, this.name);
    this.compression = detectCompression(this.head, this.name);
    this.decompressed++;
  }

  async transcode(encoding: Encoding): Promise<void> {
    this.transcoder = new Transcoder(encoding);
    await this.addLayer(this.transcoder.toUtf8(this.cursor));
  }

  async addLayer(chunks: Chunks): Promise<void> {
    this.cursor = new ChunkCursor(chunks);
    this.layers.unshift(this.cursor);
    this.head = await this.cursor.peek(HEAD_BYTES);
  }

  async close(): Promise<void> {
    for (const layer of this.layers) await layer.close();
  }
}
