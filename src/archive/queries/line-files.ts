/**
 * For `byFile`: the files whose records are their lines. Where record n is just line n, the records are searched where
 * they lie, through any index. A file with blank lines, CRLF or removed records is restored and scanned.
 */

import { lastAtMost } from '../../base/bytes';
import { counted } from '../../base/figures';
import { Pace } from '../../base/pace';
import { linesOfRecords } from '../../input/records';
import { ENCODING_CHANNEL } from '../../input/types';
import type { DocumentCount } from '../../search/collect/documents';
import type { GrepLine, GrepOptions, Records } from '../../search/collect/lines';
import { grepStream } from '../../search/collect/stream-grep';
import type { Contents } from '../contents';
import { type ArchivedFile, archivedFile, restoredBytes, withoutRemoved } from '../stored-files';
import type { Warn } from './warnings';

interface LineFile extends Records {
  path: string;
  /** All its records were removed. */
  gone: boolean;
  /** Gives what is left of it, if it must be restored. */
  inexact: (() => ArchivedFile) | undefined;
}

interface ChoosesFiles {
  takesFile(path: string): boolean;
}

/** The file in UTF-8, as its documents are. */
function restoredText(file: ArchivedFile): AsyncIterable<Uint8Array> {
  const layoutLengths = file.layoutLengths.with(ENCODING_CHANNEL, 0);
  async function* layout(channel: number, start?: number): AsyncIterable<Uint8Array> {
    if (channel !== ENCODING_CHANNEL) yield* file.layout(channel, start);
  }
  return restoredBytes({ ...file, layoutLengths, layout });
}

export class LineFiles {
  private readonly firsts: number[];

  private constructor(private readonly files: LineFile[]) {
    this.firsts = files.map(({ first }) => first);
  }

  static async of(contents: Contents, warn: Warn, signal: AbortSignal | undefined): Promise<LineFiles> {
    const pace = new Pace({ signal });
    const removed = await contents.directory.removed();
    const files: LineFile[] = [];
    const others: string[] = [];
    for (const entry of (await contents.directory.files()).entries) {
      const { path, format, first, count } = entry;
      if (count === 0 || format === 'files') continue;
      const whole = archivedFile(contents, entry);
      const left = withoutRemoved(whole, removed);
      const lines = await linesOfRecords(whole);
      if (!lines && left) others.push(path);
      if (!lines) continue;
      const inexact = () => withoutRemoved(archivedFile(contents, entry), removed) as ArchivedFile;
      files.push({
        path,
        first,
        count,
        gone: !left,
        inexact: left && (lines === 'inexact' || left !== whole) ? inexact : undefined,
      });
      await pace.step();
    }
    if (others.length > 0) {
      const which = others.length > 1 ? `${others[0]} and ${counted(others.length - 1, 'other file')}` : others[0];
      warn(
        `--by-file does not apply to ${which}, whose documents are not whole lines: each is searched under its own name`,
      );
    }
    return new LineFiles(files);
  }

  fileOf(document: number): LineFile | undefined {
    const file: LineFile | undefined = this.files[lastAtMost(this.firsts, document)];
    return file && document < file.first + file.count ? file : undefined;
  }

  readonly recordsOf = async (document: number): Promise<Records | undefined> => this.fileOf(document);

  get someRestored(): boolean {
    return this.files.some(({ inexact }) => inexact);
  }

  withRestoredLines(
    found: AsyncIterable<GrepLine[]>,
    patterns: readonly Uint8Array[],
    options: GrepOptions & { selection: ChoosesFiles },
  ): AsyncIterable<GrepLine[]> {
    return this.merged(found, options.selection, (file) =>
      grepStream(file.first, restoredText(file), patterns, options),
    );
  }

  withRestoredCounts(
    found: AsyncIterable<DocumentCount[]>,
    patterns: readonly Uint8Array[],
    options: GrepOptions & { selection: ChoosesFiles },
  ): AsyncIterable<DocumentCount[]> {
    return this.merged(found, options.selection, async function* (file) {
      const bare = { ...options, before: 0, after: 0, mostRanges: 0 };
      let count = 0;
      for await (const lines of grepStream(file.first, restoredText(file), patterns, bare)) count += lines.length;
      if (count > 0) yield [{ document: file.first, count }];
    });
  }

  /** Puts the rows of the restored files in their places among the others. */
  private async *merged<Row extends { document: number }>(
    found: AsyncIterable<Row[]>,
    selection: ChoosesFiles,
    rowsOf: (file: ArchivedFile) => AsyncIterable<Row[]>,
  ): AsyncIterable<Row[]> {
    const restored = this.files.filter(({ path, inexact }) => inexact && selection.takesFile(path));
    let next = 0;
    for await (let rows of found) {
      for (
        let later = 0;
        (later = rows.findIndex(({ document }) => document > restored[next]?.first)) >= 0;
        rows = rows.slice(later)
      ) {
        if (later > 0) yield rows.slice(0, later);
        yield* rowsOf(restored[next++].inexact?.() as ArchivedFile);
      }
      yield rows;
    }
    for (const { inexact } of restored.slice(next)) yield* rowsOf(inexact?.() as ArchivedFile);
  }
}
