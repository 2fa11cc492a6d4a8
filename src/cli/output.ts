/** Standard output and standard error: buffering, escaping, and the end of a pipe. */
import { fstatSync, statSync, writeSync } from 'node:fs';
import { shownSource } from '../archive/sources/byte-source';
import { codeOf, ioError } from '../node/files/io-error';

const BUFFER_BYTES = 64 * 1024;
const NAMED_ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\r': '\\r', '\n': '\\n' };
/** The reader of a pipe, of a socket, or of a pipe on Windows has gone. */
const READER_GONE = ['EPIPE', 'ECONNRESET', 'EOF'];

const buffer = Buffer.allocUnsafe(BUFFER_BYTES);
let used = 0;

function isNullDevice(device: bigint): boolean {
  return (
    process.platform !== 'win32' && statSync('/dev/null', { bigint: true, throwIfNoEntry: false })?.rdev === device
  );
}

/** Asks the descriptor first, since making `process.stdout` takes milliseconds. */
export function isTerminal(descriptor: 1 | 2): boolean {
  try {
    // After a plain stat of a pipe, Node 20 stops following links to packages, as pnpm makes them. One in bigints is safe.
    const stats = fstatSync(descriptor, { bigint: true });
    if (!stats.isCharacterDevice() || isNullDevice(stats.rdev)) return false;
    return Boolean(process[descriptor === 1 ? 'stdout' : 'stderr'].isTTY);
  } catch {
    return false;
  }
}

export const toTerminal = isTerminal(1);

function writeFully(bytes: Uint8Array): void {
  if (toTerminal) return void process.stdout.write(Buffer.from(bytes));
  for (let at = 0; at < bytes.length; ) {
    try {
      at += writeSync(1, bytes, at);
    } catch (error) {
      // The reader has all that it wants, as `head` does.
      if (READER_GONE.includes(codeOf(error) ?? '')) process.exit();
      if (codeOf(error) !== 'EAGAIN') throw ioError('standard output', error);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function flush(): void {
  const length = used;
  used = 0;
  if (length > 0) writeFully(buffer.subarray(0, length));
}

export function print(data: string | Uint8Array): void {
  const most = typeof data === 'string' ? 3 * data.length : data.length;
  if (used + most > BUFFER_BYTES) flush();
  if (most > BUFFER_BYTES) writeFully(typeof data === 'string' ? Buffer.from(data) : data);
  else if (typeof data === 'string') used += buffer.write(data, used);
  else {
    buffer.set(data, used);
    used += data.length;
  }
  if (toTerminal) flush();
}

/** Writes out control characters, which could drive a terminal. */
export function harmless(text: string): string {
  return text.replace(/\p{Cc}/gu, (c) => NAMED_ESCAPES[c] ?? `\\x${c.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** A field of tab-separated output. */
export function field(text: string): string {
  const escaped = text.replace(/[\\\t\r\n]/g, (c) => NAMED_ESCAPES[c]);
  return toTerminal ? harmless(escaped) : escaped;
}

/** As `field`, for bytes that need not be UTF-8. */
export function bytesField(bytes: Uint8Array): Uint8Array {
  const encoding = toTerminal ? 'utf8' : 'latin1';
  return Buffer.from(field(Buffer.from(bytes).toString(encoding)), encoding);
}

function toJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(/[\x7f-\x9f]/g, (c) => `\\u00${c.charCodeAt(0).toString(16)}`);
}

export function printJson(value: unknown): void {
  print(`${toJson(value, 2)}\n`);
}

/** Prints rows as they come, as lines or as one JSON array, and returns how many there were. */
export async function printRows<Row>(
  rows: AsyncIterable<Row> | Iterable<Row>,
  json: boolean | undefined,
  asLine: (row: Row) => void,
  asJson: (row: Row) => unknown = (row) => row,
): Promise<number> {
  let count = 0;
  for await (const row of rows) {
    if (json) print(`${count === 0 ? '[' : ','}\n${toJson(asJson(row))}`);
    else asLine(row);
    count++;
  }
  if (json) print(count === 0 ? '[]\n' : '\n]\n');
  return count;
}

let typedUrls: string[] = [];

/** From now on, messages show the URLs among these words without password and query. */
export function hideSecretsOf(words: readonly string[]): void {
  typedUrls = words.map((word) => word.replace(/^--[\w-]+=/, '')).filter((word) => /:\/\/.*[@?#]/s.test(word));
}

export function withoutSecrets(message: string): string {
  return typedUrls.reduce((text, url) => text.replaceAll(url, () => shownSource(url)), message);
}

const ignore = (): void => {};

/** A message that cannot be written is dropped. That is no reason to give up a build, or to change the exit code. */
export function printError(text: string, done?: () => void): void {
  process.stderr.off('error', ignore).on('error', ignore).write(text, done);
}

/** A line on standard error. On a terminal it replaces a progress bar. */
export function say(message: string): void {
  flush();
  printError(`${isTerminal(2) ? '\r\x1b[K' : ''}${harmless(withoutSecrets(message))}\n`);
}

export function warn(message: string): void {
  say(`lzindex: warning: ${message}`);
}
