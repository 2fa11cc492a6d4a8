/** Writes a paged FM-index: the samples while the suffix array lasts, and then the last column. */
import type { SectionData } from '../../../base/section';
import type { Heap } from '../../../wasm/heap';
import { type PagedBuildExports, pagedBuildKernel } from './build-kernel/compiled';
import { columnPages, type Head, newColumnRecord, readStride, SMALLEST_PAGE_SHIFT, startRows, writeHead } from './head';
import { LARGEST_PAGE_SHIFT, MOST_PAGE_BYTES, WORK_BYTES } from './kernel/layout';
import { writeBorders } from './look-ahead';

/**
 * A page is to hold at least this many runs, which makes about 3 KB. Its counts and its nodes' headers take some
 * hundreds of bytes whatever its size, and every query reads and checks whole pages.
 */
const LEAST_RUNS_PER_PAGE = 4096;
/** DNA has so few symbols that its runs would allow less, but the head, which every query reads, lists all pages. */
const USUAL_LEAST_SHIFT = 14;

export class FmPageWriter {
  private readonly kernel: PagedBuildExports;
  private readonly head: Head;
  private samplePages: Uint8Array[] = [];
  private readonly startPages: Uint8Array[] = [];

  constructor(
    private readonly heap: Heap,
    settings: Pick<Head, 'length' | 'counts' | 'sampling' | 'compact'>,
    readable: boolean,
    private readonly blockSize: number | undefined,
  ) {
    this.kernel = heap.use(pagedBuildKernel);
    this.head = { ...settings, readable, sentinelRow: 0, pageShift: 0 };
  }

  takeSamples(text: number, suffixes: number): void {
    const { heap, kernel, head } = this;
    const { length, sampling } = head;
    head.pageShift = this.choosePageShift(kernel.shareOfRuns(text, suffixes, length));
    const { count, perPage } = startRows(head);
    heap.scope(() => {
      const starts = count > 0 ? heap.alloc(4 * count) : 0;
      this.samplePages = this.writePages(length + 1, (first, rows, work, output) =>
        kernel.writeSamples(suffixes, length, sampling, first, rows, starts, readStride(head), work, output),
      );
      for (let first = 0; first < count; first += perPage) {
        this.startPages.push(heap.u8(starts + 4 * first, 4 * Math.min(perPage, count - first)).slice());
      }
    });
  }

  finish(column: number, sentinelRow: number): SectionData {
    const { heap, kernel, head } = this;
    head.sentinelRow = sentinelRow;
    return heap.scope(() => {
      const record = newColumnRecord(heap, head);
      const borders = heap.alloc(4 * columnPages(head));
      const columns = this.writePages(head.length, (first, size, work, output) =>
        kernel.writeColumn(record, column, first, size, borders, work, output),
      );
      const bordersPage = writeBorders(heap.u32(borders, columnPages(head)), head);
      const pages = [bordersPage, ...columns.flatMap((page, i) => [page, this.samplePages[i]]), ...this.startPages];
      return { meta: writeHead(head), pages };
    });
  }

  private choosePageShift(runsPerRow: number): number {
    if (this.blockSize)
      return Math.min(LARGEST_PAGE_SHIFT, Math.max(SMALLEST_PAGE_SHIFT, 31 - Math.clz32(this.blockSize)));
    let shift = USUAL_LEAST_SHIFT;
    while (shift < LARGEST_PAGE_SHIFT && runsPerRow * 2 ** shift < LEAST_RUNS_PER_PAGE) shift++;
    return shift;
  }

  /** Each page covers its share of `total` positions or rows. */
  private writePages(
    total: number,
    write: (first: number, size: number, work: number, output: number) => number,
  ): Uint8Array[] {
    const { heap, head } = this;
    return heap.scope(() => {
      const [work, output] = [heap.reserve(WORK_BYTES), heap.alloc(MOST_PAGE_BYTES)];
      return Array.from({ length: columnPages(head) }, (_, number) => {
        const first = number << head.pageShift;
        const written = heap.u8(output, write(first, Math.min(2 ** head.pageShift, total - first), work, output));
        const page = written.slice();
        written.fill(0);
        return page;
      });
    });
  }
}
