/** The kinds of query that another thread can prepare. Each is loaded when it is first asked for. */
import type { PreparedQuery } from './query';

const KINDS: Record<string, (spec: never) => Promise<PreparedQuery>> = {
  strings: async (spec) => new (await import('./strings/query')).StringQuery(spec),
  lines: async (spec) => (await import('./lines/query')).LineQuery.prepare(spec),
  'next bytes': async (spec) => new (await import('./next-bytes')).NextBytesQuery(spec),
};

/** `spec` is that of a prepared query. */
export function prepare(spec: { readonly kind: string }): Promise<PreparedQuery> {
  return KINDS[spec.kind](spec as never);
}
