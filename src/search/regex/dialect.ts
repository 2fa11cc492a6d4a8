/**
 * Rewrites an expression from ripgrep's syntax into JavaScript's (that of the `v` flag), for the parser. Flags are taken
 * out and noted beside the text, and so is where each part came from, for messages.
 */
import { LzindexError, orElse } from '../../base/errors';
import { POSIX_CLASSES } from './posix-classes';

export interface Origin {
  /** In characters of the expression as it was written. */
  position: number;
  /** Those in force, of `i`, `U` and `x`. */
  flags: string;
}

const DEEPEST = 100;

const escaped = (code: number): string => `\\u{${code.toString(16)}}`;

export function syntaxError(source: string, position: number, problem: string): LzindexError {
  const shown = source.length > 80 ? `${source.slice(0, 77)}...` : source;
  return new LzindexError(
    'INVALID_ARGUMENT',
    `bad regular expression at character ${position + 1} of "${shown}": ${problem}`,
  );
}

/** JavaScript's name for a property, which ripgrep lets one write in any case and without `Script=`. */
function propertyNamed(name: string): string | undefined {
  const tidy = name
    .trim()
    .replace(/ *[:=] */, '=')
    .replace(/[ -]/g, '_');
  const capitalized = tidy.toLowerCase().replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase());
  const forms = [
    tidy,
    capitalized,
    capitalized.replace(/^(Sc|Scx|Gc)=/, (key) => key.toLowerCase()),
    tidy.toUpperCase(),
  ];
  return [...forms, `Script=${tidy}`, `Script=${capitalized}`].find((form) => {
    return orElse(() => /^[\w=]+$/.test(form) && new RegExp(`\\p{${form}}`, 'u'), false);
  });
}

export class Translation {
  text = '';
  /** For each unit of `text`, and for its end. */
  readonly origins: Origin[] = [];
  /** In units of the source; and in its characters, now and where the current token began. */
  private at = 0;
  private position = 0;
  private tokenStart = 0;
  /** For each open group, where it began and the flags outside it. */
  private readonly groups: Origin[] = [];

  constructor(
    readonly source: string,
    private flags: string,
  ) {
    while (this.at < source.length) this.translateToken();
    const open = this.groups.pop();
    if (open) throw syntaxError(source, open.position, 'this ( is not closed');
    this.origins.push({ position: this.position, flags });
  }

