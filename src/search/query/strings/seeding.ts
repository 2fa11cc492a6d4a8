/** Which probes the scan kernel finds by hashing seeds and which get a pass of their own, and what that costs. */
import type { Probe } from './probes';

const WIDEST_SEED = 32;
/** Shorter seeds of inexact probes are hit so often that checking them costs more than a pass for each probe. */
const LEAST_INEXACT_SEED = 8;
/** Up to this many probes, a pass for each is quicker than one pass of hashing. */
const FEW_PROBES = 2;
/** Nanoseconds for each byte of a pass: for one probe, or for any number whose seeds have one width. */
const PASS_NANOS = { probe: 0.4, seeds: 5 };

/** The width of the seeds that a probe has in each of its parts, or 0 if it has none. It is a power of two. */
export function seedWidth({ bytes, sets }: Probe, probeCount: number, mismatches: number): number {
  const partLength = Math.floor(bytes.length / (mismatches + 1));
  if (probeCount <= FEW_PROBES || sets || partLength < (mismatches > 0 ? LEAST_INEXACT_SEED : 1)) return 0;
  return Math.min(WIDEST_SEED, 1 << (31 - Math.clz32(partLength)));
}

export function matchNanosOf(probes: readonly Probe[], mismatches: number): number {
  let [widths, nanos] = [0, 0];
  for (const probe of probes) {
    const width = seedWidth(probe, probes.length, mismatches);
    if (width === 0) nanos += PASS_NANOS.probe * (1 + mismatches / 2);
    else if (!(widths & width)) nanos += PASS_NANOS.seeds;
    widths |= width;
  }
  return nanos;
}
