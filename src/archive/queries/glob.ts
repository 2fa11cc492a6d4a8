/**
 * One glob, matched in time linear in the name.
 *
 * The glob becomes an NFA by Thompson's construction, from its end backward, and that runs as a lazy DFA: a state is
 * a set of NFA nodes, and its transitions are made when a name first takes them.
 */
import { LzindexError } from '../../base/errors';
import { POSIX_CLASSES } from '../../search/regex/posix-classes';

const SLASH = 47;
const DEEPEST = 100;
const LONGEST_RANGE = 10_000;
/** The DFA starts afresh once its states list this many nodes together. */
const MOST_CACHED_NODES = 1_000_000;

type Item =
  | { type: 'character'; takes(code: number): boolean }
  | { type: 'run'; crossesFolders: boolean }
  | { type: 'choice'; options: Item[][] };

const literal = (text: string): Item[] =>
  Array.from(text, (own) => ({ type: 'character', takes: (code) => code === own.codePointAt(0) }));

/** The members of `{1..12}`, `{01..12}` or `{a..f}`. */
function membersOf(from: string, to: string): string[] | undefined {
  const numeric = /^\d+$/.test(from + to);
  if (!numeric && from.length + to.length > 2) return undefined;
  const [first, last] = [from, to].map((end) => (numeric ? Number(end) : end.charCodeAt(0))).sort((a, b) => a - b);
  if (last - first >= LONGEST_RANGE) return undefined;
  const width = from.startsWith('0') ? from.length : 0;
  return Array.from({ length: last - first + 1 }, (_, i) =>
    numeric ? String(first + i).padStart(width, '0') : String.fromCharCode(first + i),
  );
}

class Parser {
  private at = 0;

  constructor(private readonly glob: string) {}

  /** Up to the end of the glob, or within braces of an alternative. */
  items(depth: number): Item[] {
    const items: Item[] = [];
    while (this.at < this.glob.length && !(depth > 0 && ',}'.includes(this.glob[this.at]))) {
      for (const item of this.next(depth)) items.push(item);
    }
    return items;
  }

  private fail(problem: string): never {
    throw new LzindexError('INVALID_ARGUMENT', problem);
  }

  /** Moves past a token, if it is next. The pattern must be sticky. */
  private take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at;
    const found = token.exec(this.glob);
    if (found) this.at = token.lastIndex;
    return found;
  }

  private next(depth: number): Item[] {
    const start = this.at;
    const anything: Item = { type: 'run', crossesFolders: true };
    if (this.take(/(?<=^|[/{,])\*\*\//y)) return [{ type: 'choice', options: [[], [anything, ...literal('/')]] }];
    if (this.take(/(?<=^|[/{,])\*\*(?=$|[,}])/y)) return [anything];
    if (this.take(/\*+/y)) return [{ type: 'run', crossesFolders: false }];
    if (this.take(/\?/y)) return [{ type: 'character', takes: (code) => code !== SLASH }];
    const options = this.take(/\[/y) ? [[this.characterClass()]] : this.take(/\{/y) && this.alternatives(depth + 1);
    if (!options) return literal(this.character());
    // A name such as pages/[id].js has the brackets themselves.
    return [{ type: 'choice', options: depth > 0 ? options : [...options, literal(this.glob.slice(start, this.at))] }];
  }

  private character(): string {
    return (this.take(/\\(.)/suy) ?? this.take(/([^\\])/uy) ?? this.fail('nothing follows its last \\'))[1];
  }

  private alternatives(depth: number): Item[][] {
    if (depth > DEEPEST) this.fail(`its braces may be nested at most ${DEEPEST} deep`);
    const range = this.take(/(\w+)\.\.(\w+)\}/y);
    if (range) return (membersOf(range[1], range[2]) ?? [range[0].slice(0, -1)]).map(literal);
    const options = [this.items(depth)];
    while (this.take(/,/y)) options.push(this.items(depth));
    return this.take(/\}/y) ? options : this.fail('a { is not closed; write \\{ for a brace');
  }

  private characterClass(): Item {
    const negated = this.take(/[!^]/y) !== null;
    const tests: ((code: number) => boolean)[] = [];
    while (tests.length === 0 || !this.take(/\]/y)) {
      if (this.at === this.glob.length) this.fail('a [ is not closed; write \\[ for a bracket');
      const posix = this.take(/\[:([a-z]+):\]/y);
      if (posix) {
        const set = new RegExp(`[${POSIX_CLASSES.get(posix[1]) ?? this.fail(`there is no class ${posix[0]}`)}]`);
        tests.push((code) => set.test(String.fromCodePoint(code)));
        continue;
      }
      const from = this.character();
      const to = this.take(/-(?=[^\]])/y) ? this.character() : from;
      const [first, last] = [from.codePointAt(0) as number, to.codePointAt(0) as number];
      if (first > last) this.fail(`the range ${from}-${to} runs backward`);
      tests.push((code) => code >= first && code <= last);
    }
    return { type: 'character', takes: (code) => code !== SLASH && tests.some((test) => test(code)) !== negated };
  }
}

