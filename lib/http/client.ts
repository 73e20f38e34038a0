// Requests with redirects, time-outs and retries. Messages never quote a header or a query.
import { type ByteRange, isRemote, shownUri } from "../media/resource.ts";
import { InputError } from "../rule/input_error.ts";
import { Slots } from "./slots.ts";

/** How to talk to servers. */
export interface HttpOptions {
  /** Sent only to `origin`, also after a redirect. */
  headers?: Readonly<Record<string, string>>;
  /** The URL that the user named. Only its scheme, host and port count, and its user name and password. */
  origin?: string;
  /** Seconds that a server may stay silent. Default: 30. */
  timeout?: number;
  /** How often a failed request is repeated. Default: 3. */
  retries?: number;
}

const MAX_IN_FLIGHT = 16;
const MAX_REDIRECTS = 10;
const FIRST_PAUSE_MS = 250;
/** A server that asks for a longer pause than this has refused. */
const MAX_PAUSE_MS = 60_000;
const REDIRECTS = [301, 302, 303, 307, 308];
const PASSING_FAULTS = [408, 429, 500, 502, 503, 504];

/** A failure that another try may not have. */
export class PassingFault extends Error {
  constructor(message: string, readonly pauseMs?: number) {
    super(message);
  }
}

/** A server's answer, whose body is read piece by piece under the time-out. */
export interface Reply {
  /** After redirects. */
  url: string;
  status: number;
  headers: Headers;
  /** Undefined at the end. */
  next(): Promise<Uint8Array | undefined>;
  cancel(): void;
}

export class HttpClient {
  /** The shortest time that a server has taken to answer. */
  latencyMs = Infinity;
  private readonly slots = new Slots(MAX_IN_FLIGHT);
  private readonly origin: string | undefined;
  private readonly headers = new Headers();

  constructor(private readonly options: HttpOptions) {
    const origin = options.origin === undefined ? undefined : parseUrl(options.origin);
    this.origin = origin?.origin;
    if (origin?.username) this.headers.set("Authorization", basicAuthorization(origin));
    for (const [name, value] of Object.entries(options.headers ?? {})) {
      try {
        this.headers.set(name, value);
      } catch {
        throw new InputError("A header has a character that HTTP does not allow.", { code: "wrong-argument" });
      }
    }
  }

  /** Runs `attempt` until it succeeds, or has failed too often. A few attempts run at once, and the others wait. */
  async retrying<T>(url: string, signal: AbortSignal, attempt: () => Promise<T>): Promise<T> {
    const { retries = 3 } = this.options;
    for (let tries = 1;; tries++) {
      try {
        return await this.slots.run(attempt);
      } catch (error) {
        if (!(error instanceof PassingFault)) throw error;
        const { message, pauseMs = FIRST_PAUSE_MS << tries - 1 } = error;
        if (pauseMs > MAX_PAUSE_MS) throw failure(url, `${message}, and asks to wait ${Math.round(pauseMs / 1000)} s`);
        if (tries > retries || signal.aborted) throw failure(url, tries > 1 ? `${message} (${tries} tries)` : message);
        await pause(pauseMs, signal);
      }
    }
  }

  /** One try. The reply has the status 200, 206 or 416. */
  async get(url: string, signal: AbortSignal, range?: ByteRange): Promise<Reply> {
    let target = parseUrl(url);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const reply = await this.send(target, signal, range);
      const { status, headers } = reply;
      if (status === 200 || (range && (status === 206 || status === 416))) return reply;
      reply.cancel();
      const location = REDIRECTS.includes(status) ? headers.get("Location") : null;
      const answer = `the server answered with status ${status}`;
      if (PASSING_FAULTS.includes(status)) throw new PassingFault(answer, askedPause(headers));
      if (location === null) throw failure(url, answer, status === 404 || status === 410 ? "not-found" : "network");
      if (!URL.canParse(location, target) || !isRemote((target = new URL(location, target)).href)) {
        throw failure(url, "the server redirected to something that is not an HTTP URL");
      }
    }
    throw failure(url, `the server redirected more than ${MAX_REDIRECTS} times`);
  }

  private async send(url: URL, outer: AbortSignal, range: ByteRange | undefined): Promise<Reply> {
    const headers = new Headers(url.origin === this.origin ? this.headers : undefined);
    // A browser hides redirects from us. It may follow them itself where no header is at stake.
    const redirect = "document" in globalThis && [...headers].length === 0 ? "follow" : "manual";
    if (range) headers.set("Range", `bytes=${range.offset}-${range.offset + range.length - 1}`);
    url.username = url.password = "";
    const stop = new AbortController();
    const cancel = (): void => {
      outer.removeEventListener("abort", cancel);
      stop.abort();
    };
    if (outer.aborted) throw new PassingFault("the request was cancelled");
    outer.addEventListener("abort", cancel);
    const start = performance.now();
    const response = await this.inTime(url, fetch(url, { headers, redirect, signal: stop.signal }), cancel);
    this.latencyMs = Math.min(this.latencyMs, performance.now() - start);
    const reader = response.body?.getReader();
    const next = async (): Promise<Uint8Array | undefined> => {
      const piece = reader && (await this.inTime(url, reader.read(), cancel)).value;
      if (!piece) outer.removeEventListener("abort", cancel);
      return piece;
    };
    return { url: response.url || url.href, status: response.status, headers: response.headers, next, cancel };
  }

  private async inTime<T>(url: URL, step: Promise<T>, cancel: () => void): Promise<T> {
    const { timeout = 30 } = this.options;
    let late = false;
    const timer = setTimeout(() => (late = true, cancel()), timeout * 1000);
    try {
      return await step;
    } catch (error) {
      cancel();
      if ((error as Error).name === "NotCapable") throw failure(url.href, `Deno needs --allow-net=${url.host}`);
      throw new PassingFault(late ? `the server was silent for ${timeout} s` : connectionFault(error));
    } finally {
      clearTimeout(timer);
    }
  }
}

export function failure(url: string, cause: string, code: string = "network"): InputError {
  return new InputError(`Can't read ${shownUri(url)}: ${cause}.`, { code });
}

function parseUrl(url: string): URL {
  if (isRemote(url) && URL.canParse(url)) return new URL(url);
  throw failure(url, "it is not a valid HTTP URL");
}

function basicAuthorization({ username, password }: URL): string {
  const bytes = `${username}:${password}`.replace(
    /%([\da-f]{2})/gi,
    (_, hex) => String.fromCharCode(parseInt(hex, 16)),
  );
  return `Basic ${btoa(bytes)}`;
}

/** Retry-After is a number of seconds, or a date. */
function askedPause(headers: Headers): number | undefined {
  const value = headers.get("Retry-After") ?? "";
  const milliseconds = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isNaN(milliseconds) ? undefined : Math.max(0, milliseconds);
}

function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => (clearTimeout(timer), signal.removeEventListener("abort", end), resolve());
    const timer = setTimeout(end, milliseconds);
    signal.addEventListener("abort", end);
  });
}

/** Runtimes give no common code for these, and their own words quote the whole URL. */
function connectionFault(error: unknown): string {
  const { message, code, cause } = error as { message?: string; code?: string; cause?: Error & { code?: string } };
  const words = [message, code, cause?.message, cause?.code].join(" ").replace(/https?:\S+/g, "");
  if (/refused/i.test(words)) return "the connection was refused";
  if (/dns|ENOTFOUND|EAI_AGAIN/i.test(words)) return "the server's name was not found";
  return /cert|\b(tls|ssl)/i.test(words)
    ? "the secure connection failed; check the server's certificate"
    : "the connection broke";
}
