/**
 * Finds the documents that an add replaces.
 *
 * A new document replaces the one that is printed under its name, and of several new ones with one name the last
 * stays. Records without names go with their file: all that came from the same path are replaced, and so is an empty
 * file of that path. A sequence replaces the one of its name and sample. It reaches into another sample only when its
 * file looks like a correction and not like one more assembly, that is, when none of the file's names is one that
 * several samples share.
 */
import { checkNotAborted } from '../../base/errors';
import { counted } from '../../base/figures';
import { giveTurn } from '../../base/turns';
import type { DocumentRange } from '../names/changes';
import type { Directory } from '../names/directory';
import type { StoredFileEntry } from '../names/file-table';
import type { GivenNames, Matches } from '../names/name-finder';
import { NameTable, TABLE_BYTES_PER_NAME } from '../names/name-hash';
import { WITH_SAMPLE } from '../names/name-marks';
import { type NamingSettings, shareOf } from '../names/namer';
import type { RemovedSet } from '../names/removed-set';
import type { AddedName, AddedNames } from './added-names';
import { STANDARD_INPUT } from './shared-samples';

/** `samples`: sequences replace all of their sample, and nothing of any other. */
export type Replace = boolean | 'samples';

/** About what a name takes while it is being looked up. */
const BYTES_PER_NAME = 400;

/** No name holds a lone surrogate, so none passes for a name with a sample. */
function keyOf({ name, file }: AddedName): string {
  return file?.sample === undefined ? name : `${name}\ud800${file.sample}`;
}

function withSample({ name, file }: AddedName): string {
  return file?.sample === undefined ? name : `${name}@${file.sample}`;
}

/** What the archive has under a name. */
interface Holders extends Pick<Matches, 'printed' | 'withSample'> {
  /** Whether several samples have it. */
  isShared: boolean;
}

class Replacer {
  readonly replaced: DocumentRange[] = [];
  /** A document that was given a replaced name too, and stays. */
  namesake: { document: number; printed: string } | undefined;
  private readonly allAreNamed: boolean;
  private readonly paths = new Set<string>();
  private readonly samples = new Set<string>();
  /** Sequences of other samples, each with the new file that would replace it. */
  private readonly foreign = new Map<number, { name: string; file: StoredFileEntry }>();
  private readonly assemblies = new Set<StoredFileEntry>();
  private gathered: GivenNames | undefined;
  /** A lookup may visit all old documents of a name, so each name of a group is looked up only once. */
  private readonly known = new Map<string, Holders>();
  /** The names of the group that documents other than sequences have replaced by. */
  private readonly named = new Set<string>();

  constructor(
    private readonly earlier: Directory,
    private readonly removed: RemovedSet,
    private readonly mode: Replace,
  ) {
    this.allAreNamed = earlier.table.allAreNamed;
  }

  /** Prepares for looking up these names, and forgets those before. */
  async beginGroup(names: readonly string[]): Promise<void> {
    this.known.clear();
    this.named.clear();
    this.gathered = await this.earlier.finder.gather([...new Set(names)]);
  }

  async replaceBy(added: AddedName): Promise<void> {
    const { name, given, file } = added;
    if (!file) await this.replacePath(name);
    if (!given) return;
    if (file?.sample !== undefined) return this.mode === 'samples' ? undefined : this.replaceSequence(added, file);
    if (this.named.has(name)) return;
    this.named.add(name);
    const { printed } = await this.holdersOf(name);
    this.take(printed);
    this.namesake ??= await this.earlier.finder.namesakeOf(name, printed, this.removed, this.gathered);
  }

  async replaceByFile({ path, format, sample, count }: StoredFileEntry): Promise<void> {
    const { earlier, samples } = this;
    await this.replacePath(path);
    if (format === 'files') return;
    // A file that was one document may come again cut into records.
    const { printed } = await this.holdersOf(path);
    if (printed !== undefined && (await earlier.describe(printed)).format === 'files') this.take(printed);
    if (this.mode !== 'samples' || sample === undefined || count === 0 || samples.has(sample)) return;
    samples.add(sample);
    for (const old of (await earlier.files()).ofSample(sample)) this.replaced.push(old);
  }

  private async replacePath(path: string): Promise<void> {
    const { earlier, paths } = this;
    if (paths.has(path) || path === STANDARD_INPUT) return;
    const olds = (await earlier.files()).withPath(path);
    if (olds.length === 0) return;
    paths.add(path);
    for (const old of olds) if (old.count === 0) this.replaced.push(old);
    if (this.allAreNamed) return;
    for (const live of olds.flatMap((old) => [...this.removed.liveIn(old)])) {
      await earlier.table.eachRunOfNames(live, (names, first) => {
        for (let i = 0; i < names.length; i++) if (names[i] === undefined) this.take(first + i);
      });
    }
  }

