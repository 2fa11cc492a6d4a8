import { expect, it } from 'vitest';
import { MIB } from '../../src/base/bytes';
import { Heap } from '../../src/wasm/heap';

it('hands out zeroed memory again after a scope, and keeps addresses as it grows', () => {
  const heap = new Heap();
  const kept = heap.put(Uint8Array.of(7));
  const used = heap.scope(() => heap.put(new Uint8Array(100).fill(1)));
  expect(heap.alloc(MIB)).toBe(used);
  expect(heap.u8(used, MIB).includes(1)).toBe(false);
  expect(heap.bytes[kept]).toBe(7);
});
