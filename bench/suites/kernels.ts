/** The first and the second call of each main kernel, in fresh processes, and the suffix array beside divsufsort. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { MIB } from '../../src/base/bytes';
import { lzssEncode } from '../../src/codecs/lzss';
import { lzwEncode } from '../../src/codecs/lzw';
import { pack } from '../../src/codecs/pack/pack';
import { unpack } from '../../src/codecs/pack/unpack';
import { arithmeticEncode } from '../../src/coding/arithmetic';
import { huffmanEncode } from '../../src/coding/huffman';
import { moveToFrontEncode } from '../../src/coding/move-to-front';
import { buildArchive } from '../../src/index';
import { factorizeLz77 } from '../../src/methods/lz77/factorize';
import { countLz78Phrases } from '../../src/methods/lz78/trie';
import { buildIndex } from '../../src/methods/registry';
import { rePair } from '../../src/methods/repair/re-pair';
import { bwt, inverseBwt } from '../../src/suffix/bwt';
import { suffixArray } from '../../src/suffix/suffix-array';
import { bacteriaBases, corpusFiles, corpusText } from '../support/corpora';
import { BUILD, nativePeer, type Suite, seconds } from '../support/harness';

const PROCESSES = 2;
const INPUT = join(BUILD, 'kernels.input');

interface Work {
  /** Made by the parent, so that no kernel has run in the process that is timed. */
  input: () => Uint8Array;
  /** A work with a peer returns the middle entry of its suffix array. */
  call: (input: Uint8Array) => unknown;
  /** The must and the aim, as multiples of divsufsort's time. */
  ofPeer?: [number, number];
}

const english = (mebibytes: number) => (): Uint8Array => corpusText('english').subarray(0, mebibytes * MIB);
const versions = (): Uint8Array => corpusText('versions').subarray(0, 24 * MIB);
const middleSuffix = (text: Uint8Array): number => suffixArray(text)[text.length >> 1];

function storedBwt(): Uint8Array {
  const { lastColumn, sentinelRow } = bwt(corpusText('english'));
  return Buffer.concat([new Uint8Array(Uint32Array.of(sentinelRow).buffer), lastColumn]);
}

const WORKS: Record<string, Work> = {
  'suffix array, english': { input: () => corpusText('english'), call: middleSuffix, ofPeer: [1.2, 0.6] },
  "suffix array, bacteria's bases": { input: bacteriaBases, call: middleSuffix, ofPeer: [1.4, 0.7] },
  'inverse BWT': {
    input: storedBwt,
    call: (stored) =>
      inverseBwt({ sentinelRow: Buffer.from(stored.subarray(0, 4)).readUInt32LE(), lastColumn: stored.subarray(4) }),
  },
  'LZ77 parse': { input: english(16), call: (text) => factorizeLz77(text) },
  'LZ78 parse': { input: english(32), call: countLz78Phrases },
  'Re-Pair': { input: english(8), call: (text) => rePair(text) },
  'lz77 build': { input: english(8), call: (text) => buildIndex(text, { method: 'lz77' }) },
  'fm build': { input: english(16), call: (text) => buildIndex(text, { method: 'fm' }) },
  'r-index build': { input: versions, call: (text) => buildIndex(text, { method: 'r-index' }) },
  'rlz build': { input: versions, call: (text) => buildIndex(text) },
  pack: { input: english(4), call: (text) => pack(text, 'best') },
  unpack: { input: () => pack(corpusText('english'), 'fast'), call: (packed) => unpack(packed, 64 * MIB) },
  'text store build': { input: english(16), call: (text) => buildArchive([{ name: 'text', data: text }]) },
  'DNA store build': {
    input: () => Buffer.concat(corpusFiles('bacteria').map((path) => readFileSync(path))),
    call: (text) => buildArchive([{ name: 'genomes.fa', data: text }], { format: 'fasta' }),
  },
  LZW: { input: english(32), call: (text) => lzwEncode(text) },
  LZSS: { input: english(8), call: (text) => lzssEncode(text) },
  'arithmetic coder': { input: english(8), call: (text) => arithmeticEncode(text) },
  'Huffman coder': { input: english(32), call: (text) => huffmanEncode(text) },
  'move-to-front': { input: english(32), call: (text) => moveToFrontEncode(text) },
};

interface Timing {
  first: number;
  second: number;
  middle?: number;
}

async function timeTwice({ call }: Work): Promise<Timing> {
  const input = new Uint8Array(readFileSync(INPUT));
  const timing: Timing = { first: 0, second: 0 };
  for (const turn of ['first', 'second'] as const) {
    timing[turn] = await seconds(async () => {
      const result = await call(input);
      if (typeof result === 'number') timing.middle = result;
    });
    // The scratch heap is dropped, so that the second call must fault in its memory as the first did.
    await setTimeout(50);
    globalThis.gc?.();
  }
  return timing;
}

/** With a work's name as its argument, the suite's bundle is the fresh process. */
const suite: Suite = async (report) => {
  const [, bundle, named] = process.argv;
  if (named) return console.log(JSON.stringify(await timeTwice(WORKS[named])));
  const peer = nativePeer('divsufsort', ['divsufsort']);
  const runs = <Result>(run: () => Result): Result[] => Array.from({ length: PROCESSES }, run);
  for (const [name, { input, ofPeer }] of Object.entries(WORKS)) {
    const bytes = input();
    writeFileSync(INPUT, bytes);
    const timings = runs(
      (): Timing => JSON.parse(String(execFileSync(process.execPath, ['--expose-gc', bundle, name]))),
    );
    const first = Math.min(...timings.map((timing) => timing.first));
    const second = Math.min(...timings.map((timing) => timing.second));
    if (ofPeer) {
      const results = runs(() =>
        String(execFileSync(peer, { input: bytes }))
          .split(' ')
          .map(Number),
      );
      assert.equal(timings[0].middle, results[0][1]);
      const value = Math.min(...results.map(([time]) => time));
      const [must, aim] = ofPeer.map((ratio) => ratio * value);
      report({ work: `${name}, first call`, unit: 's', ours: first, peer: { name: 'divsufsort', value }, must, aim });
    }
    report({ work: `${name}, first call over second`, unit: 'x', ours: first / second, must: 1.25, aim: 1 });
  }
  rmSync(INPUT);
};
export default suite;
