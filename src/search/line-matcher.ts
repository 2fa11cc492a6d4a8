/**
 * What `grep` looks for: fixed strings, perhaps in any case.
 *
 * Two characters are the same but for case if they have the same upper case, as in GNU grep. Their UTF-8 forms may
 * differ in length, so a pattern is a list of characters, each with all its spellings.
 */
import { concatBytes, LINE_FEED, toBytes } from '../base/bytes';
import { checkArgument, LzindexError } from '../base/errors';

/** The engine's expressions cannot be much longer. */
const LONGEST_PATTERN = 4096;
const MOST_RANGES = 10_000;
/** The most spellings of a stretch of one pattern that are searched for. */
const MOST_SPELLINGS = 256;
/** All letters that share their upper case with another lower-case letter lie below this. */
const END_OF_ODD_LETTERS = 0x2000;

type Spellings = Uint8Array[];

/** It gives each byte a character of its own, so that the engine's string search can work on bytes. */
let byteDecoder: TextDecoder | undefined;
const asCharacters = (bytes: Uint8Array): string => (byteDecoder ??= new TextDecoder('latin1')).decode(bytes);

function upperOf(character: string): string {
  const upper = character.toUpperCase();
  // Where the upper case is two letters, the lower case stands for the pair of single ones.
  return [upper, character.toLowerCase(), character].find((one) => [...one].length === 1) as string;
}

let byUpper: Map<string, string[]> | undefined;

function casesOf(character: string): string[] {
  if (!byUpper) {
    byUpper = new Map();
    for (let code = 0; code < END_OF_ODD_LETTERS; code++) {
      const letter = String.fromCharCode(code);
      const upper = upperOf(letter);
      if (upper !== letter) byUpper.set(upper, [...(byUpper.get(upper) ?? []), letter]);
    }
  }
  const upper = upperOf(character);
  const candidates = [character, upper, upper.toLowerCase(), ...(byUpper.get(upper) ?? [])];
  return [...new Set(candidates)].filter((one) => upperOf(one) === upper);
}

/** In a pattern that is not UTF-8, only ASCII letters have case. */
function spellingsOf(pattern: Uint8Array): Spellings[] {
  try {
    const text = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(pattern);
    return [...text].map((character) => casesOf(character).map((one) => toBytes(one)));
  } catch {
    return Array.from(pattern, (byte) =>
      (/[a-z]/i.test(String.fromCharCode(byte)) ? [byte, byte ^ 32] : [byte]).map((one) => Uint8Array.of(one)),
    );
  }
}

/** All spellings of the longest stretch of characters that has few enough. */
function seedsOf(characters: Spellings[]): Uint8Array[] {
  let best: Spellings[] = [];
  for (let from = 0, to = 0, count = 1; to < characters.length; ) {
    count *= characters[to++].length;
    while (count > MOST_SPELLINGS) count /= characters[from++].length;
    if (to - from > best.length) best = characters.slice(from, to);
  }
  let seeds: Uint8Array[] = [new Uint8Array(0)];
  for (const spellings of best) seeds = seeds.flatMap((seed) => spellings.map((one) => concatBytes([seed, one])));
  return seeds;
}

function escaped(bytes: Uint8Array): string {
  return asCharacters(bytes).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export class LineMatcher {
  /** A line that matches holds one of these exactly. */
  readonly seeds: Uint8Array[];
  private readonly expression: RegExp;

  /** As in grep, a pattern with line feeds is several patterns. */
  constructor(pattern: Uint8Array, ignoreCase: boolean) {
    if (pattern.length > LONGEST_PATTERN) {
      throw new LzindexError(
        'LIMIT',
        `a pattern of grep may have at most ${LONGEST_PATTERN} bytes; locate takes longer ones`,
      );
    }
    const parts: Uint8Array[] = [];
    for (let start = 0, end = 0; start <= pattern.length; start = end + 1) {
      end = pattern.includes(LINE_FEED, start) ? pattern.indexOf(LINE_FEED, start) : pattern.length;
      checkArgument(end > start, 'the pattern has an empty line, which every line would match');
      parts.push(pattern.subarray(start, end));
    }
    const spelled = parts
      .sort((a, b) => b.length - a.length)
      .map((part) => (ignoreCase ? spellingsOf(part) : [[part]]));
    this.seeds = spelled.flatMap(seedsOf);
    const sourceOf = (spellings: Spellings): string => `(?:${spellings.map(escaped).join('|')})`;
    this.expression = new RegExp(spelled.map((characters) => characters.map(sourceOf).join('')).join('|'), 'g');
  }

  /** The matches that grep would colour: from the left, and not overlapping. */
  rangesIn(line: Uint8Array): [number, number][] {
    const { expression } = this;
    const text = asCharacters(line);
    const ranges: [number, number][] = [];
    expression.lastIndex = 0;
    for (let found = expression.exec(text); found && ranges.length < MOST_RANGES; found = expression.exec(text)) {
      ranges.push([found.index, expression.lastIndex]);
    }
    return ranges;
  }
}
