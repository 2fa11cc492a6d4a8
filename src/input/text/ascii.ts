/** Bytes that have a meaning in more than one format. */

export const TAB = 0x09;
export const CARRIAGE_RETURN = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const SEMICOLON = 0x3b;
export const BACKSLASH = 0x5c;

/** As C's `isspace`. */
export function isSpace(byte: number): boolean {
  return byte === SPACE || (byte >= TAB && byte <= CARRIAGE_RETURN);
}

export const FASTA_HEADER = 0x3e; // >

export const FASTQ_HEADER = 0x40; // @

export const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
