/** What `auto` does: the extension decides, and where there is none, the start of the text, on good evidence. */
import { fromUtf8, toBytes, UTF8_MARK } from '../../base/bytes';
import { JsonScanner } from '../json/json-scanner';
import { extensionOf } from '../names';
import { isSpace } from '../text/ascii';
import { HEAD_BYTES } from '../text/plain-text';
import type { Format, InputOptions } from '../types';

const EXTENSIONS: readonly [Format, readonly string[]][] = [
  ['fasta', ['fa', 'fasta', 'fna', 'faa', 'ffn', 'frn', 'fas', 'fsa', 'mfa', 'mpfa', 'afa']],
  ['fastq', ['fq', 'fastq']],
  ['jsonl', ['jsonl', 'ndjson', 'jsonlines']],
];
const LETTERS = /^[A-Za-z*.?-]+$/;
/** No word is as long as this. */
const LONGER_THAN_WORDS = 30;

export function hasTextField({ textField }: InputOptions): boolean {
  return typeof textField === 'string' || (textField?.length ?? 0) > 0;
}

export function hasFields(options: InputOptions): boolean {
  return hasTextField(options) || options.idField !== undefined;
}

/** Undefined where the content has to decide. */
export function declaredFormat(name: string, options: InputOptions): Format | undefined {
  if (options.format !== undefined && options.format !== 'auto') return options.format;
  const extension = extensionOf(name);
  if (extension === '' || (extension === 'json' && hasTextField(options))) return undefined;
  return EXTENSIONS.find(([, known]) => known.includes(extension))?.[0] ?? 'files';
}

function firstCharacter(head: Uint8Array): string {
  return String.fromCharCode(head.find((byte) => !isSpace(byte) && !UTF8_MARK.includes(byte)) ?? 0);
}

/** `head` is the start of the text. With fields named, the user has said that it is JSON, and only the form is open. */
export function guessFormat(name: string, head: Uint8Array, options: InputOptions): Format {
  const first = firstCharacter(head);
  const isJson = extensionOf(name) === 'json' || (hasTextField(options) && (first === '[' || first === '{'));
  if (first === '{' && !head.includes(0) && isJsonl(head, hasFields(options))) return 'jsonl';
  return isJson ? 'json' : (mayBeSequences(head) && guessSequences(head)) || 'files';
}

/** If `expected`, one good record is enough, so that a broken one after it is reported. */
function isJsonl(head: Uint8Array, expected: boolean): boolean {
  const text = fromUtf8(head).trimStart();
  const lines = text.split('\n');
  if (head.length >= HEAD_BYTES) lines.pop();
  if (lines.length === 0) return /^\{\s*"/.test(text);
  const scanner = new JsonScanner();
  return lines.slice(0, expected ? 1 : undefined).every((line) => {
    const bytes = toBytes(line.trim());
    return bytes.length === 0 || scanner.scan(bytes, 0, bytes.length);
  });
}

/** A quick look. Scripts and Markdown start with a comment too, and are too many to look through. */
export function mayBeSequences(head: Uint8Array): boolean {
  const first = firstCharacter(head);
  return (
    ('>@;'.includes(first) || (first === '#' && /^[>@]/m.test(fromUtf8(head.subarray(0, 4096))))) && !head.includes(0)
  );
}

/** With `likely`, as where the extension suggests sequences, any letters after a header will do. */
export function guessSequences(head: Uint8Array, likely = false): 'fasta' | 'fastq' | undefined {
  const lines = fromUtf8(head)
    .split(/[\r\n]+/)
    .map((line) => line.trim());
  const body = lines.slice(lines.findIndex((line) => !/^([;#]|$)/.test(line))).filter((line) => line !== '');
  if (body[0]?.startsWith('>')) return isFasta(body, likely) ? 'fasta' : undefined;
  return body[0]?.startsWith('@') && isFastq(body, head.length < HEAD_BYTES) ? 'fastq' : undefined;
}

/** Mail and Markdown start with `>` too, and may go on with a word or two. So the other lines must look like sequence. */
function isFasta(lines: string[], likely: boolean): boolean {
  const rows = lines.filter((line) => !/^[>;#]/.test(line));
  if (rows.length === 0 || !rows.every((row) => LETTERS.test(row))) return false;
  const letters = rows.join('').replace(/[*.?-]/g, '');
  if (letters === '') return false;
  if (likely || letters.length >= LONGER_THAN_WORDS * rows.length) return true;
  const bases = letters.replace(/[^ACGTUN]/gi, '').length / letters.length;
  if (lines.some((line) => /^>\s/.test(line))) return bases >= 0.9 && letters.length >= LONGER_THAN_WORDS / 2;
  const isWord = /^[A-Z][a-z]+$/.test(letters);
  const isProtein = letters === letters.toUpperCase() && letters.length >= LONGER_THAN_WORDS / 2;
  return isProtein || (!isWord && bases >= (/^[ACGTURYSWKMBDHVN]+$/.test(letters) ? 0.5 : 0.9));
}

function isFastq(lines: string[], whole: boolean): boolean {
  const after = lines.slice(1).find((line) => !LETTERS.test(line));
  if (after === undefined) return !whole && isFasta(lines.slice(1), false);
  // A diff also starts with `@` and goes on with `+`.
  if (lines[0].startsWith('@@') || after[0] !== '+' || !(after === '+' || lines[0].startsWith(`@${after.slice(1)}`)))
    return false;
  const sequence = lines.slice(1, lines.indexOf(after));
  return sequence.length === 0 || isFasta(sequence, false);
}
