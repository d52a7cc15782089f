// The archives' addresses, and requests whose failures say what went wrong.
import { AstroError } from "../base/errors.ts";
import { printable } from "../base/format.ts";
import { download, DownloadError, type TransferOptions, type Wanted } from "../io/download.ts";

/** Where the services are. Each defaults to its environment variable, and then to the public one. */
export interface ArchiveAddresses {
  /** MAST: `ASTROPIPE_MAST`. */
  readonly mast?: string;
  /** MAST's resolver of names: `ASTROPIPE_MAST_RESOLVER`. */
  readonly resolver?: string;
  /** The CDS's resolver of names: `ASTROPIPE_SESAME`. */
  readonly sesame?: string;
  /** The NASA Exoplanet Archive: `ASTROPIPE_EXOPLANET_ARCHIVE`. */
  readonly exoplanets?: string;
}

/** Options of everything that asks an archive. */
export interface ArchiveOptions extends TransferOptions {
  /** Where the services are. */
  readonly addresses?: ArchiveAddresses;
  /** The data folder, whose `archives` holds the cache (default: `dataFolder()`). */
  readonly folder?: string;
  /** Whether to ask again for what the cache has (default: only if that is over a day old). */
  readonly refresh?: boolean;
  /** Whether to use the cache alone (default: if `ASTROPIPE_OFFLINE` is set). */
  readonly offline?: boolean;
}

export type Service = keyof ArchiveAddresses;

const SERVICES: Readonly<Record<Service, { title: string; variable: string; address: string }>> = {
  mast: { title: "MAST", variable: "ASTROPIPE_MAST", address: "https://mast.stsci.edu" },
  resolver: {
    title: "MAST's name resolver",
    variable: "ASTROPIPE_MAST_RESOLVER",
    address: "http://mastresolver.stsci.edu",
  },
  sesame: { title: "Sesame", variable: "ASTROPIPE_SESAME", address: "https://cds.unistra.fr" },
  exoplanets: {
    title: "the NASA Exoplanet Archive",
    variable: "ASTROPIPE_EXOPLANET_ARCHIVE",
    address: "https://exoplanetarchive.ipac.caltech.edu",
  },
};

const LONGEST_NAME = 200;

/** A service that could not be asked or gave no usable answer. A cached answer may stand in. */
export class ServiceError extends AstroError {}

/** A name that the services do not know. */
export class UnknownTargetError extends AstroError {}

/** A service's address, without a closing slash. */
export function addressOf(service: Service, { addresses }: ArchiveOptions): string {
  const { variable, address } = SERVICES[service];
  const chosen = addresses?.[service] ?? (Deno.env.get(variable) || address);
  if (/^https?:\/\//.test(chosen) && URL.canParse(chosen)) return chosen.replace(/\/+$/, "");
  throw new AstroError(`${variable} must be an http or https address: got "${chosen}"`);
}

/** A target's name with single spaces. */
export function tidyName(name: string): string {
  const tidy = printable(name).toWellFormed().replace(/[−–‐]/g, "-").replace(/\s+/g, " ").trim();
  if (tidy && tidy.length <= LONGEST_NAME) return tidy;
  throw new AstroError(`A target's name has from 1 to ${LONGEST_NAME} characters`);
}

/** The error for an answer that is not of the service's usual form. */
export function strangeAnswer(service: Service, text: string): ServiceError {
  const { title, variable } = SERVICES[service];
  const start = printable(text.replace(/<[^>]*>/g, " ")).replace(/\s+/g, " ").trim().slice(0, 200);
  return new ServiceError(
    `Cannot understand the answer of ${title}: ${start ? `"${start}"` : "it is empty"}`,
    `It may be down, or a network's login page may be in the way. ${variable} sets its address`,
  );
}

/** The bytes at a path of a service. */
export async function fetchFrom(
  service: Service,
  path: string,
  options: ArchiveOptions,
  wanted: Partial<Wanted> = {},
): Promise<Uint8Array> {
  const { title, variable } = SERVICES[service], address = addressOf(service, options);
  const url = address + path, name = wanted.name ?? title;
  if (options.offline ?? !/^(|0|false)$/.test(Deno.env.get("ASTROPIPE_OFFLINE") ?? "")) {
    throw new ServiceError(
      `Did not ask ${title}, as astropipe is offline`,
      "Unset ASTROPIPE_OFFLINE",
    );
  }
  try {
    return await download({ ...wanted, url, name }, options);
  } catch (error) {
    const { host } = new URL(address);
    if (error instanceof Deno.errors.NotCapable) {
      throw new ServiceError(
        `Deno does not let astropipe use the network, which it needs to ask ${title}`,
        `Run it, or install it again, with --allow-net=${host}, or with --allow-net for every archive`,
      );
    }
    if (!(error instanceof DownloadError)) throw error;
    if (error.status !== undefined) {
      const advice = error.status < 500 && error.status !== 429
        ? `${variable} sets its address`
        : "Try again later";
      throw new ServiceError(
        `Got HTTP status ${error.status} from ${title} at ${host}${
          wanted.name ? `, for ${name}` : ""
        }`,
        advice,
      );
    }
    const cause = error.message.slice(error.message.indexOf(url) + url.length + 2).replaceAll(
      url,
      host,
    );
    throw new ServiceError(
      `${
        wanted.name ? `Cannot download ${name} from` : "Cannot reach"
      } ${title} at ${host}: ${cause}`,
      `Check the network. ${variable} sets the address`,
    );
  }
}

/** The text at a path of a service. */
export async function askText(...request: Parameters<typeof fetchFrom>): Promise<string> {
  const [service, path, options, wanted] = request;
  // An answer is small, and its progress would only flicker.
  return new TextDecoder().decode(
    await fetchFrom(service, path, { ...options, onProgress: undefined }, wanted),
  );
}

/** The JSON object at a path of a service. */
export async function askJson<T>(...request: Parameters<typeof fetchFrom>): Promise<T> {
  const text = await askText(...request);
  try {
    const value = JSON.parse(text);
    if (typeof value === "object" && value !== null) return value;
  } catch {
    // Reported below.
  }
  throw strangeAnswer(request[0], text);
}
