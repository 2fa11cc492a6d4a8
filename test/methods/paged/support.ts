/** A paged index outside any archive, and texts of every kind for it. */
import { concatBytes } from '../../../src/base/bytes';
import { costsOfIndex } from '../../../src/indexes/full-text/costs';
import { PagedIndex } from '../../../src/indexes/full-text/paged-index';
import { PageCache, Pages } from '../../../src/methods/paged/pages';
import { METHOD_NAMES } from '../../../src/methods/text-index';
import { mutate, noise } from '../../support/texts';

/** `rounds` gets the pages of each read. With `waits`, a read takes a turn of the event loop. */
export async function openPaged(
  { method, meta, pages },
  length,
  { budget = 2 ** 24, waits = false, rounds = [] } = {},
) {
  const source = {
    meta,
    pageCount: pages.length,
    pageLength: (page) => pages[page].length,
    async read(wanted) {
      rounds.push(wanted);
      if (waits) await new Promise(setImmediate);
      return wanted.map((page) => pages[page]);
    },
  };
  const store = { version: 2, pagesLength: 0, fields: { method: METHOD_NAMES.indexOf(method) } };
  // It never loads itself for a read, so that a test chooses the form.
  const costs = {
    ...costsOfIndex({ store, attached: {}, length, sequences: false }),
    loadMicros: Infinity,
  };
  let whole;
  const slot = { get: () => whole, fill: async (load) => (whole ??= await load()) };
  return PagedIndex.open({
    method,
    length,
    pages: new Pages(source, new PageCache(budget, { remote: waits })),
    costs,
    slot,
  });
}

export function prose(random, length) {
  const words = Array.from({ length: 300 }, () => noise(random, 2 + random(8), 'eeeettaaooinshrdlucmfwypvbgkqjxz'));
  const parts = [];
  for (let total = 0; total < length; total += parts.at(-2).length + 1) {
    parts.push(words[random(1 + random(words.length))], noise(random, 1, '        ,.\n'));
  }
  return concatBytes(parts).slice(0, length);
}

export function versions(random, length, count) {
  const texts = [prose(random, length)];
  while (texts.length < count) texts.push(mutate(random, texts.at(-1), 3, 'XYZ'));
  return concatBytes(texts);
}

export function genome(random, length) {
  const bases = noise(random, length, 'ACGT');
  for (let run = 0; run < 5; run++) {
    const start = random(length);
    bases.fill('NRN\0N'.charCodeAt(run), start, start + 1 + random(length >> 5));
  }
  return bases;
}
