// Every light curve that MAST has of one star, by the queries of mast.stsci.edu/api/v0.
import { printable } from "../base/format.ts";
import { directionsOf, separations } from "../catalogue/sky/directions.ts";
import { MISSION_ID, resolveName } from "./names.ts";
import {
  type ArchiveOptions,
  askJson,
  ServiceError,
  strangeAnswer,
  UnknownTargetError,
} from "./services.ts";

/** The missions whose light curves are sought. */
export type Mission = "Kepler" | "K2" | "TESS";

/** One file of a light curve. */
export interface Product {
  readonly mission: Mission;
  /** The sector, quarter or campaign; −1 if the file does not tell one. */
  readonly sector: number;
  readonly author: string;
  /** The nominal length of an exposure, in seconds. */
  readonly exposure: number;
  readonly target: string;
  readonly uri: string;
  readonly bytes?: number;
}

/** A star's files, and what there is to doubt about their being its own. */
export interface Holdings {
  readonly products: readonly Product[];
  readonly warnings: readonly string[];
}

type Row = Readonly<Record<string, unknown>>;

interface Envelope {
  readonly status?: string;
  readonly msg?: string;
  readonly data?: Row[];
  readonly paging?: { readonly pagesFiltered?: number };
}

/** In order of time. */
export const MISSIONS: readonly Mission[] = ["Kepler", "K2", "TESS"];
const PAGE_SIZE = 2000, MOST_PAGES = 250, IDS_A_REQUEST = 500;
/** Seconds for which a query may run, as in astroquery. */
const LONGEST_QUERY = 600;
/** Arcseconds within which a target is the star, for the catalogues' errors and proper motion. */
const RADIUS = 5;
/** Arcseconds within which two names are of one star. */
const SAME_STAR = 1;

/** One page. While the server is at work, the same bytes are sent again. */
async function pageOf(request: object, options: ArchiveOptions): Promise<Envelope> {
  const body = new URLSearchParams({ request: JSON.stringify(request) }).toString();
  const post = {
    method: "POST",
    headers: { "content-type": "application/x-www-form-urlencoded" },
    body,
  };
  const { retryDelay = 1, signal, onProgress } = options, start = performance.now();
  for (let polls = 0;; polls++) {
    const answer = await askJson<Envelope>("mast", "/api/v0/invoke", options, { request: post });
    if (answer.status === "COMPLETE" && Array.isArray(answer.data)) return answer;
    if (answer.status === "ERROR") {
      throw new ServiceError(
        `MAST reports an error: ${printable(String(answer.msg)).slice(0, 300)}`,
        "Try again later",
      );
    }
    if (answer.status !== "EXECUTING") throw strangeAnswer("mast", JSON.stringify(answer));
    const waited = (performance.now() - start) / 1000;
    if (waited > LONGEST_QUERY) {
      throw new ServiceError(
        `MAST has not finished the search in ${LONGEST_QUERY / 60} min`,
        "Try again later",
      );
    }
    onProgress?.(waited / LONGEST_QUERY, "waiting for MAST");
    // The server holds each request for a while itself, so the first repeat needs no pause.
    await new Promise((resume) => setTimeout(resume, 1000 * retryDelay * Math.min(polls, 1)));
    signal?.throwIfAborted();
  }
}

/** The rows of every page of a query. */
async function invoke(service: string, params: object, options: ArchiveOptions): Promise<Row[]> {
  const rows: Row[] = [], cacheBreaker = crypto.randomUUID();
  for (let page = 1; page <= MOST_PAGES; page++) {
    const { data, paging } = await pageOf({
      service,
      params,
      format: "json",
      pagesize: PAGE_SIZE,
      page,
      cacheBreaker,
    }, options);
    for (const row of data!) if (row) rows.push(row);
    if (!(page < (paging?.pagesFiltered ?? 1))) return rows;
  }
  throw new ServiceError(`MAST's answer has more than ${MOST_PAGES} pages`);
}

function filters(...more: object[]): object {
  return {
    columns: "*",
    filters: [{ paramName: "project", values: MISSIONS }, {
      paramName: "dataproduct_type",
      values: ["timeseries"],
    }, ...more],
  };
}

/** MAST's `target_name` for a mission's number, and that mission. */
function exactTarget(name: string): [string, Mission] | undefined {
  const [, catalogue, number] = MISSION_ID.exec(name) ?? [];
  if (!catalogue) return undefined;
  if (/^t/i.test(catalogue)) return [number, "TESS"];
  return /^(kic|kplr)$/i.test(catalogue)
    ? [`kplr${number.padStart(9, "0")}`, "Kepler"]
    : [`ktwo${number.padStart(9, "0")}`, "K2"];
}

