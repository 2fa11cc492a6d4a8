/** Chooses a file's encoding and format, and warns of all that may keep a search from finding what it holds. */
import { LINE_FEED } from '../../base/bytes';
import type { Reporter } from '../reporter';
import { CARRIAGE_RETURN } from '../text/ascii';
import { detectEncoding, type Encoding, isUtf8Text, unmarkedUtf16 } from '../text/encodings';
import type { PlainText } from '../text/plain-text';
import type { Format, InputOptions } from '../types';
import { declaredFormat, guessFormat, hasFields } from './detect-format';
import { packedContent, unreadSequences } from './hidden-content';
import { NOT_UTF8, type TextPlan } from './read-text';

const WITH_FIELDS: readonly Format[] = ['jsonl', 'json', 'parquet'];
const HIDDEN = 'files whose content a search cannot see';

/** `mayGuess` is false once a guess has failed. */
export async function planText(
  text: PlainText,
  options: InputOptions,
  encoding: Encoding | undefined,
  reporter: Reporter,
  mayGuess: boolean,
): Promise<Omit<TextPlan, 'survivesCut'>> {
  const declared = declaredFormat(text.name, options);
  const isBinary = declared === 'warc' || declared === 'parquet';
  const packed = packedContent(text.head, text.name);
  const found = isBinary || text.compression ? undefined : detectEncoding(text.head, encoding);
  if (found && !found.marked && !found.decode && isUtf8Text(text.head)) {
    const problem = `it is read as ${found.name}, but looks like UTF-8; if it is, add it without --encoding`;
    reporter.warnOfEach('files that fit two encodings', problem);
  }
  if (found) await text.transcode(found);
  const { head, name, transcoder } = text;
  const format = declared ?? (mayGuess ? guessFormat(name, head, options) : 'files');
  const guessed = declared === undefined && format !== 'files' && !(hasFields(options) && WITH_FIELDS.includes(format));
  const utf16 = transcoder || isBinary ? undefined : unmarkedUtf16(head);

  if (packed && !packed.includes(`--format ${format}`)) reporter.hint = packed;
  else if (utf16) reporter.hint = `it looks like UTF-16, which needs --encoding ${utf16}`;
  else if (transcoder && !transcoder.encoding.marked && !transcoder.isUtf8)
    reporter.hint = `is ${transcoder.encoding.name} the right --encoding?`;

  if (guessed) {
    const problem = `read as ${format.toUpperCase()}, going by its content; --format ${format} or --format files settles it`;
    reporter.warnOfEach('files whose format was guessed', problem);
  }
  if (format === 'files' || format === 'lines') {
    const hidden = packed ?? (options.format === format || !mayGuess ? undefined : unreadSequences(head, name));
    if (hidden) reporter.warnOfEach(HIDDEN, `a search may miss what it holds, as ${hidden}`);
    if (utf16) reporter.warnOnce(NOT_UTF8, `this looks like UTF-16; to search it as text, use --encoding ${utf16}`);
  }
  if (hasFields(options) && !WITH_FIELDS.includes(format)) {
    const problem = `read as ${format}, which has no use for --text-field or --id-field; they need --format jsonl, json or parquet`;
    reporter.warnOnce('fields', problem);
  }
  if (isBinary && encoding) reporter.warnOnce('encoding', `read as ${format}, which has no use for --encoding`);
  if ((format === 'lines' || format === 'jsonl') && head.includes(CARRIAGE_RETURN) && !head.includes(LINE_FEED)) {
    const problem = "its lines seem to end with CR alone, but only LF ends a line; tr '\\r' '\\n' converts them";
    reporter.hint ??= problem;
    reporter.warnOnce('line endings', problem);
  }
  // Zero bytes mark a binary file, which has no encoding to warn of.
  const checksUtf8 = !encoding && !transcoder && !packed && reporter.wants(NOT_UTF8) && !head.includes(0);
  return { format, guessed, checksUtf8 };
}
