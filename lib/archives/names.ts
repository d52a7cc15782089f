// Positions from names, by Sesame and by MAST's resolver.
import { mergeMessages, type Messages } from "../base/value.ts";
import { Table } from "../table/table.ts";
import { remembered } from "./cache.ts";
import {
  type ArchiveOptions,
  askJson,
  askText,
  ServiceError,
  strangeAnswer,
  tidyName,
  UnknownTargetError,
} from "./services.ts";

/** A star as a resolver knows it. */
export interface ResolvedStar extends Messages {
  /** The resolver's own name for it. */
  readonly name: string;
  /** ICRS right ascension in degrees, at the epoch 2000. */
  readonly ra: number;
  /** ICRS declination in degrees. */
  readonly dec: number;
  /** Proper motion to the east, along the sky, in mas/yr. */
  readonly pmRa?: number;
  /** Proper motion to the north, in mas/yr. */
  readonly pmDec?: number;
}

type Found = Omit<ResolvedStar, keyof Messages> & { readonly isRough?: boolean };
type Resolver = (name: string, options: ArchiveOptions) => Promise<Found | undefined>;

/** A mission's number for a star, as in `TIC 123` or `kplr011904151`. */
export const MISSION_ID = /^(tic|tess|kic|kplr|epic|ktwo) ?-?0*(\d{1,11})$/i;

function isPosition(ra: unknown, dec: unknown): boolean {
  return typeof ra === "number" && typeof dec === "number" && ra >= 0 && ra <= 360 &&
    Math.abs(dec) <= 90;
}

async function askSesame(name: string, options: ArchiveOptions): Promise<Found | undefined> {
  const text = await askText(
    "sesame",
    `/cgi-bin/nph-sesame/SNV?${encodeURIComponent(name)}`,
    options,
  );
  if (!text.trimStart().startsWith("#")) throw strangeAnswer("sesame", text);
  const [, east, north] = /^%J +(\S+) +(\S+)/m.exec(text) ?? [];
  if (east === undefined) return undefined;
  if (!isPosition(Number(east), Number(north))) throw strangeAnswer("sesame", text);
  const motion = /^%P +([-+\d.]+) +([-+\d.]+)/m.exec(text);
  return {
    name: /^%I\.0 +(.+)/m.exec(text)?.[1].replace(/\s+/g, " ").trim() ?? name,
    ra: Number(east),
    dec: Number(north),
    ...motion && { pmRa: Number(motion[1]), pmDec: Number(motion[2]) },
    // Three decimals of a degree are 4″.
    isRough: !/\.\d{4}/.test(`${east} ${north}`),
  };
}

async function askMast(name: string, options: ArchiveOptions): Promise<Found | undefined> {
  type Entry = { searchString?: string; canonicalName?: string; ra: number; decl: number };
  const path = `/Santa-war/query?name=${encodeURIComponent(name)}&outputFormat=json`;
  const { resolvedCoordinate: entries } = await askJson<{ resolvedCoordinate?: Entry[] }>(
    "resolver",
    path,
    options,
  );
  const bare = (text: unknown): string => String(text).toLowerCase().replaceAll(" ", "");
  const found = [entries ?? []].flat().find((entry) =>
    bare(entry?.searchString) === bare(name) && isPosition(entry.ra, entry.decl)
  );
  return found && { name: String(found.canonicalName ?? name), ra: found.ra, dec: found.decl };
}

/** The first answer of the resolvers. A name counts as unknown only if both have answered. */
async function search(name: string, options: ArchiveOptions): Promise<Found> {
  const resolvers: Resolver[] = MISSION_ID.test(name) ? [askMast, askSesame] : [askSesame, askMast];
  const failures = new Map<Resolver, ServiceError>();
  // A planet or a candidate is where its star is.
  const host = name.replace(/((?<=\d|[ \d][A-C]) ?| )[b-i]$|(?<=^[TK]OI.?\d+)\.0\d$/, "");
  for (const each of new Set([name, host])) {
    for (const resolver of resolvers.filter((resolver) => !failures.has(resolver))) {
      try {
        const found = await resolver(each, options);
        if (found) return found;
      } catch (error) {
        if (!(error instanceof ServiceError)) throw error;
        failures.set(resolver, error);
      }
    }
  }
  const [failure] = failures.values();
  if (failures.size === resolvers.length) throw failure;
  if (failure) {
    throw new ServiceError(
      `One resolver does not know "${name}", and the other failed. ${failure.message}`,
      failure.hint,
    );
  }
  throw new UnknownTargetError(
    `The name "${name}" is not known to Sesame or to MAST`,
    "Check its spelling, or try a catalogue's number, such as TIC 420814525",
  );
}

/** The position of a star, or of a planet's star, from its name. It uses the network, or the cache. */
export async function resolveName(
  target: string,
  options: ArchiveOptions = {},
): Promise<ResolvedStar> {
  const name = tidyName(target);
  const { value: { isRough, ...star }, warnings } = await remembered(
    "sesame",
    name,
    options,
    (own) => search(name, own),
  );
  return {
    ...star,
    warnings: [
      ...warnings,
      ...isRough ? [`The position of ${name} is given only to 4″ or worse`] : [],
    ],
    notes: [`${name} is ${star.name}, at ra=${star.ra.toFixed(6)} dec=${star.dec.toFixed(6)}`],
  };
}

/** A table of stars from their names: `name`, `ra`, `dec`, and `pm_ra` and `pm_dec` if any is known. */
export async function resolveStars(
  names: readonly string[],
  options: ArchiveOptions = {},
): Promise<Table> {
  const stars: ResolvedStar[] = [];
  for (const name of names) stars.push(await resolveName(name, options));
  return new Table({
    name: names.map(tidyName),
    ra: stars.map(({ ra }) => ra),
    dec: stars.map(({ dec }) => dec),
    ...stars.some(({ pmRa }) => pmRa !== undefined) && {
      pm_ra: stars.map(({ pmRa }) => pmRa ?? NaN),
      pm_dec: stars.map(({ pmDec }) => pmDec ?? NaN),
    },
  }, {
    units: { ra: "deg", dec: "deg", pm_ra: "mas/yr", pm_dec: "mas/yr" },
    ...mergeMessages(...stars),
  });
}
