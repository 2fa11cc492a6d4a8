/** The choice among the ways to search a shard. */
import type { PreparedQuery } from '../query/query';
import type { Visit, Work } from '../run/visit';
import { scan } from './scan';
import type { Strategy } from './strategy';

/** The earlier of two strategies wins a tie. */
export function cheapest(
  strategies: readonly Strategy[],
  query: PreparedQuery,
  visit: Visit,
): { strategy: Strategy; micros: number } {
  let [strategy, micros] = [strategies[0], Infinity];
  for (const other of strategies) {
    if (other.serves && !other.serves(query)) continue;
    const estimate = other.estimate(query, visit, strategy) * (other === scan ? 1 : visit.sizes.bias);
    if (estimate < micros) [strategy, micros] = [other, estimate];
  }
  return { strategy, micros };
}

export function runCheapest(strategies: readonly Strategy[], query: PreparedQuery, visit: Visit): Promise<Work[]> {
  const { strategy } = cheapest(strategies, query, visit);
  return strategy.run(query, visit, () => {
    const others = strategies.filter((other) => other !== strategy);
    return { micros: cheapest(others, query, visit).micros, run: (rest) => runCheapest(others, rest, visit) };
  });
}
