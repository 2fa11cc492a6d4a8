/** Runs one suite and prints each of its rows as a line of JSON. usage: tsx bench/support/run-suite.ts NAME */
import type { Suite } from './harness';

const suite: Suite = (await import(`../suites/${process.argv[2]}.ts`)).default;
await suite((row) => console.log(JSON.stringify(row)));
