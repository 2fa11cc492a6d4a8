/**
 * Loaded first into each thread of a command that runs under `ulimit -v`: it keeps WebAssembly from hoarding addresses.
 *
 * Even without guard regions, V8 reserves the most that a memory may ever hold, 4 GiB, or failing that what is left. Two
 * memories thus leave nothing for threads or buffers. But a memory that outgrows its reservation is moved to one that
 * fits. So the engine's maximum is lowered just while a memory is made. That setting belongs to the whole process, and
 * is read when a memory grows or is imported, so all three happen under one lock. Where the setting is not
 * ours to change, only the threads are limited.
 */
import os from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';
import { addressSpaceLimit } from './address-limit';
import { maySetFlag } from './engine-flags';

const FLAG = '--wasm-max-mem-pages';
/** In pages of 64 KiB. Code that is compiled meanwhile takes the lower one as a bound on its constant offsets. */
const FIRST_RESERVATION = 256;
const ENGINE_MAXIMUM = 65536;
/** A thread's own engine, heap and kernels. */
const BYTES_PER_THREAD = 2 ** 30;
/** A lock that is held for longer than any memory takes to move was left by a thread that was terminated. */
const ABANDONED_MILLISECONDS = 10_000;
const LOCK_KEY = 'lzindex: lock of wasm memories';

if (isMainThread && maySetFlag(FLAG)) setEnvironmentData(LOCK_KEY, new Int32Array(new SharedArrayBuffer(4)));
/** There is none if the flag may not be set, and then nothing that takes it is installed. */
const lock = getEnvironmentData(LOCK_KEY) as Int32Array;

function withMaximum<Result>(pages: number, work: () => Result): Result {
  while (Atomics.exchange(lock, 0, 1) === 1 && Atomics.wait(lock, 0, 1, ABANDONED_MILLISECONDS) !== 'timed-out');
  try {
    setFlagsFromString(`${FLAG}=${pages}`);
    return work();
  } finally {
    setFlagsFromString(`${FLAG}=${ENGINE_MAXIMUM}`);
    Atomics.store(lock, 0, 0);
    Atomics.notify(lock, 0, 1);
  }
}

/** For a memory whose first size is unknown or large, the reservation is raised until it fits. */
function withLeastMaximum<Result>(make: () => Result, pages = FIRST_RESERVATION): Result {
  try {
    return withMaximum(pages, make);
  } catch (error) {
    if (!(error instanceof RangeError) || pages >= ENGINE_MAXIMUM) throw error;
    return withLeastMaximum(make, 4 * pages);
  }
}

const { Instance, Memory, Module, compile } = WebAssembly;
const { grow } = Memory.prototype;

/** Modules of libraries, and Node's own HTTP parser, make their memory themselves. */
function instanceOf(module: WebAssembly.Module, imports?: WebAssembly.Imports): WebAssembly.Instance {
  const make = (): WebAssembly.Instance => new Instance(module, imports);
  const importsMemory = Module.imports(module).some(({ kind }) => kind === 'memory');
  return importsMemory ? withMaximum(ENGINE_MAXIMUM, make) : withLeastMaximum(make);
}

if (lock) {
  Memory.prototype.grow = function (this: WebAssembly.Memory, pages: number): number {
    return withMaximum(ENGINE_MAXIMUM, () => grow.call(this, pages));
  };

  Object.assign(WebAssembly, {
    Memory: new Proxy(Memory, { construct: (_, [limits]) => withLeastMaximum(() => new Memory(limits)) }),
    Instance: new Proxy(Instance, { construct: (_, [module, imports]) => instanceOf(module, imports) }),
    async instantiate(source: BufferSource | WebAssembly.Module, imports?: WebAssembly.Imports) {
      if (source instanceof Module) return instanceOf(source, imports);
      const module = await compile(source as BufferSource);
      return { module, instance: instanceOf(module, imports) };
    },
  });
}

const threads = Math.min(os.availableParallelism(), Math.ceil((addressSpaceLimit() ?? Infinity) / BYTES_PER_THREAD));
os.availableParallelism = () => threads;
