import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.LZINDEX_SEED ?? 20261220), numRuns: 100 });

// Random queries earn many warnings, which Node would print.
process.removeAllListeners('warning');
