/** The memory in which a reference is decoded and its shards are read. One reference after another may use it. */
import { MIB } from '../../base/bytes';
import { checkData } from '../../base/errors';
import { type PackDecoderExports, packDecoderKernel } from '../../codecs/pack/decoder-kernel/compiled';
import { SearchableReference } from '../../methods/rlz/scan';
import { type Heap, longLivedHeap } from '../../wasm/heap';
import { BLOCK_BITS } from '../store';
import { type Head, MOST_LISTED_BITS } from './format';
import { ModelCache } from './model-cache';

/** Memory that is never touched costs nothing, so a workspace that may be passed on has room for any usual reference. */
export const USUAL_CAPACITY = 32 * MIB;

/** The numbers are addresses, but for `capacity`. */
export class Workspace {
  readonly heap: Heap;
  readonly kernel: PackDecoderExports;
  /** Each byte of the reference has its own address from here on, whether or not it has been decoded. */
  readonly reference: number;
  /** Where the copies of a page come from. */
  readonly sources: number;
  /** Room for one page's code and phrases, and for a block's text. */
  readonly code: number;
  readonly work: number;
  readonly block: number;
  private readonly models: ModelCache;
  private searchableReference: SearchableReference | undefined;

  constructor(readonly capacity: number) {
    const heap = (this.heap = longLivedHeap(capacity));
    const largestPage = Math.max(2 ** BLOCK_BITS, Math.min(capacity, 2 ** MOST_LISTED_BITS));
    this.kernel = heap.use(packDecoderKernel);
    this.reference = heap.reserve(capacity);
    this.sources = heap.reserve(this.kernel.sourcesBytes());
    this.code = heap.reserve(largestPage);
    this.work = heap.reserve(this.kernel.workBytes(largestPage));
    this.block = heap.reserve(2 ** BLOCK_BITS);
    this.models = new ModelCache(heap);
  }

  /** It may allocate: never call it in a scope. */
  searchable(): SearchableReference {
    return (this.searchableReference ??= new SearchableReference(this.heap, this.reference, this.capacity));
  }

  /** Readies it for another reference. */
  clear(): void {
    this.models.clear();
    this.searchableReference?.forget();
  }

  /**
   * Points `sources` at a section that was coded against `referenceLength` bytes, and returns the address of its model.
   * Both are good until the next `await`. It may allocate: never call it in a scope.
   */
  enter({ coreLength, slotBits, slotCount, model }: Head, referenceLength: number): number {
    this.kernel.startSources(this.sources, this.reference, referenceLength, coreLength, slotBits, slotCount);
    return this.models.modelOf(model);
  }

  /** Puts a page that holds `length` bytes of text where the kernels read it. */
  putCode(page: Uint8Array, length: number): void {
    checkData(page.length <= length, 'a block is longer than its text');
    this.heap.bytes.set(page, this.code);
  }

  decode(model: number, page: Uint8Array, out: number, length: number): void {
    this.putCode(page, length);
    this.kernel.decodeBlock(model, this.sources, this.code, page.length, out, length, this.work);
  }
}
