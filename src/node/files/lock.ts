/**
 * Lets one process at a time write an archive.
 *
 * A contender puts a claim with a name of its own into the folder `ARCHIVE.lock`, and holds the lock if it then
 * sees no other living claim; if it sees one, it withdraws and tries again. As no name is ever used twice, anyone
 * may remove a dead claim without a race. Death is read off the process itself, not off a timer, which a long
 * computation could starve. Only claims from other hosts expire by age.
 */
import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmdirSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { checkNotAborted, LzindexError, orElse } from '../../base/errors';
import type { OptionKeys } from '../../base/options';
import { crc32 } from '../../coding/checksum';
import { undoAtExit } from './cleanup';
import { codeOf, ioError, tryToSetMode } from './io-error';

const FOREIGN_EXPIRY_MILLISECONDS = 10 * 60_000;
const HEARTBEAT_MILLISECONDS = 20_000;
const CLAIM = /^([0-9a-f]+)-(\d+)-(\d+)-[0-9a-f]+$/;

export interface LockOptions {
  /** How many seconds to wait for another writer of the same archive. Default 30. */
  wait?: number;
  onWarning?: (message: string) => void;
  signal?: AbortSignal;
}

export const LOCK_OPTIONS: OptionKeys<LockOptions> = { wait: true, onWarning: true, signal: true };

export interface Lock {
  /** Throws if the lock was taken away. */
  check(): void;
  release(): void;
}

/** Processes that agree on this can see each other. */
function hostId(): string {
  const namespace = orElse(() => readlinkSync('/proc/self/ns/pid'), '');
  return crc32(Buffer.from(hostname() + namespace)).toString(16);
}

/** When a process began, where the system tells: it sets the process apart from a later one of the same number. */
function birthOf(pid: number): string {
  const stat = orElse(() => readFileSync(`/proc/${pid}/stat`, 'latin1'), '');
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields[0] === 'Z' ? 'ended' : (fields[19] ?? '0');
}

function isAlive(folder: string, claim: string): boolean {
  const [, host, pid, birth] = CLAIM.exec(claim) ?? [];
  if (host !== hostId()) {
    return orElse(() => Date.now() - statSync(join(folder, claim)).mtimeMs < FOREIGN_EXPIRY_MILLISECONDS, false);
  }
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (codeOf(error) === 'ESRCH') return false;
  }
  return ['0', birth].includes(birthOf(Number(pid)));
}

/** Makes the claim, and returns a living rival if there is one. */
function contend(folder: string, claim: string): string | undefined {
  for (;;) {
    try {
      mkdirSync(folder);
      // Other users who may write beside the archive must be able to contend too.
      tryToSetMode(() => chmodSync(folder, statSync(dirname(folder)).mode & 0o2777));
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    try {
      writeFileSync(join(folder, claim), '');
      break;
    } catch (error) {
      // The last holder has just removed the folder.
      if (codeOf(error) !== 'ENOENT' || !orElse(() => !readlinkSync(folder), true)) throw error;
    }
  }
  return readdirSync(folder).find((other) => {
    if (other === claim || !CLAIM.test(other)) return false;
    if (isAlive(folder, other)) return true;
    rmSync(join(folder, other), { force: true });
    return false;
  });
}

export async function lockArchive(path: string, label: string, options: LockOptions): Promise<Lock> {
  const { wait = 30, onWarning, signal } = options;
  const folder = `${path}.lock`;
  for (let tries = 0, deadline = Date.now() + 1000 * wait; ; tries++) {
    const claim = `${hostId()}-${process.pid}-${birthOf(process.pid)}-${randomBytes(6).toString('hex')}`;
    const file = join(folder, claim);
    let heartbeat: NodeJS.Timeout | undefined;
    const release = undoAtExit(() => {
      clearInterval(heartbeat);
      rmSync(file, { force: true });
      rmdirSync(folder);
    });
    let rival: string | undefined;
    try {
      rival = contend(folder, claim);
    } catch (cause) {
      release();
      throw ioError(['EEXIST', 'ENOTDIR'].includes(codeOf(cause) ?? '') && existsSync(folder) ? folder : label, cause);
    }
    if (!rival) {
      const touch = (): void => orElse(() => utimesSync(file, new Date(), new Date()), undefined);
      heartbeat = setInterval(touch, HEARTBEAT_MILLISECONDS).unref();
      const check = (): void => {
        if (!existsSync(file))
          throw new LzindexError('LOCKED', `${label}: its lock was removed, so nothing was changed`);
      };
      return { check, release };
    }
    release();
    const holder = `process ${rival.split('-')[1]}${rival.startsWith(`${hostId()}-`) ? '' : ' on another host'}`;
    if (Date.now() >= deadline) {
      throw new LzindexError(
        'LOCKED',
        `${label}: ${holder} is writing it (the lock is ${label}.lock): try again later`,
      );
    }
    if (tries === 10) onWarning?.(`${label}: waiting for ${holder}, which is writing it`);
    await pause(20 + 80 * Math.random());
    checkNotAborted(signal);
  }
}
