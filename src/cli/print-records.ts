/** Prints records as they stood in their files. */
import type { Contents } from '../archive/contents';
import { filesOfSample, recordChunks } from '../archive/records/records';
import type { DocumentInfo } from '../archive/types';
import { holdsAt, LINE_FEED, UTF8_MARK } from '../base/bytes';
import { print } from './output';

/** A record that ends its file may lack a line ending. If another follows, it gets one, so that the two stay apart. */
export async function printRecords(
  contents: Contents,
  documents: readonly DocumentInfo[],
  samples: readonly string[],
): Promise<void> {
  let lineIsOpen = false;
  const printOne = async (chunks: AsyncIterable<Uint8Array>, isLines: boolean): Promise<void> => {
    if (lineIsOpen) print('\n');
    let last: number[] = [];
    for await (const chunk of chunks) {
      const marked = isLines && last.length === 0 && holdsAt(chunk, 0, UTF8_MARK);
      print(marked ? chunk.subarray(UTF8_MARK.length) : chunk);
      last = [...last, ...chunk.subarray(-2)].slice(-2);
    }
    // In UTF-16LE a zero follows the line feed.
    lineIsOpen = isLines && last.length > 0 && last.findLast(Boolean) !== LINE_FEED;
  };
  for (const { number, format } of documents) await printOne(recordChunks(contents, number), format !== 'files');
  for (const sample of samples)
    for await (const chunks of filesOfSample(contents, sample)) await printOne(chunks, true);
}
