/** Under any of these, V8 ends the process when a flag is changed. */
const FORBIDDING = ['freeze-flags-after-init', 'abort-on-contradictory-flags', 'exit-on-contradictory-flags'];

/** V8 takes one dash or two, `no` with or without a dash, and underscores for dashes. */
function nameOf(flag: string): string {
  return flag.replaceAll('_', '-').replace(/^--?(no-?)?|=.*/g, '');
}

/**
 * Whether the CLI may set a flag of V8: not if the user has chosen its value, or has forbidden changes. Only the main
 * thread knows. Node refuses all these flags in `NODE_OPTIONS`, so its own arguments tell the whole story.
 */
export function maySetFlag(flag: string): boolean {
  const chosen = process.execArgv.map(nameOf);
  return ![nameOf(flag), ...FORBIDDING].some((name) => chosen.includes(name));
}
