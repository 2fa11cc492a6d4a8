/** A sink cannot take anything back, so a file that may yet fail is first read into this one, up to a length. */

import { ByteWriter } from '../../coding/byte-stream';
import { MOST_HELD_BYTES } from '../limits';
import type { Warnings } from '../reporter';
import type { DocumentSink, Format } from '../types';

/** About what a held call takes. */
const CALL_BYTES = 100;

export class HeldSink implements DocumentSink, Warnings {
  private calls: (() => unknown)[] | undefined = [];
  private bytes = new ByteWriter();
  private readonly kinds = new Set<string>();

  constructor(
    private readonly sink: DocumentSink,
    private readonly warnings: Warnings,
    private readonly mostBytes = MOST_HELD_BYTES,
  ) {}

  beginFile(name: string, format: Format, sample?: string): void {
    this.hold(() => this.sink.beginFile(name, format, sample));
  }

  write(bytes: Uint8Array, start: number, end: number): void {
    const from = this.holdBytes(bytes, start, end);
    this.hold(() => this.sink.write(this.bytes.bytes, from, from + end - start));
  }

  endDocument(name?: string, skipped?: number): void {
    this.hold(() => this.sink.endDocument(name, skipped));
  }

  layout(channel: number, bytes: Uint8Array, start: number, end: number): void {
    const from = this.holdBytes(bytes, start, end);
    this.hold(() => this.sink.layout(channel, this.bytes.bytes, from, from + end - start));
  }

  endFile(): void {
    this.hold(() => this.sink.endFile());
  }

  /** The real sink has nothing new, but may have been told to stop. */
  drain(): Promise<void> {
    this.hold(() => this.sink.drain());
    return this.sink.drain();
  }

  wants(kind: string): boolean {
    return !this.kinds.has(kind) && this.warnings.wants(kind);
  }

  warn(kind: string, message: string, total?: string): void {
    this.kinds.add(kind);
    this.hold(() => this.warnings.warn(kind, message, total));
  }

  /** Passes on all that it was given. False if that was too much to hold. */
  async replay(): Promise<boolean> {
    for (const call of this.calls ?? []) {
      const draining = call();
      if (draining) await draining;
    }
    return this.calls !== undefined;
  }

  /** Returns where they start in `this.bytes`. */
  private holdBytes(bytes: Uint8Array, start: number, end: number): number {
    const from = this.bytes.length;
    if (this.calls) this.bytes.append(bytes, start, end);
    return from;
  }

  private hold(call: () => unknown): void {
    if (!this.calls || this.calls.push(call) * CALL_BYTES + this.bytes.length <= this.mostBytes) return;
    this.calls = undefined;
    this.bytes = new ByteWriter();
  }
}
