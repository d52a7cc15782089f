// Lists a star's light curves, one pipeline and cadence for each sector, and downloads them.
import { AstroError } from "../base/errors.ts";
import { counted, someOf } from "../base/format.ts";
import { baseName } from "../io/files.ts";
import { Table } from "../table/table.ts";
import { cachePath, remembered, store } from "./cache.ts";
import { holdingsOf, type Mission, MISSIONS, type Product } from "./mast.ts";
import { type ArchiveOptions, fetchFrom, strangeAnswer, tidyName } from "./services.ts";

/** Options of `searchLightCurves`. */
export interface LightCurveSearch extends ArchiveOptions {
  /** Only this mission's. */
  readonly mission?: Mission;
  /** Only these sectors, quarters or campaigns. */
  readonly sector?: ArrayLike<number>;
  /** Only this pipeline's, such as `SPOC`, `TESS-SPOC` or `QLP`. */
  readonly author?: string;
  /** Only this cadence: `fast` is 20 s, `short` 1 or 2 min, and `long` the rest. */
  readonly cadence?: "fast" | "short" | "long";
  /** Whether to list every file, and not one pipeline and cadence for each sector (default: no). */
  readonly all?: boolean;
}

/** Pipelines whose files `read` knows, the missions' own first. */
const AUTHORS = [
  "Kepler",
  "K2",
  "SPOC",
  "TESS-SPOC",
  "QLP",
  "TGLC",
  "GSFC-ELEANOR-LITE",
  "CDIPS",
  "TASOC",
  "PATHOS",
];
/** Cadences in order of preference. Kepler's short files are thirty times as large, and cover fewer quarters. */
const CADENCES = {
  Kepler: ["long", "short"],
  K2: ["long", "short"],
  TESS: ["short", "fast", "long"],
};
const PERIODS = { Kepler: "q", K2: "c", TESS: "s" };
const FITS_BLOCK = 2880;

function cadenceOf({ exposure }: Product): string {
  return exposure < 50 ? "fast" : exposure < 150 ? "short" : "long";
}

/** Lower is better. */
function rankOf(product: Product): number {
  const author = AUTHORS.indexOf(product.author);
  return 10 * (author < 0 ? AUTHORS.length : author) +
    CADENCES[product.mission].indexOf(cadenceOf(product));
}

function sectorKey({ mission, sector }: Pick<Product, "mission" | "sector">): string {
  return `${mission} ${sector}`;
}

/** The files of one sector's best pipeline and cadence. */
function bestOf(products: readonly Product[]): Product[] {
  const [best] = products.toSorted((a, b) => rankOf(a) - rankOf(b));
  const alike = products.filter(({ author, exposure }) =>
    author === best.author && exposure === best.exposure
  );
  // Kepler and K2 part a quarter into months or halves. Other pipelines' files are versions of one.
  return best.author === best.mission
    ? alike
    : alike.toSorted((a, b) => baseName(a.uri) < baseName(b.uri) ? -1 : 1).slice(-1);
}

function matches(
  product: Product,
  { mission, sector, author, cadence }: LightCurveSearch,
): boolean {
  return (!mission || product.mission === mission) &&
    (!sector || Array.from(sector).includes(product.sector)) &&
    (!author || product.author.toLowerCase() === author.toLowerCase()) &&
    (!cadence || cadenceOf(product) === cadence);
}

/** What there is, as in: TESS SPOC at 120 s (14, 40, 41). */
function inventory(products: readonly Product[]): string {
  const kinds = Map.groupBy(
    products,
    ({ mission, author, exposure }) => `${mission} ${author} at ${Math.round(exposure)} s`,
  );
  return [...kinds].map(([kind, files]) =>
    `${kind} (${someOf([...new Set(files.map(({ sector }) => String(sector)))], 12)})`
  ).join("; ");
}

/**
 * A star's Kepler, K2 and TESS light curves at MAST, a row for each file: `mission`, `sector`, `author`,
 * `exposure` in seconds, `target`, `bytes` and `uri`. It uses the network, or the cache.
 */
