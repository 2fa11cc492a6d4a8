/** Synthetic collections in which matches meet every kind of difference, and a naive search of them. */
import { reverseComplement } from '../../stores/dna/support';
import { collect } from '../../support/archives';
import { mutate, noise, textOf } from '../../support/texts';

/** Every way but the scan is taken wherever it can be. */
export const BY_DIFFERENCES = { sizes: { bias: 1e-9 } };
const SETS = { R: 'AG', Y: 'CTU', N: 'ACGTU', T: 'TU' };

/**
 * Descendants of one genome, each of an earlier one, so that differences are shared and replayed. `borders` gets text round
 * the changes, to be searched for.
 */
export function collection(random, count, length, borders = []) {
  const genomes = [noise(random, length, 'ACGT')];
  while (genomes.length < count) {
    let genome = genomes[random(genomes.length)];
    for (let changes = random(8); changes > 0; changes--) {
      const at = [0, genome.length, 16384 * random(1 + (genome.length >> 14)), random(genome.length)][
        Math.min(3, random(8))
      ];
      const near = genome.subarray(at, at + random(120));
      const far = genome.subarray(random(genome.length)).subarray(0, random(length / 3));
      const makers = [
        () => mutate(random, near, 1),
        () => mutate(random, near, 6),
        () => mutate(random, near, 3, 'NRU'),
        () => noise(random, random(5) ? random(40) : random(2500), 'N'),
        () => noise(random, random(200), 'ACGT'),
        () => far,
        () => reverseComplement(far),
      ];
      const middle = makers[random(makers.length)]();
      genome = new Uint8Array(Buffer.concat([genome.subarray(0, at), middle, genome.subarray(at + near.length)]));
      for (const border of [at, at + middle.length])
        borders.push(textOf(genome.subarray(Math.max(0, border - 300), border + 300)));
    }
    genomes.push(random(4) ? genome : reverseComplement(genome));
  }
  return genomes.map(textOf);
}

export const fastaOf = (genomes, first = 0) => ({
  name: `from-${first}.fa`,
  data: genomes.map((genome, i) => `>g${first + i}\n${genome}\n`).join(''),
});

export const flip = (pattern) =>
  [...pattern]
    .map((letter) => ({ A: 'T', C: 'G', G: 'C', T: 'A', R: 'Y', Y: 'R' })[letter] ?? letter)
    .reverse()
    .join('');

/** As `name start strand mismatches`. Patterns searched on both strands must hold a T and no U, or they may be RNA. */
export function naiveHits(genomes, pattern, { bothStrands = false, mismatches = 0, iupac = false } = {}) {
  const strands = bothStrands ? [pattern, flip(pattern)] : [pattern];
  return genomes.flatMap((genome, number) => {
    const hits = [];
    for (const [strand, probe] of genome === undefined ? [] : strands.entries()) {
      const next = (from) => (mismatches || iupac ? from : genome.indexOf(probe, from));
      for (let start = next(0); start >= 0 && start + probe.length <= genome.length; start = next(start + 1)) {
        let found = 0;
        for (let i = 0; i < probe.length && found <= mismatches; i++) {
          const set = iupac && SETS[probe[i]];
          if (set ? !set.includes(genome[start + i]) : probe[i] !== genome[start + i]) found++;
        }
        if (found <= mismatches) hits.push([start, strand, found]);
      }
    }
    return hits
      .sort((a, b) => a[0] - b[0] || a[1] - b[1])
      .map(([start, strand, found]) => `g${number} ${start} ${'+-'[strand]} ${found}`);
  });
}

export async function hitsOf(archive, patterns, options) {
  const hits = await collect(archive.locateMany(patterns, { ...options, ...BY_DIFFERENCES }));
  return hits.map(({ name, start, strand, mismatches }) => `${name} ${start} ${strand} ${mismatches}`);
}

/** A pattern that starts at, ends at, or lies across the middle of one of `borders`. */
export function patternAt(random, borders, length) {
  const text = borders[random(borders.length)];
  const start = Math.max(0, (text.length >> 1) - [0, 1, length - 1, length, random(length)][Math.min(4, random(8))]);
  return text.slice(start, start + length) || 'A';
}

export const mayBeRna = (pattern) => pattern.includes('U') || !pattern.includes('T');
export const stepsOf = async (archive, pattern, options) => JSON.stringify(await archive.explain(pattern, options));
