/**
 * A build is a sequence of planned sections: each is a label, and the section's contents or the job that makes them.
 *
 * The sequence depends only on the input and the options. Whoever takes it may run the jobs in any order and
 * anywhere, and gets the same archive.
 */
import type { SectionData } from '../../stores/store';
import type { Label } from '../container/kinds';
import type { Job, JobResult } from './jobs';

export interface PlannedSection {
  label: Label;
  work: SectionData | Job;
  /** The job may be cut into slices, and no further shard is there to keep other threads busy. */
  spread?: boolean;
  /** How many shards' jobs fit in memory beside what the planner now holds. */
  mostAtOnce?: number;
  /** The section is a store that the index of its reference will cover. */
  covered?: boolean;
}

export interface SectionSink {
  /** A buffer for a shard's text, which jobs may be able to read without a copy. */
  allocate(length: number): Uint8Array;
  /** Resolves when there is room for more. `onDone` is called once the jobs' buffers are needed no longer. */
  put(planned: PlannedSection[], onDone?: () => void): Promise<void>;
}

export function isJob(work: SectionData | Job): work is Job {
  return 'type' in work;
}

/** The planned label, with what only the job could know. */
export function finalLabel(label: Label, { fields, version = label.version }: JobResult): Label {
  return { ...label, version, fields: { ...label.fields, ...fields } } as Label;
}