  /** Settles the sequences of other samples, now that all names have been seen. */
  async replaceForeign(onWarning: (message: string) => void): Promise<void> {
    const taken = [...this.foreign].filter(([, { file }]) => !this.assemblies.has(file));
    for (const [document] of taken) this.take(document);
    if (taken.length === 0) return;
    const [document, { name, file }] = taken[0];
    const more = taken.length > 1 ? `, and so on for ${counted(taken.length - 1, 'more sequence')}` : '';
    const what = `${file.path}: ${name} replaces the sequence of that name in sample ${(await this.earlier.describe(document)).sample}`;
    onWarning(`${what}${more}; --replace-samples leaves other samples alone`);
  }

  take(document: number | undefined): void {
    if (document === undefined) return;
    const last = this.replaced.at(-1);
    // An empty file is known by its entry, so that must stay.
    if (last?.count && last.first + last.count === document)
      this.replaced[this.replaced.length - 1] = { first: last.first, count: last.count + 1 };
    else this.replaced.push({ first: document, count: 1 });
  }

  private async holdersOf(name: string): Promise<Holders> {
    let holders = this.known.get(name);
    if (!holders) {
      const { namesakes, ...found } = await this.earlier.finder.match(name, this.removed, this.gathered);
      holders = { ...found, isShared: namesakes.some(({ mark }) => mark & WITH_SAMPLE) };
      this.known.set(name, holders);
    }
    return holders;
  }

  private async replaceSequence(added: AddedName, file: StoredFileEntry): Promise<void> {
    const { earlier, assemblies } = this;
    const { name } = added;
    const own = await this.holdersOf(withSample(added));
    // A document may have been given the name `x@sample` itself.
    const marked = own.printed !== undefined && (await earlier.marks.of(own.printed)) === WITH_SAMPLE;
    if (marked) assemblies.add(file);
    const old = marked ? own.printed : own.withSample;
    if (old !== undefined) return this.take(old);
    if (assemblies.has(file)) return;
    const { printed, isShared } = await this.holdersOf(name);
    if (isShared) assemblies.add(file);
    if (printed === undefined) return;
    if (((await earlier.files()).fileOf(printed)?.sample ?? file.sample) === file.sample) return this.take(printed);
    const rival = this.foreign.get(printed)?.file;
    if (rival && rival.sample !== file.sample) assemblies.add(file).add(rival);
    this.foreign.set(printed, { name, file });
  }
}

/** Calls `take` with each new document that a later new one replaces. */
async function findRepeats(
  added: AddedNames,
  settings: NamingSettings,
  take: (document: number) => void,
): Promise<void> {
  const shares = Math.ceil((added.count * TABLE_BYTES_PER_NAME) / settings.nameMemory);
  const latest = new NameTable(added.count / shares || 0);
  let [repeats, example] = [0, ''];
  for (let share = 0; share < shares; share++) {
    latest.clear();
    for await (const group of added.inGroupsOf(4096)) {
      checkNotAborted(settings.signal);
      for (const one of group) {
        if (shareOf(one.name, shares) !== share) continue;
        const before = latest.update(keyOf(one), () => one.document + 1) - 1;
        // The table knows names only by their hashes, which is not enough to remove a document by.
        if (before < 0 || keyOf(await added.at(before)) !== keyOf(one)) continue;
        take(before);
        if (repeats++ === 0) example = one.name;
      }
    }
  }
  const more = repeats > 1 ? `, and so on for ${counted(repeats - 1, 'more document')}` : '';
  if (repeats > 0)
    settings.onWarning(`the input has the name ${example} again, and the last replaces the others${more}`);
}

/** In any order. They may overlap, and hold documents that are removed already. An empty file is its entry. */
export async function findReplaced(
  earlier: Directory,
  added: AddedNames,
  mode: Replace,
  settings: NamingSettings,
): Promise<DocumentRange[]> {
  const replacer = new Replacer(earlier, await earlier.removed(), mode);
  await replacer.beginGroup(added.files.map(({ path }) => path));
  for (const file of added.files) await replacer.replaceByFile(file);
  for await (const group of added.inGroupsOf(Math.ceil(settings.nameMemory / BYTES_PER_NAME))) {
    const named = group.filter(({ given }) => given);
    await replacer.beginGroup(named.flatMap((one) => [one.name, withSample(one)]));
    for (const one of group) {
      await giveTurn();
      checkNotAborted(settings.signal);
      await replacer.replaceBy(one);
    }
  }
  await replacer.replaceForeign(settings.onWarning);
  const { namesake, replaced } = replacer;
  if (
    namesake &&
    !replaced.some(({ first, count }) => namesake.document >= first && namesake.document < first + count)
  ) {
    settings.onWarning(
      `${namesake.printed} was given the name of a replaced document too, and stays: remove it if it is an old copy`,
    );
  }
  await findRepeats(added, settings, (document) => replacer.take(document));
  return replacer.replaced;
}
