/** Writes and reads the fields of stored structures. Numbers are little-endian; varints are LEB128, up to 2^53. */
import { fromUtf8, toBytes } from '../base/bytes';
import { checkData } from '../base/errors';

const LONGEST_VARINT = 8;

export class ByteWriter {
  private buffer: Uint8Array;
  length = 0;

  constructor(capacity = 64) {
    this.buffer = new Uint8Array(capacity);
  }

  u8(value: number): this {
    this.makeRoom(1);
    this.buffer[this.length++] = value;
    return this;
  }

  u32(value: number): this {
    this.makeRoom(4);
    for (let shift = 0; shift < 32; shift += 8) this.buffer[this.length++] = value >>> shift;
    return this;
  }

  u64(value: number): this {
    return this.u32(value % 2 ** 32).u32(Math.floor(value / 2 ** 32));
  }

  varint(value: number): this {
    this.makeRoom(LONGEST_VARINT);
    let rest = value;
    for (; rest > 127; rest = Math.floor(rest / 128)) this.buffer[this.length++] = (rest & 127) | 128;
    this.buffer[this.length++] = rest;
    return this;
  }

  /** The bytes of a typed array, without their length. */
  raw(data: ArrayBufferView): this {
    this.makeRoom(data.byteLength);
    const bytes = data instanceof Uint8Array ? data : new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** A varint count of bytes, then the bytes. */
  block(data: ArrayBufferView): this {
    return this.varint(data.byteLength).raw(data);
  }

  string(text: string): this {
    return this.block(toBytes(text));
  }

  /** What has been written, valid until the next write. */
  view(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  /** A copy of what has been written. */
  finish(): Uint8Array {
    return this.buffer.slice(0, this.length);
  }

  private makeRoom(extra: number): void {
    if (this.length + extra <= this.buffer.length) return;
    const larger = new Uint8Array(Math.max(this.length + extra + 64, Math.ceil(this.buffer.length * 1.5)));
    larger.set(this.view());
    this.buffer = larger;
  }
}

/** Throws `CORRUPT` rather than read past the end. */
export class ByteReader {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  u8(): number {
    checkData(this.position < this.bytes.length, 'it ends too soon');
    return this.bytes[this.position++];
  }

  u32(): number {
    return (this.u8() | (this.u8() << 8) | (this.u8() << 16) | (this.u8() << 24)) >>> 0;
  }

  u64(): number {
    const value = this.u32() + this.u32() * 2 ** 32;
    checkData(value <= Number.MAX_SAFE_INTEGER, 'a number is out of range');
    return value;
  }

  varint(most = Number.MAX_SAFE_INTEGER): number {
    let byte = this.u8();
    let value = byte & 127;
    for (let scale = 128; byte > 127; scale *= 128) {
      checkData(scale < 128 ** LONGEST_VARINT, 'a number is too long');
      byte = this.u8();
      value += (byte & 127) * scale;
    }
    checkData(value <= most, 'a number is out of range');
    return value;
  }

  /** A view of the next bytes. */
  raw(length: number): Uint8Array {
    checkData(length >= 0 && length <= this.remaining, 'it ends too soon');
    return this.bytes.subarray(this.position, (this.position += length));
  }

  block(): Uint8Array {
    return this.raw(this.varint());
  }

  string(): string {
    return fromUtf8(this.block());
  }

  /** A copy of `count` 32-bit words that `raw` wrote. */
  words(count: number): Uint32Array {
    return new Uint32Array(new Uint8Array(this.raw(4 * count)).buffer);
  }

  expectEnd(): void {
    checkData(this.remaining === 0, 'it has bytes left over');
  }
}
