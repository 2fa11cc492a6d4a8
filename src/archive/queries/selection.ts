/** Which documents a query is about. It is made once, and every query honours it. */

import { Pace } from '../../base/pace';
import { giveTurn } from '../../base/turns';
import { documentsIn, type Span } from '../../corpus/corpus';
import { joinedSpans } from '../../corpus/spans';
import type { Contents } from '../contents';
import type { QueryOptions } from '../search-types';
import type { DocumentInfo } from '../shared-types';
import type { GlobRules, Named } from './glob-rules';
import type { LineFiles } from './line-files';
import type { Warn } from './warnings';

const FILES_AHEAD = 16;

export class Selection {
  /** With `lineFiles`, a file whose records are its lines is chosen as a whole, by its path. */
  private constructor(
    private readonly contents: Contents,
    private readonly globs: GlobRules | undefined,
    private readonly lineFiles: LineFiles | undefined,
  ) {}

  /** `warn` is told if the globs cannot mean what they seem to. */
  static async of(
    contents: Contents,
    { glob, signal }: QueryOptions,
    warn: Warn,
    lineFiles?: LineFiles,
  ): Promise<Selection> {
    const given = [glob ?? []].flat();
    const globs = given.length > 0 ? new (await import('./glob-rules')).GlobRules(given) : undefined;
    const selection = new Selection(contents, globs, lineFiles);
    for (const warning of globs ? await globs.warningsFor(selection.liveDocuments(new Pace({ signal }))) : [])
      warn(warning);
    return selection;
  }

  /** The removed documents that meet a range of the text, and those that are not to be searched where they lie. */
  async hiddenIn(start: number, end: number): Promise<readonly Span[]> {
    const removed = await this.contents.text.removedIn(start, end);
    if (!this.globs && !this.lineFiles?.someRestored) return removed;
    return joinedSpans([...removed, ...(await this.excludedIn(start, end))]);
  }

  takesFile(path: string): boolean {
    return this.globs?.takes({ name: path }) ?? true;
  }

  /** Whether the globs take each of these documents. */
  async takes(documents: readonly DocumentInfo[]): Promise<boolean[]> {
    return (await this.named(documents)).map((document) => this.globs?.takes(document) ?? true);
  }

  private async excludedIn(start: number, end: number): Promise<Span[]> {
    const { text, directory } = this.contents;
    const spans: Span[] = [];
    for (let at = start; at < end; await giveTurn()) {
      const { starts: all } = await text.documentsAt(at);
      const { first, starts } = await documentsIn(text, at, Math.min(end, all[all.length - 1]));
      for (const [i, taken] of (
        await this.takes(await directory.describeFrom(first, first + starts.length - 1))
      ).entries()) {
        at = starts[i + 1];
        if (taken && !this.lineFiles?.fileOf(first + i)?.inexact) continue;
        if (spans.at(-1)?.end === starts[i]) spans[spans.length - 1].end = at;
        else spans.push({ start: starts[i], end: at });
      }
    }
    return spans;
  }

  private async named(documents: readonly DocumentInfo[]): Promise<Named[]> {
    const files = await this.contents.directory.files();
    return documents.map(({ number, name, sample }) => {
      const file = files.fileOf(number);
      if (!file || file.format === 'files') return { name };
      return this.lineFiles?.fileOf(number) ? { name: file.path } : { name, path: file.path, sample };
    });
  }

  /** The first records of some chosen files come ahead of all, which settles a glob on their paths at once. */
  private async *liveDocuments(pace: Pace): AsyncIterable<Named[]> {
    const { directory } = this.contents;
    const removed = await directory.removed();
    const { entries } = await directory.files();
    const chosen = entries.filter(({ path, first, count }) => count > 0 && !removed.has(first) && this.takesFile(path));
    for (const { first } of chosen.slice(0, FILES_AHEAD)) yield await this.named([await directory.describe(first)]);
    for await (const documents of directory.describeLive()) {
      yield await this.named(documents);
      await pace.step();
    }
  }
}
