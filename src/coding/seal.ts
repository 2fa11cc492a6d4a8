/** Bytes that end in their own CRC-32, as every stored structure does. */
import type { ByteWriter } from './byte-stream';
import { crc32 } from './checksum';

export const CHECKSUM_BYTES = 4;

/** What has been written, followed by its checksum. */
export function seal(writer: ByteWriter): Uint8Array {
  return writer.u32(crc32(writer.view())).view();
}

/** The bytes without their checksum, if it is right. */
export function unseal(sealed: Uint8Array, seed = 0): Uint8Array | undefined {
  const end = sealed.length - CHECKSUM_BYTES;
  if (end < 0) return undefined;
  const body = sealed.subarray(0, end);
  const stored = sealed[end] | (sealed[end + 1] << 8) | (sealed[end + 2] << 16) | (sealed[end + 3] << 24);
  return crc32(body, seed) === stored >>> 0 ? body : undefined;
}
