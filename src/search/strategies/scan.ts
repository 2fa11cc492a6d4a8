/** Decodes and scans all of the shard. It serves every query. */
import type { Strategy } from './strategy';

export const scan: Strategy = {
  name: 'scan',
  estimate: (query, visit) => visit.scanMicros(query, visit.shard.length - visit.hiddenBytes),
  run: (query, visit) => visit.scan(query, [visit.whole]),
};
