// One file over HTTP, with retries that honour Retry-After and resume where they broke off (RFC 9110).
import { AstroError, describeError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { Control } from "../base/value.ts";
import { writeAtomically } from "./files.ts";

/** How long a transfer waits. */
export interface TransferOptions extends Control {
  /** Seconds before the first retry; each further wait is twice as long (default 1). */
  readonly retryDelay?: number;
  /** Seconds of silence after which a transfer is given up (default 30). */
  readonly patience?: number;
}

/** What to download. */
export interface Wanted {
  readonly url: string;
  /** What messages call it. */
  readonly name: string;
  /** Its size, if that is known. */
  readonly bytes?: number;
  /** The SHA-256 of its contents in hexadecimal, if that is known. */
  readonly sha256?: string;
  /** A file that keeps a broken transfer for the next run. It needs `sha256`, which proves the joint. */
  readonly partPath?: string;
  /** The method, headers and body, if it is not a plain GET. */
  readonly request?: Pick<RequestInit, "method" | "headers" | "body">;
  /** The way forward that a failure offers. */
  readonly hint?: string;
}

/** A download that failed. `status` is the server's last answer, if that was a refusal. */
export class DownloadError extends AstroError {
  constructor(message: string, hint?: string, readonly status?: number) {
    super(message, hint);
  }
}

/** Failures in a row that bring no new bytes, after which a download is given up. */
const ATTEMPTS = 4;
/** A server that asks for a longer wait, in seconds, is better tried another time. */
const LONGEST_WAIT = 300;
/** Milliseconds between looks at the signal. The shell's is a shared flag that fires no event. */
const POLL = 50;

/** A server's answer other than the file. */
class Refusal extends Error {
  constructor(
    cause: string,
    readonly isFinal: boolean,
    readonly status?: number,
    readonly wait = 0,
  ) {
    super(cause);
  }
}

/** What has arrived so far. */
class Received {
  chunks: Uint8Array<ArrayBuffer>[] = [];
  size = 0;
  /** The server's ETag or date for these bytes. */
  version?: string;

  add(chunk: Uint8Array<ArrayBuffer>): void {
    this.chunks.push(chunk);
    this.size += chunk.length;
  }

  clear(): void {
    this.chunks = [];
    this.size = 0;
  }
}

/** The SHA-256 of some bytes, in hexadecimal. */
export async function checksum(bytes: Uint8Array): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>);
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function refusalOf({ status, headers }: Response): Refusal {
  const stated = headers.get("retry-after") ?? "";
  const wait = /^\d+$/.test(stated)
    ? Number(stated)
    : (Date.parse(stated) - Date.now()) / 1000 || 0;
  const answer = `the server answered ${status}`;
  if (wait > LONGEST_WAIT) {
    const minutes = Math.ceil(wait / 60);
    return new Refusal(`${answer}, and asks for a wait of ${minutes} min`, true, status);
  }
  return new Refusal(answer, status < 500 && ![408, 416, 429].includes(status), status, wait);
}

/** Asks for what is still missing, and drops what has arrived if the answer does not continue it. */
async function askForRest(wanted: Wanted, got: Received, signal: AbortSignal): Promise<Response> {
  const headers = new Headers(wanted.request?.headers);
  // Without a checksum or a version, two halves might be of different files.
  if (!wanted.sha256 && !got.version) got.clear();
  if (got.size > 0) {
    headers.set("range", `bytes=${got.size}-`);
    if (got.version) headers.set("if-range", got.version);
  }
  const response = await fetch(wanted.url, { ...wanted.request, headers, signal });
  const from = /^bytes (\d+)-/.exec(response.headers.get("content-range") ?? "")?.[1];
  const isAstray = response.status === 416 ||
    (response.status === 206 && Number(from) !== got.size);
  if (isAstray || response.status === 200) got.clear();
  if (isAstray || !response.ok) {
    await response.body?.cancel();
    throw response.ok ? new Error("the server sent another part of it") : refusalOf(response);
  }
  const tag = response.headers.get("etag");
  got.version = (tag?.startsWith('"') ? tag : response.headers.get("last-modified")) ?? undefined;
  return response;
}

/** The size of the whole file, if the answer states it. */
function statedSize({ status, headers }: Response): number | undefined {
  const stated = status === 206
    ? headers.get("content-range")?.split("/")[1]
    : headers.get("content-length");
  return Number(stated) || undefined;
}

async function transfer(
  wanted: Wanted,
  got: Received,
  { signal, patience = 30, onProgress }: TransferOptions,
): Promise<Uint8Array> {
  const stop = new AbortController();
  let heard = performance.now();
  const watch = setInterval(() => {
    if (signal?.aborted) stop.abort(signal.reason);
    if (performance.now() - heard > 1000 * patience) {
      stop.abort(new Error("the server fell silent"));
    }
  }, POLL);
  try {
    const response = await askForRest(wanted, got, stop.signal);
    const size = wanted.bytes ?? statedSize(response);
    for await (const chunk of response.body ?? []) {
      got.add(chunk);
      if (got.size > (wanted.bytes ?? LIMITS.fileBytes)) {
        got.clear();
        throw wanted.bytes === undefined
          ? new Refusal(`it is past the limit of ${LIMITS.fileBytes / 2 ** 20} MiB`, true)
          : new Error("it is longer than it should be");
      }
      if (size) onProgress?.(Math.min(1, got.size / size), wanted.name);
      heard = performance.now();
    }
    if (got.size < (size ?? 0)) throw new Error("it was cut short");
  } finally {
    clearInterval(watch);
  }
  const bytes = await new Blob(got.chunks).bytes();
  got.clear();
  if (!wanted.sha256 || await checksum(bytes) === wanted.sha256) return bytes;
  throw new Error("its SHA-256 is not the pinned one");
}

async function pause(seconds: number, signal?: AbortSignal): Promise<void> {
  const end = performance.now() + 1000 * seconds;
  while (performance.now() < end && !signal?.aborted) {
    await new Promise((resume) => setTimeout(resume, Math.min(POLL, 1000 * seconds)));
  }
}

async function transferWithRetries(
  wanted: Wanted,
  got: Received,
  options: TransferOptions,
): Promise<Uint8Array> {
  const { signal, retryDelay = 1 } = options;
  for (let failures = 1, furthest = got.size;; failures++) {
    signal?.throwIfAborted();
    try {
      return await transfer(wanted, got, options);
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof Deno.errors.NotCapable) throw error;
      if (got.size > furthest) [furthest, failures] = [got.size, 1];
      const refusal = error instanceof Refusal ? error : undefined;
      if (refusal?.isFinal || failures === ATTEMPTS) {
        const message = `Cannot download ${wanted.name} from ${wanted.url}: ${
          describeError(error)
        }`;
        throw new DownloadError(message, wanted.hint, refusal?.status);
      }
      await pause(Math.max(refusal?.wait ?? 0, retryDelay * 2 ** (failures - 1)), signal);
    }
  }
}

/** The contents at an address. A busy server is asked again, and a broken transfer is resumed. */
export async function download(wanted: Wanted, options: TransferOptions = {}): Promise<Uint8Array> {
  const got = new Received(), partPath = wanted.sha256 && wanted.partPath;
  if (!partPath) return await transferWithRetries(wanted, got, options);
  got.add(await Deno.readFile(partPath).catch(() => new Uint8Array()));
  try {
    return await transferWithRetries(wanted, got, options);
  } finally {
    if (got.size > 0) writeAtomically(partPath, got.chunks, { clobber: true });
    else await Deno.remove(partPath).catch(() => {});
  }
}
