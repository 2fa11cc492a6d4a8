import { join } from 'node:path';
import { lzindex, run, scratchFolder } from '../support/commands';
import { BENCH, type Suite, seconds } from '../support/harness';

const RUNS = 41;

const suite: Suite = async (report) => {
  const archive = scratchFolder()('a.lzi');
  lzindex('build', join(BENCH, '../src/archive'), '-o', archive);
  const times: number[][] = [[], []];
  for (let i = 0; i < RUNS; i++) {
    times[0].push(await seconds(() => lzindex('list', archive)));
    times[1].push(await seconds(() => run(process.execPath, '-e', 0)));
  }
  const [ours, value] = times.map((all) => 1000 * all.sort((a, b) => a - b)[RUNS >> 1]);
  report({
    work: '`list` of a small archive, median',
    unit: 'ms',
    ours,
    peer: { name: 'node -e 0', value },
    must: 1.6 * value,
    aim: 1.2 * value,
  });
};
export default suite;
