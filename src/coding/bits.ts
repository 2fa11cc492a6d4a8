/** Bit fields outside the kernels. As in those, bits fill each byte from its low end. */
import type { ByteWriter } from './byte-stream';

/** The bits that a number below 2^32 needs; none for 0. */
export function widthOf(value: number): number {
  return 32 - Math.clz32(value);
}

/** A number of at most 32 bits from a stream that fills bytes from their lowest bit. Bits past its end are zeros. */
export function bitsAt(bytes: Uint8Array, bit: number, width: number): number {
  const at = (bit / 8) >>> 0;
  const shift = bit & 7;
  let bits = (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> shift;
  if (shift + width > 32) bits |= bytes[at + 4] << (32 - shift);
  return width === 0 ? 0 : (bits << (32 - width)) >>> (32 - width);
}

export class BitWriter {
  private held = 0;
  private heldBits = 0;

  constructor(private readonly bytes: ByteWriter) {}

  /** Up to 24 bits. */
  put(value: number, bits: number): void {
    this.held |= value << this.heldBits;
    for (this.heldBits += bits; this.heldBits >= 8; this.heldBits -= 8) {
      this.bytes.u8(this.held & 255);
      this.held >>>= 8;
    }
  }

  finish(): Uint8Array {
    this.put(0, 7);
    return this.bytes.finish();
  }
}
