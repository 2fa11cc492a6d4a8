/**
 * Sends the requests for one URL: with its credentials, straight to where it last redirected, and again after a
 * failure that may pass. No message that leaves here holds a password or a query string.
 */
import { onAbort } from '../../base/abort';
import { concatBytes } from '../../base/bytes';
import { checkNotAborted, LzindexError, orElse } from '../../base/errors';

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

export interface HttpReply {
  /** A success, or 416. */
  status: number;
  headers: Headers;
  body: Uint8Array;
}

/** As many as an HTTP/2 server commonly takes on one connection. */
export const MOST_REQUESTS = 100;
const BACKOFF_MILLISECONDS = [200, 600, 1500, 3000, 5000, 8000];
/** A server that has never answered is more likely mistyped than busy. */
const RETRIES_BEFORE_CONTACT = 4;
const LONGEST_RETRY_AFTER_MILLISECONDS = 60_000;
/** No retry begins later than this after a request's first try. */
const PATIENCE_MILLISECONDS = 120_000;
const STALL_MILLISECONDS = 30_000;
const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];
/** Failures of `fetch` in Node that no retry mends. */
const LASTING_FAILURE = /invalid url|certificate|redirect count|bad port|unknown scheme/i;

interface Failure {
  problem: string;
  mayPass: boolean;
  /** How long the server asked us to stay away, in milliseconds. */
  retryAfter?: number;
  cause?: unknown;
}

function parseUrl(text: string): URL | undefined {
  return orElse(() => new URL(text, globalThis.location?.href), undefined);
}

function basicAuthorization({ username, password }: URL): string {
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex) =>
    String.fromCharCode(Number(`0x${hex}`)),
  );
  return `Basic ${btoa(bytes)}`;
}

/** Retry-After is a number of seconds, or a date by the server's own clock. */
function retryAfterOf(headers: Headers): number {
  const value = headers.get('retry-after') ?? '';
  if (/^\d+(\.\d+)?$/.test(value)) return 1000 * Number(value);
  return Math.max(0, Date.parse(value) - (Date.parse(headers.get('date') ?? '') || Date.now())) || 0;
}

/** What `fetch` throws may quote the URL, and is then not passed on as a cause. */
function failureOf(error: unknown): Failure {
  const messages = [(error as Error)?.cause, error].map(
    (one) => (one as Error)?.message || (one as { code?: string })?.code,
  );
  const [problem = String(error)] = messages.filter(Boolean);
  const censored = (text: string): string => text.replace(/\/\/\S*@/g, '//').replace(/\?\S+/g, '');
  const isSafe = messages.every((text = '') => censored(text) === text);
  return { problem: censored(problem), mayPass: !LASTING_FAILURE.test(problem), cause: isSafe ? error : undefined };
}

async function readBody({ body }: Response, onChunk: () => void): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for (const reader = body?.getReader(); reader; onChunk()) {
    const { done, value } = await reader.read();
    if (done) break;
    chunks.push(value);
  }
  return concatBytes(chunks);
}

async function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  checkNotAborted(signal);
  await new Promise<void>((resume) => {
    const stop = (): void => {
      clearTimeout(timer);
      stopListening();
      resume();
    };
    const timer = setTimeout(stop, milliseconds);
    const stopListening = onAbort(signal, stop);
  });
}

export class HttpClient {
  /** Without user and password, which `fetch` refuses. */
  private readonly url: string;
  private readonly origin: string | undefined;
  private readonly authorization: string | undefined;
  /** Where `url` last led. */
  private redirect: string | undefined;
  private contacted = false;
  /** A Retry-After holds for all requests, not just the one that got it. */
  private quietUntil = 0;
  private running = 0;
  private readonly queued: (() => void)[] = [];

  constructor(
    url: string,
    private readonly customFetch: Fetch | undefined,
  ) {
    const parsed = parseUrl(url);
    this.url = url;
    this.origin = parsed?.origin;
    if (parsed?.username || parsed?.password) {
      this.authorization = basicAuthorization(parsed);
      this.url = Object.assign(parsed, { username: '', password: '' }).href;
    }
  }

