// What the archives have answered, kept so that a known target works offline.
import { AstroError, describeError } from "../base/errors.ts";
import type { Messages } from "../base/value.ts";
import { dataFolder } from "../io/cache.ts";
import { checksum } from "../io/download.ts";
import { writeAtomically } from "../io/files.ts";
import { makeFolder } from "../io/folders.ts";
import { addressOf, type ArchiveOptions, type Service, ServiceError } from "./services.ts";

/** The version of a cached answer's format. One of another version is asked for again. */
const VERSION = 1;
/** Milliseconds for which an answer is used without asking again: new sectors and papers are rare. */
const FRESH = 24 * 3600 * 1000;

interface Stored<T> {
  readonly version: number;
  readonly key: string;
  readonly address: string;
  readonly fetched: string;
  readonly value: T;
}

/** An archive's answer, and the UTC date on which it was given. */
export interface Answer<T> extends Pick<Messages, "warnings"> {
  readonly value: T;
  readonly date: string;
}

/** A path in the cache. It is made from a digest, so no name or answer can lead elsewhere. */
export async function cachePath(
  kind: string,
  key: string,
  options: ArchiveOptions,
): Promise<string> {
  const digest = await checksum(new TextEncoder().encode(key));
  return `${options.folder ?? dataFolder()}/archives/${kind}/${digest.slice(0, 20)}`;
}

/** Writes a file of the cache, whole or not at all. */
export function store(path: string, content: string | Uint8Array): void {
  makeFolder(path.slice(0, path.lastIndexOf("/")));
  writeAtomically(path, content, { clobber: true });
}

async function stored<T>(path: string, key: string): Promise<Stored<T> | undefined> {
  try {
    const record: Stored<T> = JSON.parse(await Deno.readTextFile(path));
    return record.version === VERSION && record.key === key && record.value ? record : undefined;
  } catch {
    return undefined;
  }
}

/** What `ask` gives for a target's name: from the cache if that is fresh, or if the service fails. */
export async function remembered<T>(
  service: Service,
  name: string,
  options: ArchiveOptions,
  ask: (options: ArchiveOptions) => Promise<T>,
): Promise<Answer<T>> {
  const key = name.toLowerCase(), path = `${await cachePath(service, key, options)}.json`;
  const address = addressOf(service, options), old = await stored<T>(path, key);
  const answer = ({ value, fetched }: Stored<T>, ...warnings: string[]): Answer<T> => ({
    value,
    date: fetched.slice(0, 10),
    warnings,
  });
  const isFresh = old?.address === address && Date.now() - Date.parse(old.fetched) < FRESH;
  if (old && isFresh && !options.refresh) return answer(old);
  let value: T;
  try {
    // With an answer in hand, a dead network is not worth the pauses.
    value = await ask(old ? { retryDelay: 0, patience: 10, ...options } : options);
  } catch (error) {
    if (!(old && error instanceof ServiceError)) throw error;
    return answer(
      old,
      `${error.message}. Used its answer of ${old.fetched.slice(0, 10)} for ${name}`,
    );
  }
  const record = { version: VERSION, key, address, fetched: new Date().toISOString(), value };
  try {
    store(path, JSON.stringify(record));
  } catch (error) {
    if (!(error instanceof AstroError)) throw error;
    return answer(record, `The answer could not be cached. ${describeError(error)}`);
  }
  return answer(record);
}
