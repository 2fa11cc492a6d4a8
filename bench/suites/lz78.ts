import { buildLz78Index, factorizeLz78 } from '../../src/methods/lz78';
import { suffixArray } from '../../src/suffix/suffix-array';
import { corpusText } from '../support/corpora';
import { type Suite, seconds } from '../support/harness';
import { reportMethod } from '../support/method-rows';

const suite: Suite = async (report) => {
  for (const name of ['english', 'versions'] as const) {
    const text = corpusText(name);
    for (const warmUp of [suffixArray, factorizeLz78]) warmUp(text.subarray(0, 1_000_000));
    const peer = { name: 'our suffix array', value: await seconds(() => suffixArray(text)) };
    const ours = await seconds(() => factorizeLz78(text));
    report({ work: `LZ78 parse, ${name}`, unit: 's', ours, peer, must: peer.value });
    reportMethod(report, 'lz78', name, text, buildLz78Index);
  }
};
export default suite;
