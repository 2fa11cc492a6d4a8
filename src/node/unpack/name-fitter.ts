/** Turns stored names into relative paths that stay inside a folder, and that its file system takes. */
import { randomBytes } from 'node:crypto';
import { closeSync, mkdirSync, openSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { hashName, withCopy } from '../../archive/names/name-hash';
import { undoAtExit } from '../files/cleanup';

const LONGEST_SEGMENT_BYTES = 255;
/** Leaves room for `~` and a number. */
const LONGEST_STEM_BYTES = 244;
/** What the system's calls take. Node reaches past the 260 characters of Windows by itself. */
const LONGEST_PATH_BYTES =
  ({ linux: 4095, android: 4095, win32: 32000 } as Record<string, number>)[process.platform] ?? 1023;
/** Leaves room for a folder that is named by a hash, a file's name, and suffixes. */
const END_OF_PATH_BYTES = 300;
/** What NTFS, FAT and SMB shares may refuse or alter, whichever system has mounted them. */
const RESERVED_CHARACTERS = /[<>:"|?*\\\p{Cc}]|[. ]$/gu;
const DEVICE_NAME = /^(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)/iu;

function shortened(segment: string, room: number): string {
  if (Buffer.byteLength(segment) <= room) return segment;
  const start = Buffer.from(segment).subarray(0, LONGEST_STEM_BYTES - 16);
  return `${start.toString().replace(/\ufffd$/, '')}-${hashName(segment).toString(16)}`;
}

export function temporaryName(): string {
  return `.lzindex-${randomBytes(6).toString('hex')}`;
}

const TEMPORARY_NAME_BYTES = 21;

/** Keeps the first folders, and replaces the rest by one that is named by their hash. So neighbours stay together. */
function withinLongestPath(root: string, folders: string[], file: string): string[] {
  const lengthOf = (...segments: string[]): number => Buffer.byteLength(join(root, ...segments));
  const last = Math.max(Buffer.byteLength(file), TEMPORARY_NAME_BYTES);
  if (folders.length === 0 || lengthOf(folders.join('/')) + 1 + last <= LONGEST_PATH_BYTES) return folders;
  let room = LONGEST_PATH_BYTES - END_OF_PATH_BYTES - lengthOf();
  const kept = folders.filter((folder) => (room -= 1 + Buffer.byteLength(folder)) >= 0);
  return [...kept, `_${hashName(folders.slice(kept.length).join('/')).toString(16)}`];
}

/** The segment itself for copy 1, and after that `segment~2`, `segment~3` and so on. */
export function nameOfCopy(segment: string, copy: number): string {
  return copy > 1 ? withCopy(shortened(segment, LONGEST_STEM_BYTES), copy) : segment;
}

export class NameFitter {
  private readonly verdicts = new Map<string, boolean>();

  constructor(private readonly root: string) {}

  /** The folders, then the file's own name. */
  segmentsOf(name: string): string[] {
    const segments = name.split(process.platform === 'win32' ? /[\\/]/ : '/');
    const folders = segments.filter((one) => !['', '.', '..'].includes(one)).map((one) => this.fit(one));
    const file = folders.pop() ?? '_';
    return [...withinLongestPath(this.root, folders, file), file];
  }

  private fit(segment: string): string {
    const fit = segment.replace(RESERVED_CHARACTERS, (character, at) =>
      this.takes(at === segment.length - 1 ? `a${character}` : `a${character}a`) ? character : '_',
    );
    const device = DEVICE_NAME.exec(fit)?.[0];
    const sample = device?.endsWith('.') ? `${device}a` : device;
    return shortened(sample && !this.takes(sample.toLowerCase()) ? `_${fit}` : fit, LONGEST_SEGMENT_BYTES);
  }

  private takes(name: string): boolean {
    // On Windows, Node can make files of reserved names, which most other programs then cannot open or delete.
    if (process.platform === 'win32') return false;
    if (!this.verdicts.has(name)) this.verdicts.set(name, this.isListedAsMade(name));
    return this.verdicts.get(name) as boolean;
  }

  /** Tries the name in an empty folder. */
  private isListedAsMade(name: string): boolean {
    const folder = join(this.root, temporaryName());
    try {
      mkdirSync(folder);
    } catch {
      // The root is read-only, though a folder below it need not be. Writing the file itself will tell.
      return !name.includes('\0');
    }
    const remove = undoAtExit(() => rmSync(folder, { recursive: true, force: true }));
    try {
      closeSync(openSync(join(folder, 'trial'), 'wx'));
      renameSync(join(folder, 'trial'), join(folder, name));
      return readdirSync(folder).includes(name);
    } catch {
      return false;
    } finally {
      remove();
    }
  }
}
