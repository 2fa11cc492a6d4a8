/**
 * How a long loop is cut into many calls.
 *
 * An engine first runs a function as baseline code, at about half of full speed. It optimises a hot function in the
 * background, but only later calls gain: a call that is running is never replaced. So a function that loops over a
 * whole input hands all but the last slice of it to further calls of itself:
 *
 *     for (; from + SLICE < to; from += SLICE) sum += sumOf(words, from, from + SLICE);
 *     for (let i = from; i < to; i++) sum += get(words, i);
 *
 * The compiler would inline a small helper back into its caller, but it leaves a recursive function alone. What one
 * slice passes to the next is the function's result, or else lies in globals.
 */

/** The steps of a loop in one call: enough to hide the call's cost, and few enough for tests to cross the borders. */
export const SLICE = 4096;
