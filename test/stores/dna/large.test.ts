import { describe, expect, it } from 'vitest';
import { resolveSettings } from '../../../src/archive/build/settings';
import { ByteWriter } from '../../../src/coding/byte-stream';
import { writeArchive } from '../../../src/node/index';
import { Aligner, tableShape } from '../../../src/stores/dna/aligner';
import { CELL_BYTES, MOST_REFERENCE_BYTES } from '../../../src/stores/dna/cells';
import { encodeDnaShard } from '../../../src/stores/dna/encoder';
import { CELL_BASES } from '../../../src/stores/dna/read-kernel/layout';
import { DnaReference } from '../../../src/stores/dna/reference';
import { SegmentCutter } from '../../../src/stores/dna/segments';
import { FOUND_BASES, REFERENCE_BASES } from '../../../src/stores/dna/write-kernel/layout';
import { Heap } from '../../../src/wasm/heap';
import { folderWith } from '../../support/archives';
import { mutate, noise, seededRandom } from '../../support/texts';
import { build, joined, openShard, readerOf, reverseComplement, SEPARATOR, SETTINGS } from './support';

const random = seededRandom(1);
const same = (actual, expected) => expect(Buffer.compare(actual, expected)).toBe(0);
const concat = (parts) => new Uint8Array(Buffer.concat(parts));
const cut = (text, size) =>
  Array.from({ length: Math.ceil(text.length / size) }, (_, i) => text.subarray(i * size, (i + 1) * size));

describe('excerpts', () => {
  const genome = noise(random, 800_000, 'ACGT');
  const assembly = () =>
    joined(
      cut(genome, 50_000)
        .map((contig) => [random(1000), mutate(random, random(2) ? contig : reverseComplement(contig), 10)])
        .sort((a, b) => a[0] - b[0])
        .map(([, contig]) => contig),
    );

  it('store assemblies as differences, and a region reads a few pages', async () => {
    const { shards, size } = await build(cut(concat([assembly(), assembly(), assembly()]), 110_000), {
      excerptLimit: 65_536,
    });
    expect(size).toBeLessThan(1.03 * 200_000);
    expect(Math.max(...shards.map(({ excerpt }) => excerpt?.length ?? 0))).toBeLessThanOrEqual(16);
    for (const shard of shards) same(await openShard(shard).read(0, shard.text.length), shard.text);
    const fetched = [];
    const shard = shards.at(-2);
    same(
      await openShard(shard, async (pages) => fetched.push(...pages)).read(500, 1500),
      shard.text.subarray(500, 1500),
    );
    expect(fetched.length).toBeLessThanOrEqual(3);
  });

  it('keep the most used cells of a shard that copies from too many', async () => {
    const text = joined([
      ...cut(genome, 16_384).map((cell) => cell.subarray(0, 200)),
      genome.subarray(491_520, 507_904),
    ]);
    const [shard] = (await build([text], { seed: genome, excerptLimit: CELL_BYTES })).shards;
    expect([...shard.excerpt]).toEqual([30]);
    same(await openShard(shard).read(0, text.length), text);
  });

  it('are refused when they name cells that the reference lacks', async () => {
    const [shard] = (await build([genome.subarray(700_000)], { seed: genome, excerptLimit: 65_536 })).shards;
    for (let round = 0; round < 300; round++) {
      const meta = shard.section.meta.with(1 + random(4), random(256));
      const outcome = await (async () =>
        openShard({ ...shard, section: { ...shard.section, meta } }).read(0, 100_000))().catch((error) => error);
      expect(outcome).toMatchObject(outcome instanceof Error ? { code: 'CORRUPT' } : { length: 100_000 });
    }
  });
});

it('keeps the repeats of a new genome in the reference, so that its relatives do not pay for them', async () => {
  const repeat = noise(random, 1500, 'ACGT');
  const genome = concat(
    Array.from({ length: 400 }, () => [noise(random, 3000, 'ACGT'), mutate(random, repeat, 30)]).flat(),
  );
  const { shards } = await build([genome, genome]);
  expect(shards[1].size).toBeLessThan(10_000);
});

