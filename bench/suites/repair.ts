import { execFileSync } from 'node:child_process';
import { buildRepairIndex, rePair } from '../../src/methods/repair';
import { suffixArray } from '../../src/suffix/suffix-array';
import { corpusText } from '../support/corpora';
import { type Suite, seconds } from '../support/harness';
import { reportMethod } from '../support/method-rows';

/** Measured in a process of its own, as the peak of a process never falls. The text itself is counted. */
function peakBytes(text: Uint8Array): number {
  const script = `
    import { readSync } from 'node:fs';
    import { rePair } from '${new URL('../../src/methods/repair/index.ts', import.meta.url)}';
    const before = process.memoryUsage.rss();
    const text = new Uint8Array(${text.length});
    for (let at = 0; at < text.length; ) at += readSync(0, text, at, text.length - at);
    rePair(text);
    console.log(1024 * process.resourceUsage().maxRSS - before);`;
  const node = [process.execPath, '--import', 'tsx', '--input-type=module', '-e', script];
  // A child starts with its parent's peak, so a small shell stands between the two.
  return Number(execFileSync('sh', ['-c', '"$@" || exit', 'sh', ...node], { input: text }));
}

const suite: Suite = async (report) => {
  for (const name of ['english', 'versions'] as const) {
    const text = corpusText(name);
    report({ work: `Re-Pair memory, ${name}`, unit: 'bytes/byte', ours: peakBytes(text) / text.length, must: 30 });
    for (const warmUp of [suffixArray, rePair]) warmUp(text.subarray(0, 1_000_000));
    const peer = { name: 'our suffix array', value: await seconds(() => suffixArray(text)) };
    const ours = await seconds(() => rePair(text));
    report({ work: `Re-Pair, ${name}`, unit: 's', ours, peer, must: 6 * peer.value });
    reportMethod(report, 'repair', name, text, buildRepairIndex);
  }
};
export default suite;
