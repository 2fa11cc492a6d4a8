/** Reads many spans of the text so that no block is fetched or decoded twice, whatever the cache holds. */
import { MIB } from '../base/bytes';
import { checkNotAborted } from '../base/errors';
import type { Span } from '../corpus/corpus';
import { BLOCK_BYTES } from '../stores/store';
import type { ShardedText } from './shards/sharded-text';
import type { TaskOptions } from './types';

/** Spans that are this near may share a block, and are read as one. */
const JOINED_GAP = BLOCK_BYTES;
const LONGEST_JOINED = 8 * MIB;
/** Reads that are under way together can share requests to a remote source. */
const AT_ONCE = 64;

/** One span, of which a long one is read in pieces if there is a signal to stop it. */
export function readUntil(text: ShardedText, { start, end }: Span, signal?: AbortSignal): Promise<Uint8Array> {
  return signal && end - start > LONGEST_JOINED
    ? readInPieces(text, start, end, signal)
    : text.readOriginal(start, end);
}

async function readInPieces(text: ShardedText, start: number, end: number, signal: AbortSignal): Promise<Uint8Array> {
  const bytes = new Uint8Array(end - start);
  for (let at = start, stop = start; at < end; at = stop) {
    checkNotAborted(signal);
    stop = Math.min(end, at - (at % LONGEST_JOINED) + LONGEST_JOINED);
    bytes.set(await text.readOriginal(at, stop), at - start);
  }
  return bytes;
}

export async function readMany(text: ShardedText, spans: readonly Span[], options: TaskOptions): Promise<Uint8Array[]> {
  const groups: (Span & { members: number[] })[] = [];
  for (const i of [...spans.keys()].sort((a, b) => spans[a].start - spans[b].start)) {
    const { start, end } = spans[i];
    const group = groups.at(-1);
    if (group && start < group.end + JOINED_GAP && group.end - group.start < LONGEST_JOINED) {
      group.end = Math.max(group.end, end);
      group.members.push(i);
    } else groups.push({ start, end, members: [i] });
  }
  const results = new Array<Uint8Array>(spans.length);
  let done = 0;
  for (let from = 0, to = 0; from < groups.length; from = to) {
    checkNotAborted(options.signal);
    // Staying within one shard's length keeps few shards open.
    const limit = groups[from].start + 8 * LONGEST_JOINED;
    while (to < groups.length && to - from < AT_ONCE && groups[to].start < limit) to++;
    await Promise.all(
      groups.slice(from, to).map(async ({ start, end, members }) => {
        const bytes = await readUntil(text, { start, end }, options.signal);
        for (const i of members) {
          results[i] = members.length === 1 ? bytes : bytes.slice(spans[i].start - start, spans[i].end - start);
        }
        done += members.length;
      }),
    );
    options.onProgress?.({ done, total: spans.length });
  }
  return results;
}