  /** Moves past a token, if it is next. The pattern must be sticky. */
  private take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at;
    const found = token.exec(this.source);
    if (found) {
      this.tokenStart = this.position;
      this.position += [...found[0]].length;
      this.at = token.lastIndex;
    }
    return found;
  }

  private write(text: string): void {
    const origin = { position: this.tokenStart, flags: this.flags };
    this.text += text;
    for (let i = 0; i < text.length; i++) this.origins.push(origin);
  }

  private fail(problem: string): never {
    throw syntaxError(this.source, this.tokenStart, problem);
  }

  private checkDepth(depth: number): void {
    if (depth > DEEPEST) throw new LzindexError('LIMIT', `a regular expression may be nested at most ${DEEPEST} deep`);
  }

  private skipsComment(): boolean {
    return this.flags.includes('x') && this.take(/\s+|#.*/y) !== null;
  }

  private translateToken(): void {
    if (this.skipsComment()) return;
    const plain = this.take(/\w+|[|*+?.^$]|\{\d+(?:,\d*)?\}/y);
    if (plain) this.write(plain[0]);
    else if (this.take(/\(\?<?[=!]/y)) this.fail('lookahead and lookbehind are not supported');
    else if (this.take(/\\[1-9]|\\k<|\(\?P=/y)) this.fail('backreferences are not supported');
    else if (this.take(/\{/y)) this.fail('a count is {n}, {n,} or {n,m}; write \\{ for a brace');
    else if (this.take(/\\A/y)) this.write('^');
    else if (this.take(/\\z/y)) this.write('$');
    else if (this.take(/\\[<>]|\\b\{(?:start|end)(?:-half)?\}/y)) this.write('\\b');
    else if (this.take(/\\b\{[a-z-]+\}/iy)) this.fail('after \\b, braces hold start, end, start-half or end-half');
    else if (this.take(/\[/y)) this.translateClass(1);
    else if (this.take(/\)/y)) this.closeGroup();
    else if (this.source[this.at] === '(') this.openGroup();
    else this.write(this.takeClassEscape() ?? this.takeCharacter());
  }

  private openGroup(): void {
    const outside = { position: this.position, flags: this.flags };
    const setting = this.take(/\(\?([a-zA-Z]*)(?:-([a-zA-Z]+))?([:)])/y);
    if (setting) {
      const [, on, off = '', end] = setting;
      if (/[^imsUxu]/.test(on) || /[^imsUx]/.test(off)) this.fail('the flags are i, m, s, U and x');
      this.flags = [...'iUx'].filter((flag) => (this.flags + on).includes(flag) && !off.includes(flag)).join('');
      if (end === ')') return;
    } else if (!this.take(/\((?:\?P?<\w+>|(?!\?))/y)) {
      throw syntaxError(this.source, this.position, 'this kind of group is not supported');
    }
    this.checkDepth(this.groups.push(outside));
    this.write('(?:');
  }

  private closeGroup(): void {
    this.flags = (this.groups.pop() ?? this.fail('this ) closes nothing')).flags;
    this.write(')');
  }

  private takeClassEscape(): string | undefined {
    const property = this.take(/\\([pP])(?:\{([^}]*)\}|(\w))/y);
    if (!property) return this.take(/\\[dDsSwW]/y)?.[0];
    const name = property[2] ?? property[3];
    return `\\${property[1]}{${propertyNamed(name) ?? this.fail(`there is no Unicode property ${name}`)}}`;
  }

  /** Escapes that both syntaxes have, or neither, are left to the parser. */
  private takeCharacter(): string {
    const hex = this.take(/\\[xuU]\{([\da-fA-F]+)\}|\\U([\da-fA-F]{8})/y);
    if (hex) return `\\u{${hex[1] ?? hex[2]}}`;
    if (this.take(/\\a/y)) return escaped(7);
    const kept = this.take(/\\(?:x\w\w|u[dD][89abAB]\w\w\\u\w{4}|u\w{4}|c\w|[a-zA-Z\d])/y);
    if (kept) return kept[0];
    if (this.take(/\\$/y)) this.fail('nothing follows this \\');
    return escaped((this.take(/\\?(.)/suy) as RegExpExecArray)[1].codePointAt(0) as number);
  }

  /** After its `[`. Each operand of `&&` and `--` gets brackets of its own, which JavaScript asks for. */
  private translateClass(depth: number): void {
    this.checkDepth(depth);
    const start = this.tokenStart;
    this.write(this.take(/\^/y) ? '[^[' : '[[');
    for (let isFirst = true; isFirst || !this.take(/\]/y); isFirst = false) {
      if (this.at === this.source.length) throw syntaxError(this.source, start, 'this [ is not closed');
      if (this.skipsComment()) continue;
      const operator = !isFirst && this.take(/(?:&&|--)(?!\])/y);
      if (operator) this.write(`]${operator[0]}[`);
      else this.translateClassItem(depth);
    }
    this.write(']]');
  }

  private translateClassItem(depth: number): void {
    const posix = this.take(/\[:(\^?)([a-z]+):\]/y);
    const set = posix
      ? `[${posix[1]}${POSIX_CLASSES.get(posix[2]) ?? this.fail(`there is no class ${posix[0]}`)}]`
      : this.takeClassEscape();
    if (set) this.write(set);
    else if (this.take(/\[/y)) this.translateClass(depth + 1);
    else {
      this.write(this.takeCharacter());
      if (this.take(/-(?=[^\]-])/y)) this.write(`-${this.takeCharacter()}`);
    }
  }
}
