/** Files of patterns: one a line, FASTA or FASTQ. A file that seems to be something else gets a warning. */
import { countLineFeeds, fromUtf8 } from '../base/bytes';
import { ByteWriter } from '../coding/byte-stream';
import { decompressedName } from './names';
import { Reporter, WarningLog } from './reporter';
import { type Line, linesOf, readSideText } from './side-text';
import { FASTA_HEADER, FASTQ_HEADER, isSpace, SEMICOLON, SPACE } from './text/ascii';
import { firstInvalid } from './text/utf8';

export interface NamedPattern {
  name: string | undefined;
  pattern: Uint8Array;
}

export interface PatternFileOptions {
  /**
   * What is searched. A line that starts with `>` may well be a pattern for text, and can only be a header for
   * sequences, which is the default. With `lines`, each line is a pattern, whatever it starts with.
   */
  for?: 'sequences' | 'both' | 'text' | 'lines';
  memory?: number;
  onWarning?(message: string): void;
}

const FASTQ_PLUS = 0x2b;
/** A file is judged by so many of its lines, and so many bytes of each. */
const JUDGED = { lines: 100, bytes: 4096 };

/** Unwrapped FASTQ: four lines a read, the last as long as the second. */
function isFastq(lines: readonly Line[]): boolean {
  const fits = ({ bytes }: Line, i: number): boolean =>
    [bytes[0] === FASTQ_HEADER, true, bytes[0] === FASTQ_PLUS, bytes.length === lines[i - 2]?.bytes.length][i % 4];
  return lines.length > 0 && lines.length % 4 === 0 && lines.every(fits);
}

function isInFasta({ bytes }: Line): boolean {
  return bytes[0] !== SEMICOLON && !bytes.every(isSpace);
}

/** What stands under the headers, if the first line is one. */
function fastaContent(rows: readonly string[]): 'bases' | 'letters' | 'other' | undefined {
  const [first, ...rest] = rows.filter((row) => /^(?!;).*\S/s.test(row));
  if (!first?.startsWith('>')) return undefined;
  const body = rest.filter((row) => !row.startsWith('>'));
  const letters = body.join('').replace(/\s/g, '');
  const coded = /^[ACGTUNRYSWKMBDHV-]+$/i.test(letters);
  if (coded && letters.replace(/[^ACGTU]/gi, '').length > 0.7 * letters.replace(/N/gi, '').length) return 'bases';
  return body.length > 0 && body.every((row) => /^[a-z*.-]+$/i.test(row.trim())) ? 'letters' : 'other';
}

/** What the lines seem to be instead of patterns, and what to do about it. */
function otherFormat(rows: readonly string[]): [format: string, remedy: string] | undefined {
  const all = (form: RegExp, some = rows): boolean => some.length > 0 && some.every((row) => form.test(row));
  const extract = 'to search for one field, pipe it in, as with jq -r .text FILE | lzindex ... -f -';
  if (all(/^\s*\{\s*"[^"]*"\s*:/)) return ['JSONL', extract];
  if (/^\s*(\[\s*(\{\s*"|"[^"]*"\s*,)|\{\n\s*"[^"]*"\s*:)/.test(rows.slice(0, 3).join('\n'))) return ['JSON', extract];
  const intervals = rows.filter((row) => !/^(#|track\s|browser\s)/.test(row));
  if (all(/^[^\t]+\t\d+\t\d+(\t|$)/, intervals)) return ['BED', 'get --bed prints the text of its intervals'];
  if (all(/^[^\t,;]+[\t,;]([^\t,;]*[\t,;])*[ACGTUNRYSWKMBDHV]{12,}([\t,;]|$)/i, rows.slice(Number(rows.length > 1))))
    return ['a table', 'give only its column of sequences, or FASTA'];
  return undefined;
}

function nameOf(header: Uint8Array): string | undefined {
  return /[^\t-\r ]+/.exec(fromUtf8(header.subarray(1)))?.[0];
}

function fastaPatterns(records: readonly Line[], reporter: Reporter): NamedPattern[] {
  const patterns: NamedPattern[] = [];
  const letters = new ByteWriter();
  for (let at = 0; at < records.length; ) {
    const header = records[at++];
    for (; at < records.length && records[at].bytes[0] !== FASTA_HEADER; at++) {
      const { bytes: row, line } = records[at];
      if (row.includes(FASTA_HEADER)) throw reporter.error(line, 'a > inside a pattern: a header must start its line');
      for (const byte of row) if (byte > SPACE) letters.u8(byte);
    }
    if (letters.length === 0) throw reporter.error(header.line, 'this FASTA record has no pattern');
    patterns.push({ name: nameOf(header.bytes), pattern: letters.take() });
  }
  return patterns;
}

/** A line of only spaces is a pattern too. In FASTA, one that starts with `;` is a comment. */
export async function parsePatterns(
  bytes: Uint8Array,
  label: string,
  options: PatternFileOptions = {},
): Promise<NamedPattern[]> {
  const { for: searched = 'sequences' } = options;
  const reporter = new Reporter(label, new WarningLog(options.onWarning));
  const text = await readSideText(bytes, reporter, options.memory);
  // A pattern may be any bytes, but a file that Windows saved in a code page would find nothing in UTF-8.
  const invalid = firstInvalid(text);
  if (invalid >= 0) {
    const problem = 'this is not UTF-8, and is searched for as bytes; to find text, save the file as UTF-8';
    reporter.warnOnce('not UTF-8', problem, 1 + countLineFeeds(text.subarray(0, invalid)));
  }
  const lines = [...linesOf(text, false)];
  const fastq = isFastq(lines);
  if (fastq && searched !== 'lines') {
    return lines.flatMap((line, i) => (i % 4 === 1 ? [{ name: nameOf(lines[i - 1].bytes), pattern: line.bytes }] : []));
  }
  const rows = lines.slice(0, JUDGED.lines).map((line) => fromUtf8(line.bytes.subarray(0, JUDGED.bytes)));
  const content = fastaContent(rows);
  const named = /\.(fa|fas|fasta|fna|faa|ffn|fsa)$/i.test(decompressedName(label));
  const certain = content === 'bases' || (content && named);
  const fasta = { sequences: content, both: certain || content === 'letters', text: certain, lines: false }[searched];
  if (fasta) return fastaPatterns(lines.filter(isInFasta), reporter);

  const asSequences = searched === 'lines' ? 'count and locate read it as such, without -E' : 'name it *.fa if it is';
  const alternates = rows.length > 1 && rows.every((row, i) => /^>\S/.test(row) === (i % 2 === 0));
  const other =
    fastq || certain || content === 'letters' || alternates
      ? [fastq ? 'FASTQ' : 'FASTA', asSequences]
      : otherFormat(rows);
  if (other)
    options.onWarning?.(
      `${label}: this looks like ${other[0]}, but each whole line is taken as a pattern; ${other[1]}`,
    );
  if (lines.length === 0) options.onWarning?.(`${label}: it holds no patterns`);
  return lines.map((line) => ({ name: undefined, pattern: line.bytes }));
}
