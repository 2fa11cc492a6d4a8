/** Recognises tar and zip by their first bytes. */
import { fromUtf8, holdsAt } from '../../base/bytes';
import { SPACE } from '../text/ascii';

export const TAR_BLOCK = 512;
const CHECKSUM = { start: 148, end: 156 };
/** The first member, the end of an empty zip, and the mark of one that was written for splitting. */
const ZIP_MAGICS = [
  [3, 4],
  [5, 6],
  [7, 8, 0x50, 0x4b],
].map((rest) => [0x50, 0x4b, ...rest]);

/** Old programs summed signed bytes. */
export function isTarHeader(block: Uint8Array): boolean {
  const digits =
    block.length >= TAR_BLOCK && /^ *([0-7]{1,7})[ \0]/.exec(fromUtf8(block.subarray(CHECKSUM.start, CHECKSUM.end)));
  if (!digits) return false;
  let unsigned = 0;
  let signed = 0;
  for (let at = 0; at < TAR_BLOCK; at++) {
    const byte = at >= CHECKSUM.start && at < CHECKSUM.end ? SPACE : block[at];
    unsigned += byte;
    signed += (byte << 24) >> 24;
  }
  return [unsigned, signed].includes(Number.parseInt(digits[1], 8));
}

/** A file that is named `.tar` and is cut or damaged in its first header is still one, and gets an error. */
export function detectContainer(head: Uint8Array, name: string): 'tar' | 'zip' | undefined {
  if (ZIP_MAGICS.some((magic) => holdsAt(head, 0, magic))) return 'zip';
  return isTarHeader(head) || (/\.tar$/i.test(name) && head.includes(0)) ? 'tar' : undefined;
}
