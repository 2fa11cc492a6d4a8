/** All the ways to search a shard. */
import { Anchors } from './anchors';
import { Differences } from './differences';
import { indexLookUp } from './index-look-up';
import { indexNextBytes } from './index-next-bytes';
import { phrases } from './phrases';
import { scan } from './scan';
import { seeds } from './seeds';
import type { Strategy } from './strategy';
import { Trigrams } from './trigrams';

/** For one query. */
export function makeStrategies(): Strategy[] {
  const finders = [phrases, new Differences(), indexLookUp];
  return [scan, new Trigrams(), ...finders, seeds, new Anchors(finders), indexNextBytes];
}
