/** Turns full shards into planned sections, and grows the references as it goes: the sequential step of a build. */

import { checkNotAborted } from '../../base/errors';
import { crc32 } from '../../coding/checksum';
import { INDEX_KINDS } from '../../indexes/kinds';
import { labelOf } from '../container/kinds';
import type { Contents } from '../contents';
import { takeCaseMask } from '../shards/case-mask';
import { type Coder, shardFields } from '../shards/catalog';
import { encodeLineCounts, LINE_INTERVAL } from '../shards/line-counts';
import type { PlannedSection } from './planned-section';
import type { Settings } from './settings';
import type { FullShard } from './shard-cutter';
import { type Survey, surveyShard } from './shard-survey';
import type { InputSizes, StorePlanner } from './store-planner';

function hasLongDocument({ text, separators }: FullShard, interval: number): boolean {
  const ends = (i: number): number => (i < 0 ? -1 : (separators[i] ?? text.length));
  for (let i = 0; i <= separators.length; i++) if (ends(i) - ends(i - 1) > interval) return true;
  return false;
}

export class ShardPlanner {
  private readonly stores: Partial<Record<Coder, StorePlanner>> = {};

  constructor(
    private readonly settings: Settings,
    private readonly input: InputSizes,
    /** The archive that is added to. */
    private readonly existing: Contents | undefined,
  ) {}

  /** Adds text that the user gave to the reference of the coder that suits it. */
  async seed(shard: FullShard): Promise<PlannedSection[]> {
    const { coder } = this.prepare(shard);
    return (await this.storeOf(coder)).seed(shard.text);
  }

  async plan(shard: FullShard): Promise<PlannedSection[]> {
    const { method, level, indexing: settings, blockSize } = this.settings;
    const interval = blockSize ?? LINE_INTERVAL;
    const { text, separators, sequences } = shard;
    const { coder, separator, separatorInText, lineFeeds, mask } = this.prepare(shard);
    const { length } = text;
    const continues = separators.at(-1) !== length - 1;
    const traits = { length, separator, sequences, separatorInText, continues, checksum: crc32(text) };
    const planned: PlannedSection[] =
      method === 'rlz'
        ? await (await this.storeOf(coder)).plan(shard, traits)
        : [
            {
              // The job fills in the method.
              label: labelOf('index store', { ...shardFields(traits), method: 0, methodVersion: 0 }),
              work: { type: 'index store', text, settings },
            },
          ];
    if (mask) planned.push({ label: labelOf('case mask', {}), work: { type: 'pack', level, ...mask } });
    if (!sequences && hasLongDocument(shard, interval)) {
      planned.push({ label: labelOf('line counts', {}), work: encodeLineCounts(lineFeeds, interval) });
    }
    const covered = planned.some((section) => section.covered);
    for (const kind of INDEX_KINDS) {
      const { section } = kind;
      const work = kind.plan?.({ text, separators, coder, covered }, settings);
      if (!work) continue;
      planned.push({
        label: labelOf(section, {}),
        work: work === 'job' ? { type: 'index', section, text, separators, settings } : work,
      });
    }
    return planned;
  }

  /** Brings the text into the form in which it is stored. */
  private prepare({ text, separators, sequences }: FullShard): Survey & { mask?: ReturnType<typeof takeCaseMask> } {
    const { blockSize, signal } = this.settings;
    checkNotAborted(signal);
    const survey = surveyShard(text, separators.length, sequences, blockSize ?? LINE_INTERVAL);
    if (survey.separator !== 0) for (const at of separators) text[at] = survey.separator;
    return sequences && survey.hasLowerCase ? { ...survey, mask: takeCaseMask(text, blockSize) } : survey;
  }

  private async storeOf(coder: Coder): Promise<StorePlanner> {
    const { settings, existing } = this;
    const entry = existing?.text.references.findLast((reference) => reference.coder === coder);
    const latest = existing && entry && { container: existing.container, entry };
    this.stores[coder] ??=
      coder === 'dna'
        ? new (await import('./dna-planner')).DnaShardPlanner(settings, latest, this.input)
        : new (await import('./text-planner')).TextShardPlanner(settings, latest);
    return this.stores[coder];
  }
}
