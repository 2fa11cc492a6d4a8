/** Recognises compressed input by its first bytes. */
import { holdsAt } from '../../base/bytes';

export type Compression = 'gzip' | 'zstd' | 'xz' | 'bzip2' | 'lz4' | '.Z' | 'brotli';

export const GZIP_MAGIC = [0x1f, 0x8b, 8];
export const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
export const LZ4_MAGIC = [0x04, 0x22, 0x4d, 0x18];
export const LEGACY_LZ4_MAGIC = [0x02, 0x21, 0x4c, 0x18];
export const BZIP2_MAGIC = [0x42, 0x5a, 0x68];
const XZ_MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
const DOT_Z_MAGIC = [0x1f, 0x9d];
/** After the magic and a level: the start of a block, or the end of the stream. */
export const BZIP2_BLOCK = [0x31, 0x41, 0x59, 0x26, 0x53, 0x59];
export const BZIP2_END = [0x17, 0x72, 0x45, 0x38, 0x50, 0x90];

/** zstd and lz4 share these frames. */
export function isSkippableFrame(bytes: Uint8Array, at: number): boolean {
  return bytes[at] >> 4 === 5 && holdsAt(bytes, at + 1, [0x2a, 0x4d, 0x18]);
}

/** Brotli has no magic, and is known by its name. */
export function detectCompression(head: Uint8Array, name: string): Compression | undefined {
  if (holdsAt(head, 0, GZIP_MAGIC)) return 'gzip';
  if (isSkippableFrame(head, 0)) return /\.lz4$/i.test(name) ? 'lz4' : 'zstd';
  if (holdsAt(head, 0, ZSTD_MAGIC)) return 'zstd';
  if (holdsAt(head, 0, XZ_MAGIC)) return 'xz';
  if (holdsAt(head, 0, BZIP2_MAGIC) && (holdsAt(head, 4, BZIP2_BLOCK) || holdsAt(head, 4, BZIP2_END))) return 'bzip2';
  if (holdsAt(head, 0, LZ4_MAGIC) || holdsAt(head, 0, LEGACY_LZ4_MAGIC)) return 'lz4';
  const codeBits = head[DOT_Z_MAGIC.length] & 0x7f;
  if (holdsAt(head, 0, DOT_Z_MAGIC) && codeBits >= 9 && codeBits <= 16) return '.Z';
  return head.length > 0 && /\.br$/i.test(name) ? 'brotli' : undefined;
}
