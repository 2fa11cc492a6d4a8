/**
 * Chooses documents by their names, with ripgrep's rules for `--glob`.
 *
 * The last glob that fits a document decides, unless one of its folders is excluded. A document that none fits is
 * taken only if all globs exclude. A glob fits a document if it fits its name, or the path of the file that it is from.
 */
import { checkArgument, LzindexError } from '../../base/errors';
import { Glob } from './glob';

/** What globs are tried on. */
export interface Named {
  name: string;
  /** Of the file that it is a record of. */
  path?: string;
  /** Set for a sequence. */
  sample?: string;
}

class Rule {
  readonly excludes: boolean;
  readonly onlyFolders: boolean;
  /** Without a slash, a glob is tried on the last part of a path. */
  private readonly anchored: boolean;
  private readonly onPaths: Glob;
  private readonly onWholeNames: Glob;

  constructor(readonly given: string) {
    const names = typeof given === 'string' && /[^!/]/.test(given);
    checkArgument(names, `a glob must be a string that names something, not ${JSON.stringify(given)}`);
    this.excludes = given.startsWith('!');
    const pattern = given.slice(Number(this.excludes));
    this.onlyFolders = pattern.endsWith('/');
    this.anchored = /\/./.test(pattern);
    const plain = pattern.replace(/^\.?\/|\/$/g, '');
    try {
      [this.onPaths, this.onWholeNames] = [new Glob(plain, true), new Glob(plain, false)];
    } catch (cause) {
      throw new LzindexError('INVALID_ARGUMENT', `bad glob "${given}": ${(cause as Error).message}`);
    }
  }

  fitsPath(path: string, end = path.length): boolean {
    return this.onPaths.fits(path, this.anchored ? 0 : path.lastIndexOf('/', end - 1) + 1, end);
  }

  fitsDocument({ name, path, sample }: Named): boolean {
    if (this.onlyFolders) return false;
    if (this.fitsPath(name) || (path !== undefined && this.fitsPath(path))) return true;
    // A URL is no path, and nor is the name of a sequence.
    if (sample === undefined) return name.includes('://') && this.onWholeNames.fits(name);
    const bare = withoutSample(name, sample);
    return (
      this.onWholeNames.fits(name) || this.onWholeNames.fits(this.given.includes('@') ? `${bare}@${sample}` : bare)
    );
  }
}

/** A sequence is printed as `name@sample` only if other samples have its name too. */
function withoutSample(name: string, sample: string): string {
  const at = name.lastIndexOf(`@${sample}`);
  const rest = name.slice(at + sample.length + 1);
  return at >= 0 && /^(~\d+)?$/.test(rest) ? name.slice(0, at) : name;
}

/** Where the folders of a path end. */
function* folderEnds(path: string): Generator<number> {
  for (let end = path.indexOf('/', 1); end >= 0; end = path.indexOf('/', end + 1)) yield end;
}

export class GlobRules {
  private readonly rules: Rule[];
  private readonly byDefault: boolean;
  private readonly concernFolders: boolean;

  constructor(globs: readonly string[]) {
    this.rules = globs.map((glob) => new Rule(glob));
    this.byDefault = this.rules.every(({ excludes }) => excludes);
    this.concernFolders = this.rules.some(({ excludes, onlyFolders }) => excludes || onlyFolders);
  }

  takes(document: Named): boolean {
    const { rules } = this;
    let taken = this.byDefault;
    for (const path of this.concernFolders ? [document.name, document.path ?? ''] : []) {
      for (const end of folderEnds(path)) {
        const rule = rules.findLast((one) => one.fitsPath(path, end));
        if (rule?.excludes) return false;
        taken ||= !!rule?.onlyFolders;
      }
    }
    const rule = rules.findLast((one) => one.fitsDocument(document));
    return rule ? !rule.excludes : taken;
  }

  /** Warnings of the choosing globs that fit none of the documents, or else that none is left. It stops as soon as it can. */
  async warningsFor(arrays: AsyncIterable<Named[]>): Promise<string[]> {
    const fits = (rule: Rule, document: Named): boolean =>
      rule.onlyFolders
        ? [document.name, document.path ?? ''].some((path) =>
            [...folderEnds(path)].some((end) => rule.fitsPath(path, end)),
          )
        : rule.fitsDocument(document);
    let unused = this.rules.filter(({ excludes }) => !excludes);
    let someTaken = false;
    for await (const documents of arrays) {
      unused = unused.filter((rule) => !documents.some((document) => fits(rule, document)));
      someTaken ||= documents.some((document) => this.takes(document));
      if (someTaken && unused.length === 0) return [];
    }
    if (unused.length > 0) return unused.map(({ given }) => `the glob "${given}" fits no document`);
    return [`the globs ${this.rules.map(({ given }) => `"${given}"`).join(' ')} leave no document to search`];
  }
}
