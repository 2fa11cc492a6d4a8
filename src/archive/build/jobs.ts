/** The heavy steps of a build. A job is plain data and its result depends on nothing else, so it can run anywhere. */

import { totalLength } from '../../base/bytes';
import { newerFormat } from '../../base/errors';
import { pack } from '../../codecs/pack/pack';
import type { BuiltSection, IndexSettings, ShardText } from '../../indexes/index-kind';
import { INDEX_KINDS, type IndexSection } from '../../indexes/kinds';
import type { DnaJob } from '../../stores/dna/encoder';
import type { CoderSettings, Level, OnShare, SectionData } from '../../stores/store';
import type { ShardJob } from '../../stores/text/encoder';

export type Job =
  | ({ type: 'text shard'; slice: number; slices: number } & ShardJob)
  | ({ type: 'dna shard' } & DnaJob)
  | { type: 'text part'; parts: readonly Uint8Array[]; settings: CoderSettings }
  | { type: 'index store'; text: Uint8Array; settings: IndexSettings }
  | ({ type: 'index'; section: IndexSection; settings: IndexSettings } & ShardText)
  | ({ type: 'pack'; level: Level } & SectionData);

/** Its fields and version are what the label lacks, as only the job could know them. */
export type JobResult = BuiltSection;

/** The bytes that a job works through. */
export function weightOf(job: Job): number {
  if (job.type === 'pack') return totalLength(job.pages);
  if (job.type === 'text part') return job.parts[job.parts.length - 1].length;
  return job.type === 'text shard' ? job.text.length / job.slices : job.text.length;
}

export async function runJob(job: Job, onShare?: OnShare): Promise<JobResult> {
  switch (job.type) {
    case 'text shard':
      return (await import('../../stores/text/encoder')).encodeShard(job, job.slice, job.slices, onShare);
    case 'text part':
      return (await import('../../stores/text/encoder')).encodePart(job.parts, job.settings, onShare);
    case 'dna shard':
      return (await import('../../stores/dna/encoder')).encodeDnaShard(job);
    case 'index store':
      return (await import('../../indexes/full-text/build')).buildIndexSection({ text: job.text, ...job.settings });
    case 'index': {
      const built = await INDEX_KINDS.find(({ section }) => section === job.section)?.build?.(job, job.settings);
      if (!built) throw newerFormat(`a job for a ${job.section}`);
      return built;
    }
    case 'pack':
      return { meta: job.meta, pages: job.pages.map((page) => (page.length > 0 ? pack(page, job.level) : page)) };
  }
}