export async function searchLightCurves(
  target: string,
  options: LightCurveSearch = {},
): Promise<Table> {
  const name = tidyName(target),
    { value, date, warnings } = await remembered(
      "mast",
      name,
      options,
      (own) => holdingsOf(name, own),
    );
  const products = value.products.toSorted((a, b) =>
    MISSIONS.indexOf(a.mission) - MISSIONS.indexOf(b.mission) || a.sector - b.sector ||
    (a.uri < b.uri ? -1 : 1)
  );
  if (products.length === 0) {
    throw new AstroError(
      `MAST knows where ${name} is, but has no Kepler, K2 or TESS light curve of it`,
    );
  }
  const wanted = products.filter((product) => matches(product, options));
  const known = wanted.filter(({ author }) =>
    options.all || options.author || AUTHORS.includes(author)
  );
  if (known.length === 0) {
    throw new AstroError(
      `None of MAST's light curves of ${name} is of the kind asked for`,
      `It has ${inventory(products)}`,
    );
  }
  const chosen = options.all ? known : [...Map.groupBy(known, sectorKey).values()].flatMap(bestOf);
  const missing = Array.from(options.sector ?? []).filter((number) =>
    !chosen.some(({ sector }) => sector === number)
  );
  const others = wanted.length > chosen.length
    ? `; all=true lists ${wanted.length - chosen.length} more, of other pipelines and cadences`
    : "";
  return new Table({
    mission: chosen.map(({ mission }) => mission),
    sector: chosen.map(({ sector }) => sector < 0 ? NaN : sector),
    author: chosen.map(({ author }) => author),
    exposure: chosen.map(({ exposure }) => exposure),
    target: chosen.map(({ target }) => target),
    bytes: chosen.map(({ bytes }) => bytes ?? NaN),
    uri: chosen.map(({ uri }) => uri),
  }, {
    subject: "products",
    units: { exposure: "s" },
    meta: { name, date },
    warnings: [
      ...warnings,
      ...value.warnings,
      ...missing.length > 0
        ? [`There is no such light curve in sector ${someOf(missing.map(String))}`]
        : [],
    ],
    notes: [`${counted(chosen.length, "file")} of ${name} at MAST on ${date}${others}`],
  });
}

/** Names of our own for the files, such as `TESS_s14_SPOC_120s.fits`. Nothing of the server's is kept but letters and digits. */
function fileNames(products: Table): string[] {
  const [missions, sectors, authors, exposures] = ["mission", "sector", "author", "exposure"].map((
    name,
  ) => products.texts(name));
  return missions.map((mission, k) => {
    const period = Object.hasOwn(PERIODS, mission) ? PERIODS[mission as Mission] : "";
    const siblings = [...missions.keys()].filter((j) =>
      missions[j] === mission && sectors[j] === sectors[k]
    );
    const part = siblings.length > 1 ? `p${siblings.indexOf(k) + 1}` : "";
    const parts = [
      mission,
      period + sectors[k] + part,
      authors[k] === mission ? "" : authors[k],
      `${Math.round(Number(exposures[k]))}s`,
    ];
    return `${
      parts.map((part) => part.replace(/[^A-Za-z\d]/g, "").slice(0, 30)).filter(Boolean).join("_")
    }.fits`;
  });
}

/** Refuses a list that has a sector from two pipelines or at two cadences, whose points would count twice. */
function checkOnce(products: Table): void {
  const [missions, sectors, authors, exposures] = ["mission", "sector", "author", "exposure"].map((
    name,
  ) => products.texts(name));
  const kinds = new Map<string, string>();
  missions.forEach((mission, k) => {
    const sector = `${mission} ${sectors[k]}`, kind = `${authors[k]} at ${exposures[k]} s`;
    if ((kinds.get(sector) ?? kind) !== kind) {
      throw new AstroError(
        `${sector} is listed from ${
          kinds.get(sector)
        } and from ${kind}, so a fit would count its points twice`,
        "Keep one with where, and download the other apart",
      );
    }
    kinds.set(sector, kind);
  });
}

function isCached(path: string, bytes: number): boolean {
  try {
    const { size } = Deno.statSync(path);
    return bytes > 0 ? size === bytes : size > 0;
  } catch {
    return false;
  }
}

/** Downloads the files that a table from `searchLightCurves` lists, each whole or not at all, and gives their paths in the cache. */
export async function downloadLightCurves(
  products: Table,
  options: ArchiveOptions = {},
): Promise<string[]> {
  if (products.length === 0) {
    throw new AstroError("The list of light curves is empty, so there is nothing to download");
  }
  checkOnce(products);
  const names = fileNames(products), sizes = products.numbers("bytes"), paths: string[] = [];
  for (const [k, uri] of products.texts("uri").entries()) {
    const path = `${await cachePath("files", uri, options)}/${names[k]}`;
    paths.push(path);
    if (isCached(path, sizes[k])) continue;
    const onProgress = (part: number): void =>
      options.onProgress?.((k + part) / names.length, `downloading ${names[k]}`);
    const query = encodeURIComponent(uri).replaceAll("%3A", ":").replaceAll("%2F", "/");
    const bytes = await fetchFrom("mast", `/api/v0.1/Download/file?uri=${query}`, {
      ...options,
      onProgress,
    }, { name: names[k], bytes: sizes[k] || undefined });
    const start = new TextDecoder().decode(bytes.subarray(0, 400));
    if (!start.startsWith("SIMPLE  =")) throw strangeAnswer("mast", start);
    if (!(sizes[k] > 0) && bytes.length % FITS_BLOCK !== 0) {
      throw new AstroError(`${names[k]} came from MAST cut short`, "Try again");
    }
    store(path, bytes);
  }
  return [...new Set(paths)];
}
