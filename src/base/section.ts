/** A section of an archive, as the layers that code one see it. */

/** A section before it is written. */
export interface SectionData {
  /** Read whole when the section is opened: tables, and whatever finds the right page. */
  meta: Uint8Array;
  pages: Uint8Array[];
}

/** A stored section. What it returns has passed its checksum, but may have been crafted. Do not change it. */
export interface SectionReader {
  readonly meta: Uint8Array;
  readonly pageCount: number;
  pageLength(page: number): number;
  /** The given pages, in ascending order. Near ones are fetched in one request, so ask for them together. */
  read(pages: readonly number[]): Promise<Uint8Array[]>;
}