describe.each([2 ** 31, 4 * MOST_REFERENCE_BYTES - 4 * CELL_BASES])('round base %d', (border) => {
  const genome = noise(random, 4 * CELL_BASES, 'ACGT');
  const first = border / CELL_BASES - 2;
  const packedOf = async (bases) => (await build([bases])).shards[0].reference.parts[0];

  it('the planner finds both strands, and appends what is new', async () => {
    // Memory that is never touched costs nothing.
    const heap = new Heap();
    const aligner = new Aligner(heap);
    const uses = heap.alloc(4 * 2 ** 18);
    const shape = { ...tableShape(border, 6, 2 ** 29), slots: 2 ** 16 };
    const [table, reference] = [heap.alloc(4 * shape.slots), heap.reserve(MOST_REFERENCE_BYTES)];
    const bases = (first + 4) * CELL_BASES;
    heap.bytes.set(await packedOf(genome), reference + first * CELL_BYTES);
    aligner.setReference(reference, bases, table, shape);
    aligner.kernel.indexReference(aligner.record, first * CELL_BASES, bases);
    const hints = [];
    const text = joined([genome, reverseComplement(genome), noise(random, 1000, 'ACGT')]);
    aligner.grow(text, 4 * MOST_REFERENCE_BYTES, uses, (more) => hints.push(...new Uint32Array(more.slice().buffer)));
    expect([...heap.i32(uses + 4 * first, 4)]).toEqual(Array(4).fill(2 * CELL_BASES));
    expect([aligner.fields[FOUND_BASES], aligner.fields[REFERENCE_BASES]]).toEqual([2 * genome.length, bases + 1000]);
    expect(hints).toEqual([2 * genome.length + 2, 1000, bases]);
  });

  it('a shard is read, and its copies are traced, across a gap in its excerpt', async () => {
    const packed = await packedOf(genome);
    const excerpt = Int32Array.of(7, first + 1, first + 2, first + 3);
    const cellAt = (cell) => cut(packed, CELL_BYTES)[excerpt.indexOf(cell)] ?? new Uint8Array(CELL_BYTES);
    const part = {
      meta: new Uint8Array(0),
      pageCount: MOST_REFERENCE_BYTES / CELL_BYTES,
      read: async (cells) => cells.map(cellAt),
    };
    const reference = new DnaReference([{ length: MOST_REFERENCE_BYTES, version: 1, open: async () => part }]);
    const text = joined([genome, mutate(random, reverseComplement(genome), 20)]);
    const section = encodeDnaShard({
      text,
      separator: SEPARATOR,
      parts: [packed],
      excerpt,
      hints: new Uint8Array(0),
      settings: SETTINGS,
    });
    const shard = reference.openShard(readerOf(section), text.length, 1, 2);
    same(await shard.read(0, text.length), text);
    const sources = new Map();
    let covered = 0;
    for await (const { segments, newCells, newIslands } of new SegmentCutter(reference.length, 2 ** 20)
      .start(23, true)
      .groups(shard)) {
      for (const [fresh, read] of [
        [newCells, () => reference.readRanges(newCells, reference.length, new ByteWriter())],
        [newIslands, () => shard.readRanges(newIslands, new ByteWriter())],
      ]) {
        const all = fresh.numbers.length > 0 && (await read());
        for (let i = 0, at = 0; i < fresh.numbers.length; at += fresh.lengths[i++])
          sources.set(fresh.numbers[i], all.subarray(at, at + fresh.lengths[i]));
      }
      for (const [source, offset, starts, position] of cut(segments, 4)) {
        expect(position).toBe(covered);
        same(
          sources.get(source).subarray(offset, offset + starts + 23),
          text.subarray(position, position + starts + 23),
        );
        covered += starts;
      }
    }
    expect(covered).toBe(text.length);
  });
});

describe('the memory budget', () => {
  it('holds a human genome by default', () => {
    expect(4 * resolveSettings({}).coders.dna.referenceLimit).toBeGreaterThan(3.3e9);
  });

  it('is said to be too small before the reference is full, with one that would do', async () => {
    const tuning = { shardSize: 50_000, referenceLimit: 25_000 };
    const file = folderWith({ 'g.fa': `>g\n${Buffer.from(noise(random, 400_000, 'ACGT'))}\n` });
    const warnings = [];
    await writeArchive(file('g.lzi'), [file('g.fa')], {
      memory: 2 ** 28,
      tuning,
      onWarning: (text) => warnings.push(text),
    });
    expect(warnings).toEqual([expect.stringMatching(/holds 100,000 bases.*the largest input.*--memory 512M/)]);
  });
});
