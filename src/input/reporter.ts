/** Errors and warnings about input files. */
import { type ErrorCode, LzindexError } from '../base/errors';
import { grouped } from '../base/figures';

/** Of a kind of warning that concerns many files or records, this many are shown. */
const FEW = 5;

/** Where warnings go. A kind with a `total` is shown a few times and then counted; any other is shown once. */
export interface Warnings {
  /** Whether a warning of this kind would still be shown, and so is worth looking for. */
  wants(kind: string): boolean;
  /** `total` says what is counted, in the plural. */
  warn(kind: string, message: string, total?: string): void;
}

/** The warnings of one build. */
export class WarningLog implements Warnings {
  /** The warning of the first bad record or file that the build went on after. */
  firstFault: string | undefined;
  private readonly kinds = new Map<string, { count: number; total: string | undefined }>();

  constructor(private readonly onWarning?: (message: string) => void) {}

  wants(kind: string): boolean {
    return this.onWarning !== undefined && !this.kinds.has(kind);
  }

  warn(kind: string, message: string, total?: string): void {
    const seen = this.kinds.get(kind) ?? { count: 0, total };
    this.kinds.set(kind, seen);
    if (kind === FAULT) this.firstFault ??= message;
    if (++seen.count <= (total === undefined ? 1 : FEW)) this.onWarning?.(message);
  }

  /** Gives the totals of the kinds that were not all shown, and always that of several faults. */
  finish(): void {
    for (const [kind, { count, total }] of this.kinds) {
      if (total === undefined || count <= (kind === FAULT ? 1 : FEW)) continue;
      this.onWarning?.(`${grouped(count)} ${total} in all${count > FEW ? `; the first ${FEW} are shown` : ''}`);
    }
  }
}

const FAULT = 'fault';

/** Reports a bad record or file that the build goes on after. */
export function warnOfFault(warnings: Warnings, message: string): void {
  warnings.warn(FAULT, message, 'bad records or files');
}

/** The fault of an input file, and not of the machine or the caller. */
export class InputError extends LzindexError {}

/** Speaks of one file. */
export class Reporter {
  /** What the file is counted in. */
  unit = 'line';
  /** What may explain an error in the file's format, such as another encoding. */
  hint: string | undefined;
  hasFaults = false;

  constructor(
    readonly label: string,
    readonly warnings: Warnings = new WarningLog(),
  ) {}

  error(line: number | undefined, problem: string, code: ErrorCode = 'BAD_INPUT', cause?: unknown): LzindexError {
    return new InputError(code, this.prefix(line) + problem, cause === undefined ? undefined : { cause });
  }

  /** An error for text that is not of its format. */
  malformed(line: number | undefined, problem: string, hint = this.hint): LzindexError {
    return this.error(line, hint === undefined ? problem : `${problem}; ${hint}`);
  }

  wants(kind: string): boolean {
    return this.warnings.wants(kind);
  }

  warnOnce(kind: string, problem: string, line?: number): void {
    if (this.wants(kind)) this.warnings.warn(kind, this.prefix(line) + problem);
  }

  /** Warns of the first few `things`, and counts the rest. */
  warnOfEach(things: string, problem: string): void {
    this.warnings.warn(things, this.prefix() + problem, things);
  }

  fault(error: Error): void {
    this.hasFaults = true;
    warnOfFault(this.warnings, error.message);
  }

  private prefix(line?: number): string {
    return line === undefined ? `${this.label}: ` : `${this.label}, ${this.unit} ${line}: `;
  }
}
