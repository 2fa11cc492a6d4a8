/** What went wrong, in a form that programs can rely on. Messages may change; codes do not. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'OUT_OF_RANGE'
  | 'NOT_FOUND'
  | 'AMBIGUOUS_NAME'
  | 'BAD_INPUT'
  | 'NOT_AN_ARCHIVE'
  | 'CORRUPT'
  | 'UNSUPPORTED'
  | 'LIMIT'
  | 'EXISTS'
  | 'LOCKED'
  | 'IO'
  | 'NETWORK'
  | 'SOURCE_CHANGED'
  | 'ABORTED'
  | 'CLOSED';

/** Every failure that the library reports. */
export class LzindexError extends Error {
  override readonly name = 'LzindexError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/** Guards a fact about stored bytes. Valid checksums prove nothing about a crafted file. */
export function checkData(condition: boolean, problem: string): asserts condition {
  if (!condition) throw new LzindexError('CORRUPT', `damaged data: ${problem}`);
}

export function isDamage(error: unknown): error is LzindexError {
  return error instanceof LzindexError && error.code === 'CORRUPT';
}

/** The result of `work`, or undefined if it meets damage, of which `onDamage` is told. */
export async function unlessDamaged<Result>(
  work: () => Result | Promise<Result>,
  onDamage?: (error: LzindexError) => void,
): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!isDamage(error)) throw error;
    return void onDamage?.(error);
  }
}

export function newerFormat(what: string): LzindexError {
  return new LzindexError('UNSUPPORTED', `it uses ${what}, which needs a newer lzindex`);
}

/** Guards a fact about what a caller passed. */
export function checkArgument(condition: boolean, problem: string): asserts condition {
  if (!condition) throw new LzindexError('INVALID_ARGUMENT', problem);
}

/** Guards a whole-number option. */
export function checkInteger(value: number, name: string, least: number, most = Number.MAX_SAFE_INTEGER): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new LzindexError('INVALID_ARGUMENT', `${name} must be a whole number ${range}, not ${String(value)}`);
}

/** Guards an option that is one of some words. */
export function checkChoice(value: string, name: string, choices: readonly string[]): void {
  checkArgument(choices.includes(value), `${name} must be one of ${choices.join(', ')}, not ${String(value)}`);
}

/** Guards a half-open range of something that holds `length` bytes. */
export function checkRange(start: number, end: number, length: number): void {
  if (Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start <= end && end <= length) return;
  throw new LzindexError('OUT_OF_RANGE', `the range ${start} to ${end} is not within 0 to ${length}`);
}

/** Guards the option `signal`, for which a controller is easily passed. */
export function checkSignal(signal: AbortSignal | undefined): void {
  checkArgument(!signal || typeof signal.addEventListener === 'function', 'signal must be an AbortSignal');
}

export function abortedError(signal?: AbortSignal): LzindexError {
  return new LzindexError('ABORTED', 'the work was cancelled', { cause: signal?.reason });
}

export function closedError(): LzindexError {
  return new LzindexError('CLOSED', 'the archive is closed');
}

export function checkNotAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortedError(signal);
}

/** For work whose failure is no news. */
export function orElse<Result>(work: () => Result, otherwise: Result): Result {
  try {
    return work();
  } catch {
    return otherwise;
  }
}
