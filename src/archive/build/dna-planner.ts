/** Plans the shards of the genome store, and says so when its reference needs a larger memory budget. */
import { EMPTY, MIB } from '../../base/bytes';
import { LzindexError } from '../../base/errors';
import { grouped } from '../../base/figures';
import { storedParts } from '../../corpus/corpus';
import { WINDOW_BASES } from '../../indexes/minimizer/kernel/layout';
import { encodePart, StoredCells } from '../../stores/dna/cells';
import { EXCERPT_VERSION } from '../../stores/dna/format';
import { type DnaPlan, DnaPlanner } from '../../stores/dna/planner';
import { BASES_PER_BYTE } from '../../stores/dna/read-kernel/layout';
import { labelOf } from '../container/kinds';
import { type ShardTraits, shardFields } from '../shards/catalog';
import type { PlannedSection } from './planned-section';
import type { Settings } from './settings';
import type { FullShard } from './shard-cutter';
import type { EarlierReference, InputSizes, StorePlanner } from './store-planner';

/** A shard is stored alone if an archive's reference is larger than this and has so many bases for each of its own. */
const NOT_WORTH_READING = { bytes: 8 * MIB, basesPerBase: 1024 };
/** More new bases than a microbe has, with this share of a shard new, are taken for the start of a large genome. */
const LARGE_GENOME = { bases: 2 ** 24, share: 0.9 };
/**
 * The collection's index takes about 0.5 bytes for each position that is new or lies just before a difference, and an
 * FM-index 0.36 for every position. Up to this share of such positions the first is much the smaller.
 */
const MOST_INDEXED_SHARE = 1 / 3;

export class DnaShardPlanner implements StorePlanner {
  private planner: DnaPlanner | undefined;
  private partCount = 0;
  private textBytes = 0;
  private newBases = 0;
  private warned = false;

  constructor(
    private readonly settings: Settings,
    private readonly latest: EarlierReference | undefined,
    private readonly input: InputSizes,
  ) {}

  async seed(text: Uint8Array): Promise<PlannedSection[]> {
    const planner = await this.start();
    const part = await planner.seed(text);
    if (part) return this.grow(planner, part, true);
    const problem = `the reference has more than the ${grouped(planner.mostBases)} bases that fit in this memory budget`;
    throw new LzindexError('LIMIT', problem + this.adviceFor(2 * planner.mostBases));
  }

  async plan({ text }: FullShard, traits: ShardTraits): Promise<PlannedSection[]> {
    const { index, indexing, coders } = this.settings;
    const job = { type: 'dna shard', text, separator: traits.separator, settings: coders.dna } as const;
    if (this.standsAlone(text.length)) {
      const label = labelOf('dna store', { ...shardFields(traits), parts: 0 });
      return [{ label, work: { ...job, parts: [EMPTY], excerpt: undefined, hints: EMPTY } }];
    }
    const planner = await this.start();
    const plan = await planner.plan(text);
    const { bases, excerpt, hints } = plan;
    this.watchBudget(planner, plan, text.length);
    if (plan.restart) this.partCount = 0;
    const grown = this.grow(planner, plan.part, false);
    const toIndex = text.length - plan.foundBases + WINDOW_BASES * plan.foundDifferences;
    const asksForFm = indexing.sampling !== undefined || indexing.compact !== undefined;
    const covered = index && !asksForFm && !traits.separatorInText && toIndex <= MOST_INDEXED_SHARE * text.length;
    const fields = { ...shardFields({ ...traits, covered }), parts: this.partCount };
    const store: PlannedSection = {
      label: labelOf('dna store', fields, excerpt ? EXCERPT_VERSION : 1),
      work: { ...job, parts: [bases], excerpt, hints },
      covered,
      mostAtOnce: this.settings.dnaJobsBeside(planner.bytesHeld, index && !covered),
    };
    return [...grown, store];
  }

  private standsAlone(length: number): boolean {
    const bytes = this.planner ? 0 : (this.latest?.entry.bytes ?? 0);
    return bytes > NOT_WORTH_READING.bytes && bytes * BASES_PER_BYTE > length * NOT_WORTH_READING.basesPerBase;
  }

  private grow(planner: DnaPlanner, part: Uint8Array, given: boolean): PlannedSection[] {
    if (part.length === 0) return [];
    const label = labelOf('dna reference', { part: this.partCount++, length: part.length, given: Number(given) });
    return [{ label, work: encodePart(part, planner.length - part.length) }];
  }

  private async start(): Promise<DnaPlanner> {
    if (this.planner) return this.planner;
    const { latest } = this;
    const planner = new DnaPlanner(this.settings.coders.dna);
    if (latest && latest.entry.bytes * BASES_PER_BYTE > planner.mostBases) {
      const problem = "the archive's reference does not fit in this memory budget, so a new one is begun";
      this.warn(problem, latest.entry.bytes * BASES_PER_BYTE);
    } else if (latest) {
      await planner.load(new StoredCells(storedParts(latest.container, latest.entry)));
      this.partCount = latest.entry.parts.length;
    }
    this.planner = planner;
    return planner;
  }

  /** Warns as soon as the largest input file looks like a genome that will not fit, or else when the reference is full. */
  private watchBudget({ mostBases }: DnaPlanner, plan: DnaPlan, length: number): void {
    const added = plan.part.length * BASES_PER_BYTE + plan.overflow;
    this.textBytes += length;
    this.newBases += added;
    const { largest = 0, read } = this.input;
    // Input is read ahead of the shards, so more text than input means that the files are compressed.
    const expected = read > 0 ? Math.round(largest * Math.max(1, this.textBytes / read)) : 0;
    const isLarge =
      this.newBases >= Math.min(LARGE_GENOME.bases, mostBases / 2) && added >= LARGE_GENOME.share * length;
    const holds = `the reference holds ${grouped(mostBases)} bases in this memory budget`;
    if (isLarge && expected > mostBases && this.settings.budgetFor(expected)) {
      const file = `the largest input has about ${grouped(Number(expected.toPrecision(2)))}`;
      this.warn(
        `${holds}, and ${file}: if that is one genome, its relatives will not be stored as differences`,
        expected,
      );
    } else if (plan.overflow > 0) {
      this.warn(`${holds} and is full, so what is new from here on may be stored many times`, 2 * mostBases);
    }
  }

  private warn(problem: string, bases: number): void {
    if (!this.warned) this.settings.onWarning(problem + this.adviceFor(bases));
    this.warned = true;
  }

  private adviceFor(bases: number): string {
    const budget = this.settings.budgetFor(bases);
    return budget ? `; --memory ${budget} has room for ${grouped(Number(bases.toPrecision(2)))}` : '';
  }
}
