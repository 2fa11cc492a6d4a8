/**
 * A cursor on one column of a row group. Each entry has two levels (Melnik and others, "Dremel"): the definition level
 * counts the optional and repeated fields on its path that are present, and the repetition level tells in which list it
 * starts a new element, or with 0 that it starts a row.
 *
 * A row may span pages. `loadRow` waits for all of them, so that the row is then read without waiting.
 */
import type { ColumnChunk, DecodedArray } from 'hyparquet';
import type { DataPage, Header, Leaf, Pages } from './pages';

export const UNEVEN_COLUMNS = 'its columns do not hold the same rows';

/** A value as the file holds it, before its logical type is applied. */
export type Stored = boolean | number | bigint | Uint8Array;

/** Is told of memory before it is taken, and with a negative number, once it is given back. */
type Hold = (bytes: number) => Promise<void>;

export class Column {
  private source!: { pages: Pages; headers: AsyncIterator<Header>; hold: Hold };
  private dictionary: DecodedArray = [];
  /** The pages that are loaded and not used up. The cursor is at `entry` of the first, whose next value is `value`. */
  private loaded: DataPage[] = [];
  private entry = 0;
  private value = 0;
  /** The rows that start in the loaded pages, at the cursor or after it. */
  private rows = 0;
  private entriesToLoad = 0;
  /** The memory of the pages that have been used up since the last load. */
  private freed = 0;

  constructor(
    readonly name: string,
    private readonly leaf: Leaf,
  ) {}

  open(pages: Pages, chunk: ColumnChunk, hold: Hold): void {
    this.source = { pages, headers: pages.headersOf(chunk), hold };
    this.dictionary = [];
    this.entriesToLoad = Number(chunk.meta_data?.num_values ?? 1);
    this.freed = 0;
  }

  /** In a list, only the start of the next row shows that one has ended. */
  get hasRow(): boolean {
    return this.rows > (this.leaf.repetition > 0 && this.entriesToLoad > 0 ? 1 : 0);
  }

  get isUsedUp(): boolean {
    return this.entriesToLoad === 0 && this.loaded.length === 0;
  }

  async loadRow(): Promise<void> {
    const { pages, headers, hold } = this.source;
    while (!this.hasRow) {
      const { value: header, done } = await headers.next();
      if (done) throw new Error('it has too few rows');
      await hold(header.memory - this.freed);
      this.freed = 0;
      if (header.type === 'DICTIONARY_PAGE') this.dictionary = await pages.dictionary(header, this.leaf);
      else if (header.count === 0) this.freed = header.memory;
      else this.add(await pages.data(header, this.leaf, this.dictionary));
    }
  }

  /** The most that reading these pages holds at once, if no row lies in more than two. */
  async mostMemory(headers: AsyncIterable<Header>): Promise<number> {
    let [dictionary, before, most] = [0, 0, 0];
    for await (const { type, memory } of headers) {
      if (type === 'DICTIONARY_PAGE') dictionary += memory;
      else [most, before] = [Math.max(most, before + memory), this.leaf.repetition > 0 ? memory : 0];
    }
    return dictionary + most;
  }

  get definition(): number {
    if (this.loaded.length === 0) throw new Error(UNEVEN_COLUMNS);
    return this.leaf.definition > 0 ? this.loaded[0].definitions[this.entry] : 0;
  }

  /** Past the end it is 0, as if another row began. */
  get repetition(): number {
    return this.leaf.repetition > 0 && this.loaded.length > 0 ? this.loaded[0].repetitions[this.entry] : 0;
  }

  /** Passes an entry that stands for a null or an empty list, which is missing at this definition level. */
  skip(level: number): void {
    if (this.definition >= level) throw new Error(UNEVEN_COLUMNS);
    this.advance();
  }

  take(): Stored {
    if (this.definition !== this.leaf.definition) throw new Error(UNEVEN_COLUMNS);
    const { values, indexes } = this.loaded[0];
    const value = values[indexes ? indexes[this.value++] : this.value++];
    if (value === undefined) throw new Error(`a value of the column ${this.name} is missing`);
    this.advance();
    return value;
  }

  private add(page: DataPage): void {
    const { repetitions, header } = page;
    let rows = header.count;
    for (let i = 0; i < repetitions.length; i++) if (repetitions[i] > 0) rows--;
    this.rows += rows;
    this.entriesToLoad -= header.count;
    this.loaded.push(page);
  }

  private advance(): void {
    const { header } = this.loaded[0];
    if (this.repetition === 0) this.rows--;
    if (++this.entry < header.count) return;
    this.loaded.shift();
    this.freed += header.memory;
    this.entry = this.value = 0;
  }
}