/** A node without `takes` reads nothing, and leads to all of `next` at once. Node 0 is the end of the glob. */
interface Node {
  takes?: (code: number) => boolean;
  next: number[];
}

interface State {
  /** Those that read a character, and node 0 if the name may end here. */
  nodes: number[];
  /** By character. */
  next: (State | undefined)[];
}

export class Glob {
  private readonly nodes: Node[] = [{ takes: () => false, next: [] }];
  private readonly entry: number;
  private readonly states = new Map<string, State>();
  private cachedNodes = 0;
  private start: State | undefined;

  /** Without `folders`, a slash is a character like any other. */
  constructor(
    glob: string,
    private readonly folders: boolean,
  ) {
    this.entry = this.compile(new Parser(glob).items(0), 0);
  }

  /** Whether the glob fits the name from `from` up to `to`. */
  fits(name: string, from = 0, to = name.length): boolean {
    let state = (this.start ??= this.stateOf([this.entry]));
    for (let at = from; at < to && state.nodes.length > 0; ) {
      const code = name.codePointAt(at) as number;
      at += code > 0xffff ? 2 : 1;
      state = state.next[code] ??= this.follow(state, code);
    }
    return state.nodes[0] === 0;
  }

  private compile(items: readonly Item[], last: number): number {
    const add = (node: Node): number => this.nodes.push(node) - 1;
    return items.reduceRight((after, item) => {
      if (item.type === 'character') return add({ takes: item.takes, next: [after] });
      if (item.type === 'choice') return add({ next: item.options.map((option) => this.compile(option, after)) });
      const loop = add({ next: [after, this.nodes.length + 1] });
      add({ takes: (code) => code !== SLASH || item.crossesFolders || !this.folders, next: [loop] });
      return loop;
    }, last);
  }

  private follow({ nodes }: State, code: number): State {
    if (this.cachedNodes > MOST_CACHED_NODES) {
      this.states.clear();
      [this.cachedNodes, this.start] = [0, undefined];
    }
    return this.stateOf(nodes.flatMap((number) => (this.nodes[number].takes?.(code) ? this.nodes[number].next : [])));
  }

  private stateOf(entered: number[]): State {
    // A set is iterated with what is added to it meanwhile.
    const reached = new Set(entered);
    for (const number of reached) {
      if (!this.nodes[number].takes) for (const next of this.nodes[number].next) reached.add(next);
    }
    const nodes = [...reached].filter((number) => this.nodes[number].takes).sort((a, b) => a - b);
    const key = nodes.join();
    let state = this.states.get(key);
    if (!state) {
      this.states.set(key, (state = { nodes, next: [] }));
      this.cachedNodes += nodes.length + 128;
    }
    return state;
  }
}
