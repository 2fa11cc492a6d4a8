/** Decodes and scans: all of the shard, or the blocks that its grep index leaves. */

import { counted } from '../../base/figures';
import { OVERLAP } from '../grep-index/format';
import { allOf, anyOf, type Formula, formulaOf, formulaOfCapitals } from '../grep-index/formula';
import type { Task } from '../jobs/schedule';
import { type StoreStep, scanMicros } from '../plan/plan';
import { lowerCase, type Probe } from '../probes';
import type { Requirement } from '../regex/matcher';
import { MOST_GROWTH, requiredInAnyCase } from '../scan/case-folder';
import { type Found, type ProbeJob, scanProbes } from '../scan/probe-scan';
import type { MatchOptions } from '../scope';
import { bytesIn, outside, type ScanRange, within } from '../spans';
import { candidateRanges } from './candidates';
import { isExact, type ShardQuery } from './shard-query';

/** More probes than this take longer to hand to a thread than to scan for. */
const MOST_SHARED_PROBES = 20_000;

/** With k mismatches, one of k + 1 parts of a probe's start matches exactly. */
function requiredBy(
  { bytes, sets }: Probe,
  { mismatches = 0, ignoreCase }: MatchOptions,
  overlap: number,
): Requirement {
  if (sets || (ignoreCase && mismatches > 0)) return true;
  if (ignoreCase) return requiredInAnyCase(bytes, overlap);
  const start = lowerCase(bytes.subarray(0, overlap));
  const border = (part: number): number => Math.floor((part * start.length) / (mismatches + 1));
  return { any: Array.from({ length: mismatches + 1 }, (_, part) => start.subarray(border(part), border(part + 1))) };
}

/** What the block in which any of the probes starts to match must hold. */
export function formulaOfProbes(probes: readonly Probe[], options: MatchOptions, overlap = OVERLAP): Formula {
  const asItStands = (probe: Probe): Formula =>
    isExact(probe, options) && !options.ignoreCase ? formulaOfCapitals([probe.bytes.subarray(0, overlap)]) : true;
  return anyOf(probes.map((probe) => allOf([formulaOf(requiredBy(probe, options, overlap)), asItStands(probe)])));
}

async function rangesOf(query: ShardQuery, probes: readonly Probe[], step: StoreStep): Promise<ScanRange[]> {
  const { shard, options } = query;
  const shardEnd = shard.start + shard.length;
  if (step.way !== 'grep index') return [{ start: shard.start, end: shardEnd, limit: shardEnd }];
  let fits = true;
  const formulaFor = (overlap: number): Formula => {
    fits = probes.every(({ bytes }) => bytes.length * (options.ignoreCase ? MOST_GROWTH : 1) <= overlap);
    return formulaOfProbes(probes, options, overlap);
  };
  const ranges = await candidateRanges(query, formulaFor, false);
  // The end of a longer match may lie in a block that is no candidate.
  return fits ? ranges : ranges.map((range) => ({ ...range, limit: shardEnd }));
}

function tasksOf(
  query: ShardQuery,
  probes: readonly Probe[],
  step: StoreStep,
  ranges: ScanRange[],
  weight: ProbeJob['weight'],
): Task<Found>[] {
  const { corpus, number, shard, options, sizes, pace } = query;
  if (ranges.length === 0) return [];
  const { mismatches = 0, ignoreCase = false } = options;
  const job: ProbeJob = {
    type: 'probes',
    shard: number,
    ranges,
    weight,
    probes,
    mismatches,
    ignoreCase,
    sizes,
    deciding: query.deciding,
  };
  // Another thread would have to load an index that is the store.
  if (shard.storeIsIndex || probes.length > MOST_SHARED_PROBES) return [{ run: () => scanProbes(corpus, job, pace) }];
  return [{ job, micros: scanMicros(step, bytesIn(ranges), ranges.length) }];
}

export async function byScan(query: ShardQuery, probes: readonly Probe[], step: StoreStep): Promise<Task<Found>[]> {
  const ranges = outside(await rangesOf(query, probes, step), query.hidden);
  if (ranges.length > 0) query.note(() => `decodes and scans ${counted(bytesIn(ranges), 'byte')}`);
  return tasksOf(query, probes, step, ranges, query.counting ? 1 : 0);
}

/** Takes the matches in hidden documents off counts that were made of the whole shard. */
export async function lessHidden(query: ShardQuery, probes: readonly Probe[], step: StoreStep): Promise<Task<Found>[]> {
  if (query.hidden.length === 0 || probes.length === 0) return [];
  const { start, length } = query.shard;
  const ranges = within([{ start, end: start + length, limit: start + length }], query.hidden);
  query.note(() => `decodes and scans ${counted(bytesIn(ranges), 'byte')} of documents that do not count`);
  return tasksOf(query, probes, step, ranges, -1);
}
