/** The rows that queries give, as callers see them. This layer leaves out their names, which the archive adds. */
import type { Bytes } from '../base/bytes';

export interface Hit {
  /** The document's name and number. */
  name: string;
  document: number;
  /** On the forward strand. */
  start: number;
  end: number;
  strand: '+' | '-';
  mismatches: number;
  /** Which of the patterns it is a hit of, from 0. */
  pattern: number;
}

export interface DocumentCount {
  name: string;
  document: number;
  count: number;
}

export interface PatternCount extends DocumentCount {
  /** Which of the patterns is counted, from 0. */
  pattern: number;
}

export interface MaximalMatch {
  name: string;
  document: number;
  start: number;
  end: number;
  strand: '+' | '-';
  /** Which of the queries matches, from 0, and which of its bytes. */
  query: number;
  queryStart: number;
  queryEnd: number;
}

export interface NextBytes {
  /** How often each byte follows the pattern, the most frequent first. */
  bytes: { byte: number; count: number }[];
  /** How often the pattern ends a document. */
  ends: number;
}

export interface GrepLine {
  name: string;
  document: number;
  /** From 1. */
  line: number;
  /** Without its line feed. */
  text: Bytes;
  /** False for a line of context. */
  match: boolean;
  /** Where in `text` the matches, up to 10,000 of them, start and end. */
  ranges: [number, number][];
  /** @internal With `positions`, where a matching line starts in the whole text. */
  position?: number;
}

export interface Snippet {
  before: string;
  match: string;
  after: string;
}
