/**
 * The one loader of kernels, and the memory that they work in.
 *
 * A kernel is WebAssembly with no allocator and no static data: it works on addresses that it is given, so any
 * number of kernels can share a heap. WebAssembly memory never shrinks, so memory is given back by dropping the
 * whole heap, which the garbage collector does once nothing refers to it.
 *
 * A kernel keeps nothing from one call to the next. An exported function is given all that it needs: as arguments,
 * or in a record on the heap, with named offsets, whose address is its first argument. Globals serve only within a
 * call: the function sets them first, and stores back in the record whatever must outlast it.
 *
 * A hot loop over a whole input is cut into many calls: `assembly/slices.ts` says why and how.
 */
import { MIB } from '../base/bytes';
import { LzindexError } from '../base/errors';

/** An embedded module, compiled on first use. */
export interface Kernel<Exports> {
  readonly base64: string;
  module?: WebAssembly.Module;
  /** Never set: it carries the type. */
  readonly exports?: Exports;
}

type Call = (...values: number[]) => number;

const PAGE = 65536;
const MOST_BYTES = 2 ** 32 - PAGE;
const CACHE_LINE = 64;
/** Bytes after every allocation, and before the first, that a wide load or store may touch. */
const SLACK = 64;

/** Runs a step that fails only where the platform lacks WebAssembly, or forbids it. */
function ifSupported<Result>(step: () => Result): Result {
  try {
    return step();
  } catch (cause) {
    if (cause instanceof LzindexError) throw cause;
    const needs =
      "WebAssembly with SIMD cannot be compiled here (a Content-Security-Policy must allow 'wasm-unsafe-eval')";
    throw new LzindexError('UNSUPPORTED', `${needs}: ${(cause as Error).message}`, { cause });
  }
}

function compile(base64: string): WebAssembly.Module {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return ifSupported(() => new WebAssembly.Module(bytes));
}

function newMemory(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1 });
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    const advice = 'under ulimit -v, start node with --disable-wasm-trap-handler';
    throw new LzindexError('LIMIT', `no address space is left for a WebAssembly memory: ${advice}`, { cause });
  }
}

/** Only damaged data can make a kernel trap. */
function guarded(call: Call): Call {
  return (...values) => {
    try {
      return call(...values);
    } catch (cause) {
      if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
      throw new LzindexError('CORRUPT', 'damaged data: an offset or a length is out of range', { cause });
    }
  };
}

/**
 * A stack of zeroed, cache-line-aligned allocations. Addresses stay valid for good; views only until the next
 * allocation. An address that a kernel returns needs `>>> 0`, as it turns negative past 2 GiB.
 */
export class Heap {
  /** The addresses of constant tables that the structures on this heap share, by name. */
  readonly tables = new Map<string, number>();
  private readonly memory = ifSupported(newMemory);
  private readonly instances = new Map<WebAssembly.Module, unknown>();
  private whole = new Uint8Array(this.memory.buffer);
  private top = SLACK;
  /** Memory above this has never been handed out, and so is still zero. */
  private dirty = SLACK;

  /** The kernel's functions, working on this heap. */
  use<Exports>(kernel: Kernel<Exports>): Exports {
    const module = (kernel.module ??= compile(kernel.base64));
    let calls = this.instances.get(module);
    if (!calls) {
      const { exports } = ifSupported(() => new WebAssembly.Instance(module, { env: { memory: this.memory } }));
      calls = Object.fromEntries(Object.entries(exports).map(([name, call]) => [name, guarded(call as Call)]));
      this.instances.set(module, calls);
    }
    return calls as Exports;
  }

  /** Bytes that this heap has ever had in use. */
  get size(): number {
    return this.dirty;
  }

  alloc(length: number): number {
    const dirty = this.dirty;
    const address = this.reserve(length);
    if (address < dirty) this.whole.fill(0, address, Math.min(this.top, dirty));
    return address;
  }

  /** As `alloc`, but holding leftovers: for a buffer that is written before it is read. */
  reserve(length: number): number {
    const address = this.top;
    const top = address + Math.ceil((length + SLACK) / CACHE_LINE) * CACHE_LINE;
    if (!(length >= 0 && top <= MOST_BYTES)) {
      throw new LzindexError('LIMIT', 'this needs more than the 4 GiB that WebAssembly can address');
    }
    if (top > this.whole.length) this.grow(top);
    this.top = top;
    if (top > this.dirty) this.dirty = top;
    return address;
  }

  /** Copies in data that lives outside this heap. */
  put(data: ArrayBufferView): number {
    const address = this.reserve(data.byteLength);
    this.whole.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), address);
    this.whole.fill(0, address + data.byteLength, this.top);
    return address;
  }

  /** Runs `work`, then frees all that it allocated. */
  scope<Result>(work: () => Result): Result {
    const top = this.top;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  /** All of the memory, indexed by address. */
  get bytes(): Uint8Array {
    return this.whole;
  }

  u8(address: number, length: number): Uint8Array {
    return new Uint8Array(this.whole.buffer, address, length);
  }

  u16(address: number, length: number): Uint16Array {
    return new Uint16Array(this.whole.buffer, address, length);
  }

  i32(address: number, length: number): Int32Array {
    return new Int32Array(this.whole.buffer, address, length);
  }

  u32(address: number, length: number): Uint32Array {
    return new Uint32Array(this.whole.buffer, address, length);
  }

  private grow(needed: number): void {
    // Pages cost nothing until they are touched, while every growth costs a call into the engine.
    const target = Math.min(MOST_BYTES, Math.max(needed, this.whole.length * 1.25));
    try {
      this.memory.grow(Math.ceil((target - this.whole.length) / PAGE));
    } catch (cause) {
      throw new LzindexError('LIMIT', `out of memory: ${Math.ceil(needed / MIB)} MiB were needed`, { cause });
    }
    this.whole = new Uint8Array(this.memory.buffer);
  }
}

const SMALL_SCRATCH = 16 * MIB;
let scratch: WeakRef<Heap> | undefined;
let smallScratch: Heap | undefined;

/**
 * Runs synchronous `work` on this thread's scratch heap and frees what it allocated; results must be copied out.
 * Calls may nest. Sharing one heap makes the peak of a build that of its largest step rather than their sum.
 * Once the heap is large it is held only weakly.
 */
export function withScratch<Result>(work: (heap: Heap) => Result): Result {
  const heap = smallScratch ?? scratch?.deref() ?? new Heap();
  if (heap !== smallScratch) scratch = new WeakRef(heap);
  try {
    return heap.scope(() => work(heap));
  } finally {
    smallScratch = heap.size <= SMALL_SCRATCH ? heap : undefined;
  }
}

const SMALL_STRUCTURE = MIB / 8;
const SHARED_HEAP = 2 * MIB;
let shared: Heap | undefined;

/**
 * A heap for a long-lived structure of about `length` bytes. A process can hold only some thousands of
 * memories, so small structures share one, which goes when the last of them does. Since a neighbour may grow
 * it, keep addresses rather than views, and never `await` or `yield` inside a `scope`.
 */
export function longLivedHeap(length: number): Heap {
  if (length > SMALL_STRUCTURE) return new Heap();
  if (!shared || shared.size > SHARED_HEAP) shared = new Heap();
  return shared;
}
