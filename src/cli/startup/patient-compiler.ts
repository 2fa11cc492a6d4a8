/**
 * V8 optimises a function as soon as it is warm, as suits a program that runs for hours. A search that lasts a second
 * never earns that back: a grep of the Linux source spent 0.9 s of its 2.7 s of CPU compiling code that mostly awaits
 * the kernels. So a command that searches lets V8 wait some fifteen times longer. Loops that are truly hot still get there.
 */
import { maySetFlag } from './engine-flags';

/** By V8's major version, as an unknown flag is complained of on standard error. */
const FLAGS: Record<string, string> = {
  11: '--interrupt-budget=1000000',
  12: '--invocation-count-for-turbofan=45000',
  13: '--invocation-count-for-turbofan=45000',
};

export function makeCompilerPatient(): void {
  const { v8, bun, deno } = process.versions;
  const flag = FLAGS[v8.split('.')[0]];
  if (flag && !bun && !deno && maySetFlag(flag)) process.getBuiltinModule?.('node:v8').setFlagsFromString(flag);
}
