/** Plans the shards of the text store, and keeps the parts of their reference. */

import { EMPTY } from '../../base/bytes';
import { standsAlone, TEXT_VERSION } from '../../stores/text/encoder';
import { TextPlanner } from '../../stores/text/planner';
import { labelOf } from '../container/kinds';
import { type ShardTraits, shardFields } from '../shards/catalog';
import { openReference } from '../shards/sharded-text';
import type { PlannedSection } from './planned-section';
import type { Settings } from './settings';
import type { FullShard } from './shard-cutter';
import type { EarlierReference, StorePlanner } from './store-planner';

export class TextShardPlanner implements StorePlanner {
  private planner: TextPlanner | undefined;
  private parts: Uint8Array[] = [];

  constructor(
    private readonly settings: Settings,
    private readonly latest: EarlierReference | undefined,
  ) {}

  async seed(text: Uint8Array): Promise<PlannedSection[]> {
    return this.grow((await this.start()).seed(text), true);
  }

  async plan({ text, last }: FullShard, traits: ShardTraits): Promise<PlannedSection[]> {
    const settings = this.settings.coders.text;
    const job = { type: 'text shard', text, settings, slice: 0, slices: 1 } as const;
    const labelWith = (parts: number) => labelOf('text store', { ...shardFields(traits), parts }, TEXT_VERSION);
    if (!this.planner && standsAlone(text.length, settings)) {
      return [{ label: labelWith(0), work: { ...job, parts: [] } }];
    }
    const { restart, core = EMPTY, part } = (await this.start()).plan(text, last);
    if (restart) this.parts = [];
    const grown = [core, part].flatMap((each) => this.grow(each, false));
    const { parts } = this;
    const spread = last || settings.level === 'best';
    return [...grown, { label: labelWith(parts.length), work: { ...job, parts }, spread }];
  }

  private grow(part: Uint8Array, given: boolean): PlannedSection[] {
    if (part.length === 0) return [];
    const parts = (this.parts = [...this.parts, part]);
    const fields = { part: parts.length - 1, length: part.length, given: Number(given) };
    const label = labelOf('text reference', fields, TEXT_VERSION);
    return [{ label, work: { type: 'text part', parts, settings: this.settings.coders.text } }];
  }

  private async start(): Promise<TextPlanner> {
    if (this.planner) return this.planner;
    const settings = this.settings.coders.text;
    const { latest } = this;
    if (latest && latest.entry.bytes > settings.referenceLimit) {
      this.settings.onWarning("the archive's reference does not fit in this memory budget, so a new one is begun");
    } else if (latest) this.parts = await (await openReference(latest.container, latest.entry)).parts();
    this.planner = new TextPlanner(settings, this.parts);
    return this.planner;
  }
}
