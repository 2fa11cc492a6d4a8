import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type CodecName, compress, decompress } from '../../src/codecs';
import { gather } from '../../test/codecs/support';
import { corpusText } from '../support/corpora';
import { BUILD, type Suite, seconds } from '../support/harness';

const PEERS: Record<CodecName, string | undefined> = {
  lzw: 'compress',
  lzss: 'gzip',
  huffman: undefined,
  bwt: 'bzip2',
};
const WARM_UP_BYTES = 2_000_000;

type Way = (input: Uint8Array, back: boolean) => Promise<{ output: Uint8Array; time: number }>;

/** From file to file, so that no pipe slows the peer. */
function peerWay(program: string, runs: number): Way {
  return async (input, back) => {
    const [from, to] = [join(BUILD, 'codec-input'), join(BUILD, 'codec-output')];
    const flags = back ? ['-dc'] : program === 'bzip2' ? ['-9c'] : ['-cf'];
    mkdirSync(BUILD, { recursive: true });
    writeFileSync(from, input);
    const time = await seconds(() => {
      const files = [openSync(from, 'r'), openSync(to, 'w')];
      execFileSync(program, flags, { stdio: [...files, 'inherit'] });
      files.forEach(closeSync);
    }, runs);
    const output = readFileSync(to);
    for (const path of [from, to]) rmSync(path);
    return { output, time };
  };
}

function ourWay(codec: CodecName, runs: number): Way {
  return async (input, back) => {
    let chunks: Uint8Array[] = [];
    const time = await seconds(async () => {
      chunks = [];
      for await (const chunk of (back ? decompress : compress)(input, { codec })) chunks.push(chunk);
    }, runs);
    return { output: await gather(chunks), time };
  };
}

async function roundTrip(way: Way, text: Uint8Array): Promise<Record<'size' | 'compress' | 'decompress', number>> {
  const packed = await way(text, false);
  const restored = await way(packed.output, true);
  assert.equal(Buffer.compare(restored.output, text), 0);
  return { size: packed.output.length, compress: packed.time, decompress: restored.time };
}

const suite: Suite = async (report) => {
  for (const corpus of ['english', 'web', 'versions'] as const) {
    const text = corpusText(corpus);
    for (const [codec, program] of Object.entries(PEERS) as [CodecName, string | undefined][]) {
      const runs = codec === 'lzw' ? 3 : 1;
      await roundTrip(ourWay(codec, 1), text.subarray(0, WARM_UP_BYTES));
      const ours = await roundTrip(ourWay(codec, runs), text);
      const theirs = program ? await roundTrip(peerWay(program, runs), text) : undefined;
      for (const what of ['size', 'compress', 'decompress'] as const) {
        const factor = what === 'size' ? codec === 'bwt' && 1 : codec === 'lzw' && 2;
        report({
          work: `${codec} codec ${what}, ${corpus}`,
          unit: what === 'size' ? 'bytes' : 's',
          ours: ours[what],
          peer: theirs && { name: program === 'bzip2' ? 'bzip2 -9' : String(program), value: theirs[what] },
          must: theirs && factor ? factor * theirs[what] : undefined,
        });
      }
    }
  }
};
export default suite;