/** Of one mission's observations about a position, those of the nearest star, and a warning of any other. */
function nearestStar(rows: readonly Row[], ra: number, dec: number): [Row[], string[]] {
  const places = directionsOf(
    rows.map((row) => Number(row.s_ra ?? NaN)),
    rows.map((row) => Number(row.s_dec ?? NaN)),
  );
  const distances = separations(places, directionsOf([ra], [dec]))
    .map((degrees, k) => Number.isNaN(degrees) ? Number(rows[k].distance ?? 0) : 3600 * degrees);
  const near = rows.map((row, k) => ({
    row,
    name: String(row.target_name),
    distance: distances[k],
  }))
    .filter(({ distance }) => distance <= RADIUS).sort((a, b) => a.distance - b.distance);
  const isNumbered = ({ name }: { name: string }): boolean => /^(kplr|ktwo)?\d+$/.test(name);
  const star = near.find(isNumbered) ?? near[0];
  // Some pipelines know the star by another catalogue's name.
  const own = near.filter((each) =>
    each.name === star.name ||
    (!isNumbered(each) && Math.abs(each.distance - star.distance) < SAME_STAR)
  );
  const other = near.find((each) => isNumbered(each) && each.name !== star.name);
  const warnings = other
    ? [
      `${other.row.project} has two targets there: took ${star.name}, ${
        star.distance.toFixed(1)
      }″ away, and not ${other.name}, ${
        other.distance.toFixed(1)
      }″ away. Its light may dilute the curve`,
    ]
    : [];
  return [own.map(({ row }) => row), warnings];
}

async function observationsOf(name: string, options: ArchiveOptions): Promise<[Row[], string[]]> {
  const [target, mission] = exactTarget(name) ?? [];
  const exact = target
    ? await invoke(
      "Mast.Caom.Filtered",
      filters({ paramName: "target_name", values: [target] }),
      options,
    )
    : [];
  const own = exact.filter((row) => row.project === mission);
  const star = await resolveName(name, options).catch((error) => {
    if (own.length > 0 && error instanceof UnknownTargetError) return undefined;
    throw error;
  });
  if (!star) return [own, []];
  const position = `${star.ra}, ${star.dec}, ${RADIUS / 3600}`;
  const around = await invoke("Mast.Caom.Filtered.Position", { ...filters(), position }, options);
  // A mission's own number is never answered with a neighbour.
  const found = MISSIONS.map((each): [Row[], string[]] =>
    each === mission
      ? [own, []]
      : nearestStar(around.filter((row) => row.project === each), star.ra, star.dec)
  );
  return [found.flatMap(([rows]) => rows), [
    ...star.warnings,
    ...found.flatMap(([, warnings]) => warnings),
  ]];
}

function productOf(file: Row, observation: Row): Product {
  const quarter = /- Q(\d+)\s*$/.exec(String(file.description))?.[1];
  const mission = observation.project as Mission,
    sector = Number((mission === "Kepler" ? quarter : observation.sequence_number) ?? -1);
  return {
    mission,
    // K2's campaigns 9 to 11 are in halves, numbered 91, 92, 101 and so on.
    sector: !Number.isSafeInteger(sector)
      ? -1
      : mission === "K2" && sector > 90
      ? Math.floor(sector / 10)
      : sector,
    author: String(observation.provenance_name ?? mission),
    exposure: Number(observation.t_exptime) || 0,
    target: String(observation.target_name),
    uri: String(file.dataURI),
    bytes: Number(file.size) || undefined,
  };
}

/** Every light curve of a star. */
export async function holdingsOf(name: string, options: ArchiveOptions): Promise<Holdings> {
  options.onProgress?.(0, "searching MAST");
  const [found, warnings] = await observationsOf(name, options);
  // An id with two sectors is a validation report's.
  const observations = found.filter((row) =>
    !/FFI$/.test(String(row.target_name)) && !/-s\d{4}-s\d{4}-/.test(String(row.obs_id))
  );
  const byId = new Map(observations.map((row) => [row.obs_id, row])),
    products = new Map<string, Product>();
  for (let first = 0; first < observations.length; first += IDS_A_REQUEST) {
    const obsid = observations.slice(first, first + IDS_A_REQUEST).map((row) => row.obsid).join(
      ",",
    );
    for (const file of await invoke("Mast.Caom.Products", { obsid }, options)) {
      const observation = byId.get(file.obs_id);
      if (!observation || !file.dataURI || !/lc\.fits$/i.test(String(file.productFilename))) {
        continue;
      }
      products.set(String(file.dataURI), productOf(file, observation));
    }
  }
  return { products: [...products.values()], warnings };
}
