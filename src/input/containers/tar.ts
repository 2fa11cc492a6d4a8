/**
 * The members of a tar file: v7, ustar, pax and GNU, and several that were joined. It is read here because modern-tar
 * refuses joined files, gives a sparse member's blocks as if they were the file, and on a cut drops whole members.
 */
import { fromUtf8, MIB } from '../../base/bytes';
import { grouped } from '../../base/figures';
import type { ChunkCursor } from '../streams/chunk-cursor';
import { CUT_SHORT, faultOf, isZeros, readBytes, skipBytes } from '../streams/framing';
import { SPACE } from '../text/ascii';
import type { Member } from '../types';
import { isTarHeader, TAR_BLOCK } from './detect-container';

const NAME = [0, 100] as const;
const SIZE = [124, 136] as const;
const TYPE = 156;
const MAGIC = [257, 263] as const;
const PREFIX = [345, 500] as const;
/** Whether more blocks of a sparse file's map follow: in its header, and in each such block. */
const MAP_GOES_ON = { header: 482, block: 504 };
const MOST_HEADER_BYTES = MIB;

const WITHOUT_DATA = '123456';
/** A folder, a listing of one, a volume's label, a link's long target, and global attributes. */
const NO_MEMBER = '5DVKg';
const KINDS: Readonly<Record<string, string>> = {
  1: 'a hard link',
  2: 'a symbolic link',
  3: 'a special file',
  4: 'a special file',
  6: 'a special file',
  M: 'the rest of a file from another volume',
  S: 'a sparse file',
};

function textOf(bytes: Uint8Array): string {
  const zero = bytes.indexOf(0);
  return fromUtf8(zero < 0 ? bytes : bytes.subarray(0, zero));
}

/** Octal, or after a high bit, big-endian. */
function sizeOf(field: Uint8Array): number {
  if (field[0] === 0x80) return field.subarray(1).reduce((value, byte) => value * 256 + byte, 0);
  const digits = textOf(field).trim();
  return /^[0-7]*$/.test(digits) ? Number.parseInt(`0${digits}`, 8) : Number.NaN;
}

/** Each record is `LENGTH key=value` and an LF. */
function readPax(bytes: Uint8Array, attributes: Map<string, string>): void {
  for (let at = 0; at < bytes.length && bytes[at] !== 0; ) {
    const space = bytes.indexOf(SPACE, at);
    const end = at + Number(fromUtf8(bytes.subarray(at, space)));
    if (!(space > at && end > space && end <= bytes.length)) throw new Error('a pax header is damaged');
    const [, key, value] =
      /^(path|size|GNU\.sparse\.(?:name|size|major))=(.*)$/s.exec(fromUtf8(bytes.subarray(space + 1, end - 1))) ?? [];
    if (value) attributes.set(key, value);
    at = end;
  }
}

export async function* tarMembers(input: ChunkCursor): AsyncIterable<Member> {
  /** Of the current header. */
  let offset = 0;
  let left = 0;
  const fault = (cause: unknown): unknown => faultOf(`the tar entry at byte ${grouped(offset)}`, cause);
  /** The same each time, so that it is reported once. */
  let cut: unknown;
  const awaitData = async (): Promise<void> => {
    if (!(await input.fill(1))) throw (cut ??= fault(new Error(CUT_SHORT)));
  };
  async function* data(): AsyncIterable<Uint8Array> {
    while (left > 0) {
      await awaitData();
      const bytes = input.take(left);
      left -= bytes.length;
      yield bytes;
    }
  }
  try {
    const attributes = new Map<string, string>();
    // Without a block of zeros, the file may have been cut between two members.
    for (let ended = false; !ended || (await input.fill(1)); ) {
      if (ended && isZeros(await input.peek(TAR_BLOCK))) {
        offset += input.take(TAR_BLOCK).length;
        continue;
      }
      const header = (await readBytes(input, TAR_BLOCK)).slice();
      let length = TAR_BLOCK;
      ended = isZeros(header);
      if (!ended) {
        const type = String.fromCharCode(header[TYPE]);
        const isAttribute = 'xXLKg'.includes(type);
        const stated =
          isAttribute || !attributes.has('size') ? sizeOf(header.subarray(...SIZE)) : Number(attributes.get('size'));
        if (!isTarHeader(header) || !Number.isSafeInteger(stated) || stated < 0)
          throw new Error('its header is damaged');
        const size = WITHOUT_DATA.includes(type) ? 0 : stated;
        for (let more = type === 'S' && header[MAP_GOES_ON.header]; more; length += TAR_BLOCK) {
          more = (await readBytes(input, TAR_BLOCK))[MAP_GOES_ON.block];
        }
        left = size;
        if ('xXL'.includes(type)) {
          if (size > MOST_HEADER_BYTES) throw new Error('its header is too long');
          const bytes = await readBytes(input, size);
          if (type === 'L') attributes.set('path', textOf(bytes));
          else readPax(bytes, attributes);
          left = 0;
        } else if (!isAttribute) {
          const prefix = fromUtf8(header.subarray(...MAGIC)) === 'ustar\0' ? textOf(header.subarray(...PREFIX)) : '';
          const short = `${prefix && `${prefix}/`}${textOf(header.subarray(...NAME))}`;
          const path = attributes.get('GNU.sparse.name') ?? attributes.get('path') ?? short;
          const kind = KINDS[[...attributes.keys()].some((key) => key.startsWith('GNU')) ? 'S' : type];
          attributes.clear();
          const isFolder = NO_MEMBER.includes(type) || (path.endsWith('/') && size === 0);
          if (!isFolder) yield kind ? { path, kind } : { path, chunks: data() };
        }
        for await (const _ of data());
        const padding = (TAR_BLOCK - (size % TAR_BLOCK)) % TAR_BLOCK;
        await skipBytes(input, padding);
        length += size + padding;
      }
      offset += length;
    }
  } catch (cause) {
    throw fault(cause);
  }
}
