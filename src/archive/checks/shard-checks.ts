/**
 * Holds all that is derived from a shard's text against that text. Searches trust these parts, and their checksums show
 * only that they are as they were written.
 */
import { countLineFeeds, isLower } from '../../base/bytes';
import { checkData } from '../../base/errors';
import type { Pace } from '../../base/pace';
import { separatorsIn } from '../../corpus/corpus';
import type { ShardCheck } from '../../indexes/index-kind';
import { INDEX_KINDS } from '../../indexes/kinds';
import { decodeLineCounts } from '../shards/line-counts';
import type { ShardedText } from '../shards/sharded-text';

function countOf(byte: number, text: Uint8Array): number {
  let count = 0;
  for (let at = text.indexOf(byte); at >= 0; at = text.indexOf(byte, at + 1)) count++;
  return count;
}

function hasLowerCase(text: Uint8Array): boolean {
  for (let at = 0; at < text.length; at++) if (isLower(text[at])) return true;
  return false;
}

/** The flags and the separator, and with those the borders of the documents. */
function checkLabel(text: ShardedText, number: number): ShardCheck {
  const shard = text.shards[number];
  const { separator, sequences } = shard;
  checkData(sequences || !shard.attached['case mask'], `shard ${number} has a case mask and no sequences`);
  return {
    async add(chunk, offset) {
      const ends = await separatorsIn(text, shard.start + offset, shard.start + offset + chunk.length);
      checkData(
        ends.every((at) => chunk[at] === separator),
        `the lengths of the documents do not fit the text of shard ${number}`,
      );
      const flagsFit =
        (shard.separatorInText || countOf(separator, chunk) === ends.length) &&
        (offset + chunk.length < shard.length || shard.continues === (ends.at(-1) !== chunk.length - 1)) &&
        !(sequences && hasLowerCase(chunk));
      checkData(flagsFit, `the flags of shard ${number} do not fit its text`);
    },
  };
}

async function checkLineCounts(text: ShardedText, number: number): Promise<ShardCheck | undefined> {
  const shard = text.shards[number];
  const record = shard.attached['line counts'];
  if (!record) return undefined;
  const { interval, before } = decodeLineCounts((await text.section(record)).meta, shard.length);
  let count = 0;
  return {
    add(chunk, offset) {
      for (let at = offset, end = offset + chunk.length; at < end; ) {
        const next = Math.floor(at / interval) + 1;
        const border = Math.min(next * interval, shard.length);
        count += countLineFeeds(chunk.subarray(at - offset, border - offset));
        checkData(border > end || count === before[next], `the line counts of shard ${number} do not fit its text`);
        at = border;
      }
    },
  };
}

/** Each gives nothing for a shard that lacks what it checks. */
export const SHARD_CHECKS: ((
  text: ShardedText,
  shard: number,
  pace: Pace,
) => ShardCheck | undefined | Promise<ShardCheck | undefined>)[] = [
  checkLabel,
  checkLineCounts,
  ...INDEX_KINDS.flatMap((kind) => kind.checkShard?.bind(kind) ?? []),
];
