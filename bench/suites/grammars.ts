import { execFileSync } from 'node:child_process';
import { factorizeLz78 } from '../../src/methods/lz78';
import { suffixArray } from '../../src/suffix/suffix-array';
import { corpusText } from '../support/corpora';
import { BENCH, type Suite, seconds } from '../support/harness';

/** In a process of its own, as the peak of a process never falls. The text itself is counted. */
function runRePair(text: Uint8Array): { peakBytes: number; seconds: number } {
  const script = `
    import { readSync } from 'node:fs';
    import { rePair } from 'lzindex/repair';
    const before = process.memoryUsage.rss();
    const text = new Uint8Array(${text.length});
    for (let at = 0; at < text.length; ) at += readSync(0, text, at, text.length - at);
    rePair(text.subarray(0, 1_000_000));
    const began = performance.now();
    rePair(text);
    const seconds = (performance.now() - began) / 1000;
    console.log(JSON.stringify({ seconds, peakBytes: 1024 * process.resourceUsage().maxRSS - before }));`;
  const node = [process.execPath, '--input-type=module', '-e', script];
  // A child starts with its parent's peak, so a small shell stands between the two.
  return JSON.parse(String(execFileSync('sh', ['-c', '"$@" || exit', 'sh', ...node], { input: text, cwd: BENCH })));
}

const suite: Suite = async (report) => {
  for (const name of ['english', 'versions'] as const) {
    const text = corpusText(name);
    for (const warmUp of [suffixArray, factorizeLz78]) warmUp(text.subarray(0, 1_000_000));
    const peer = { name: 'our suffix array', value: await seconds(() => suffixArray(text)) };
    report({
      work: `LZ78 parse, ${name}`,
      unit: 's',
      ours: await seconds(() => factorizeLz78(text)),
      peer,
      must: peer.value,
    });
    const rePair = runRePair(text);
    report({ work: `Re-Pair, ${name}`, unit: 's', ours: rePair.seconds, peer, must: 6 * peer.value });
    report({ work: `Re-Pair memory, ${name}`, unit: 'bytes/byte', ours: rePair.peakBytes / text.length, must: 30 });
  }
};
export default suite;