  /** Asks for the bytes from `offset` up to `end`. */
  async get(offset: number, end: number, signal: AbortSignal): Promise<HttpReply> {
    if (this.running < MOST_REQUESTS) this.running++;
    else await new Promise<void>((resume) => this.queued.push(resume));
    try {
      return await this.persist(`bytes=${offset}-${end - 1}`, signal);
    } finally {
      const next = this.queued.shift();
      if (next) next();
      else this.running--;
    }
  }

  private async persist(range: string, signal: AbortSignal): Promise<HttpReply> {
    const deadline = Date.now() + PATIENCE_MILLISECONDS;
    for (let retries = 0; ; retries++) {
      while (Date.now() < this.quietUntil) await pause(this.quietUntil - Date.now(), signal);
      const { redirect } = this;
      let outcome = await this.send(redirect ?? this.url, range, signal);
      if (redirect && 'problem' in outcome && !outcome.retryAfter) {
        // A signed URL expires. The original one leads to a fresh one.
        if (this.redirect === redirect) this.redirect = undefined;
        outcome = await this.send(this.url, range, signal);
      }
      if (!('problem' in outcome)) return outcome;

      const { problem, mayPass, retryAfter = 0, cause } = outcome;
      const failure = (message: string): LzindexError => new LzindexError('NETWORK', message, { cause });
      if (!mayPass) throw failure(problem);
      if (retryAfter > LONGEST_RETRY_AFTER_MILLISECONDS) {
        const [asked, most] = [retryAfter, LONGEST_RETRY_AFTER_MILLISECONDS].map((one) => Math.ceil(one / 1000));
        throw failure(`${problem}, and asks for a wait of ${asked} s, which is over the limit of ${most} s`);
      }
      const allowed = this.contacted ? BACKOFF_MILLISECONDS.length : RETRIES_BEFORE_CONTACT;
      if (retries >= allowed || Date.now() + retryAfter > deadline) {
        throw failure(`cannot fetch it (${retries + 1} tries): ${problem}`);
      }
      this.quietUntil = Math.max(this.quietUntil, Date.now() + retryAfter);
      // The jitter keeps requests that failed together from returning together.
      await pause(BACKOFF_MILLISECONDS[retries] * (1 + Math.random() / 4), signal);
    }
  }

  private async send(url: string, range: string, signal: AbortSignal): Promise<HttpReply | Failure> {
    checkNotAborted(signal);
    const controller = new AbortController();
    const stop = (): void => controller.abort(new Error('the server does not answer'));
    let timer = setTimeout(stop, STALL_MILLISECONDS);
    const stopListening = onAbort(signal, () => {
      // A custom `fetch` may pay its signal no heed, and never return.
      clearTimeout(timer);
      controller.abort();
    });
    try {
      // A range of a gzipped transfer would be one of other bytes.
      const asked: Record<string, string> = { Range: range, 'Accept-Encoding': 'identity' };
      if (this.authorization && this.isOwnOrigin(url)) asked.Authorization = this.authorization;
      const send = this.customFetch ?? fetch;
      const response = await send(url, { headers: asked, signal: controller.signal, cache: 'no-store' });
      this.contacted = true;
      const { ok, status, statusText, headers } = response;
      if (!ok && status !== 416) {
        response.body?.cancel().catch(() => {});
        const mayPass = PASSING_STATUSES.includes(status);
        const problem = `the server answered ${status} ${statusText}`.trim();
        return { problem, mayPass, retryAfter: mayPass ? retryAfterOf(headers) : 0 };
      }
      // A custom `fetch` may add credentials to whatever it is asked for, and those must not reach another origin.
      if (response.redirected && (!this.customFetch || this.isOwnOrigin(response.url))) this.redirect = response.url;
      const body = await readBody(response, () => {
        checkNotAborted(signal);
        clearTimeout(timer);
        timer = setTimeout(stop, STALL_MILLISECONDS);
      });
      return { status, headers, body };
    } catch (error) {
      checkNotAborted(signal);
      if (error instanceof LzindexError) throw error;
      return failureOf(error);
    } finally {
      clearTimeout(timer);
      stopListening();
    }
  }

  private isOwnOrigin(url: string): boolean {
    return parseUrl(url)?.origin === this.origin;
  }
}
