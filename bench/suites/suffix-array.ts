import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { suffixArray } from '../../src/suffix/suffix-array';
import { bacteriaBases, corpusText } from '../support/corpora';
import { nativePeer, type Suite, seconds } from '../support/harness';

const suite: Suite = async (report) => {
  const peer = nativePeer('divsufsort', ['divsufsort']);
  for (const [name, text] of Object.entries({ english: corpusText('english'), "bacteria's bases": bacteriaBases() })) {
    suffixArray(text.subarray(0, 1_000_000));
    const [theirs, middle] = String(execFileSync(peer, { input: text }))
      .split(' ')
      .map(Number);
    const ours = await seconds(() => assert.equal(suffixArray(text)[text.length >> 1], middle));
    const work = `suffix array, ${name}`;
    report({
      work,
      unit: 's',
      ours,
      peer: { name: 'divsufsort', value: theirs },
      must: 1.4 * theirs,
      aim: 0.7 * theirs,
    });
  }
};
export default suite;
