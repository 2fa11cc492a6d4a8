/** Facts about bytes and characters that the kernels share with the rest. This file is also AssemblyScript. */

export const LINE_FEED = 10;
export const UPPER_A = 65;
export const LETTERS = 26;
/** Set in a to z, and clear in A to Z. */
export const CASE_BIT = 32;
