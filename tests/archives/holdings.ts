// What the loopback archives hold. All of it is simulated, but for the recordings that `replay` adds.
import { transitFlux } from "../../lib/models/transit/flux.ts";
import { Random } from "../../lib/numeric/random.ts";
import { doubles, image } from "../io/fits/samples.ts";
import { shared, sharedJson } from "../support.ts";

export type Row = Record<string, string | number | null>;

export interface Holdings {
  /** Sesame's whole answers, by name in lower case. */
  sesame: Map<string, string>;
  resolver: Row[];
  aliases: Map<string, object>;
  observations: Row[];
  products: Row[];
  files: Map<string, () => Uint8Array>;
  /** Each TAP table as one or more pieces of CSV, of which the first that has the name answers. */
  tables: Record<string, string[]>;
}

/** The planet of examples/. */
export const TRUTH = { ra: 150, dec: 50, T0: 2460310.62, per: 3.2, p: 0.11, a: 9 };
/** The manual's examples name a real star, and get the simulated one. */
const NAMES = ["SIM-1", "WASP-43", "O'Brien & Co/../x"];

function sectorFile(sector: number, seconds: number): Uint8Array {
  const random = new Random(sector), step = 10 / 1440;
  const time = Float64Array.from({ length: 1400 }, (_, k) => 1325 + 27 * (sector - 1) + k * step);
  const { T0, per, p, a } = TRUTH;
  const orbit = { epoch: T0 - 2457000, lag: 0, per, a, e: 0, anomaly: 0, cosI: 0.05 };
  const flux = transitFlux(orbit, { p, u1: 0.42, u2: 0.22, companion: 0 }, time);
  const primary = image([], {
    TELESCOP: "TESS",
    SECTOR: sector,
    RA_OBJ: TRUTH.ra,
    DEC_OBJ: TRUTH.dec,
  }, []);
  const table = doubles({
    TIME: [...time],
    PDCSAP_FLUX: Array.from(flux, (f) => 9000 * f + 6 * random.normal()),
    PDCSAP_FLUX_ERR: Array.from(flux, () => 6),
    QUALITY: Array.from(flux, () => 0),
  }, { BJDREFI: 2457000, TIMESYS: "TDB", TIMEDEL: seconds / 86400 });
  const bytes = new Uint8Array(primary.length + table.length);
  bytes.set(primary);
  bytes.set(table, primary.length);
  return bytes;
}

/** The size of every simulated file: two headers, and 1400 rows of 32 bytes. */
const FILE_BYTES = 2880 * 18;

/** Adds an observation with its files, each given by its name and, for Kepler, its quarter. */
export function observe(
  holdings: Holdings,
  row: Row,
  files: [name: string, quarter?: number][],
  content?: Uint8Array,
) {
  const obsid = 1000 + holdings.observations.length;
  holdings.observations.push({
    obsid,
    dataproduct_type: "timeseries",
    obs_collection: row.project,
    ...row,
  });
  for (const [name, quarter] of files) {
    const dataURI = `mast:${row.project}/product/${name}`;
    let bytes = content;
    holdings.products.push({
      obsID: obsid,
      obs_id: row.obs_id,
      productFilename: name,
      dataURI,
      description: quarter === undefined
        ? "Light curves"
        : `Lightcurve Long Cadence (CLC) - Q${quarter}`,
      size: content?.length ?? FILE_BYTES,
    });
    holdings.files.set(
      dataURI,
      () => bytes ??= sectorFile(Number(row.sequence_number ?? 1), Number(row.t_exptime)),
    );
  }
}

function sesameText(name: string, ra: number, dec: number) {
  return `# ${name}\t#Q1\n#=S=Simbad (via url):    1\n%I.0 ${name}\n%J ${ra.toFixed(8)} +${
    dec.toFixed(8)
  } = -\n\n#====Done====\n`;
}

const link = (paper: string) => `"<a refstr=X href=x target=ref>${paper}</a>"`;
const measured = (...names: string[]) =>
  names.flatMap((name) => ["", "err1", "err2", "lim"].map((end) => name + end)).join(",");

const COMPOSITE = [
  `pl_name,hostname,tic_id,ra,dec,tran_flag,ttv_flag,pl_tranmid_systemref,pl_orbper_reflink,pl_tranmid_reflink,${
    measured(
      "pl_orbper",
      "pl_tranmid",
      "pl_trandur",
      "pl_ratror",
      "pl_ratdor",
      "pl_orbincl",
      "pl_orbeccen",
      "pl_rvamp",
      "st_teff",
      "st_rad",
      "st_mass",
      "st_dens",
    )
  }`,
  `"SIM-1 c","SIM-1","TIC 900000001",150,50,0,0,"JD",${link("A 2020")},${link("B 2021")},` +
  "41.5,0.1,-0.1,0,2459000.5,0.4,-0.4,0,,,,,,,,,,,,,,,,,0.2,0.05,-0.04,0,12,1,-1,0,5700,80,-80,0,1.0,0.03,-0.03,0,0.96,0.04,-0.04,0,,,,",
  `"SIM-1 b","SIM-1","TIC 900000001",150,50,1,0,"BJD",${link("A 2020")},${link("B 2021")},` +
  "3.2003,0.0004,-0.0004,0,2457110.62,0.001,-0.001,0,2.8,0.05,-0.05,0,0.11,0.002,-0.001,0,9,0.3,-0.3,0,87.1,0.3,-0.3,0,0.04,0.01,-0.01,1,60,3,-3,0,5700,80,-80,0,1.0,0.03,-0.03,0,0.96,0.04,-0.04,0,1.35,0.1,-0.12,0",
];

const PAPERS = [
  `pl_name,hostname,pl_refname,pl_tsystemref,${measured("pl_orbper", "pl_tranmid")}`,
  `"SIM-1 b","SIM-1",${link("A 2020")},"BJD",3.2003,0.0004,-0.0004,0,2457110.62,0.001,-0.001,0`,
  // 69.184 s before the true epoch, as UTC is.
  `"SIM-1 b","SIM-1",${
    link("C &amp; D 2024")
  },"BJD-UTC",3.2,0.000001,-0.000001,0,2460310.6191993,0.0001,-0.0002,0`,
  `"SIM-1 b","SIM-1",${link("E 2025")},"BJD-TDB",3.2,,,0,2460310.62,,,0`,
];

/** A star with two planets and three sectors, its neighbour, and a star that nobody has observed. */
export function simulated(): Holdings {
  const { ra, dec } = TRUTH;
  const named = (name: string) => ({
    [name]: {
      alias_set: { default_name: name, aliases: [name] },
    },
  });
  const manifest = (name: string) => ({
    manifest: {
      lookup_status: "OK",
      resolved_name: name,
      system_name: "SIM-1",
      system_snapshot: { number_of_stars: 1 },
    },
    system: {
      objects: {
        stellar_set: { stars: named("SIM-1") },
        planet_set: { planets: named("SIM-1 b") },
      },
    },
  });
  const holdings: Holdings = {
    sesame: new Map([
      ...NAMES.map((name) => [name.toLowerCase(), sesameText("SIM-1", ra, dec)] as const),
      ["sim-2", sesameText("SIM-2", 10, 10)],
    ]),
    resolver: [{
      searchString: "tic 900000001",
      resolver: "TIC",
      canonicalName: "TIC 900000001",
      ra,
      decl: dec,
    }],
    aliases: new Map(
      NAMES.flatMap((
        name,
      ) => [[name.toLowerCase(), manifest("SIM-1")], [
        `${name.toLowerCase()} b`,
        manifest("SIM-1 b"),
      ]]),
    ),
    observations: [],
    products: [],
    files: new Map(),
    tables: { pscomppars: [COMPOSITE.join("\n")], ps: [PAPERS.join("\n")] },
  };
  const star = { project: "TESS", target_name: "900000001", s_ra: ra, s_dec: dec };
  const tess = (sector: number, author: string, seconds: number, name: string, more: Row = {}) =>
    observe(
      holdings,
      {
        ...star,
        obs_id: name,
        provenance_name: author,
        sequence_number: sector,
        t_exptime: seconds,
        ...more,
      },
      [[`${name}_lc.fits`], [`${name}_tp.fits`]],
    );
  tess(9, "QLP", 1800, "qlp-s0009");
  tess(9, "SPOC", 120, "tess-s0009-900000001-s");
  tess(35, "SPOC", 20, "tess-s0035-900000001-a_fast");
  tess(35, "SPOC", 120, "tess-s0035-900000001-s");
  tess(35, "SPOC", 120, "tess-s0009-s0035-900000001");
  tess(62, "QLP", 200, "qlp-s0062_v01");
  tess(62, "QLP", 200, "../../qlp-s0062_v02");
  tess(63, "SPOC", 120, "tess-s0063-900000002-s", {
    target_name: "900000002",
    s_dec: dec + 20 / 3600,
  });
  return holdings;
}

/** Adds the recorded answers, and a real Kepler file. The product lists and two positions are made up. */
export function replay(holdings: Holdings): Holdings {
  const text = (name: string) => Deno.readTextFileSync(shared(`data/archives/${name}`));
  const json = (name: string) => sharedJson(`data/archives/${name}.json`);
  holdings.sesame.set("castor", text("sesame-castor.txt")).set(
    "ngc 3642",
    text("sesame-vizier-only.txt"),
  );
  holdings.resolver.push(...json("mast-resolver").resolvedCoordinate);
  holdings.aliases.set("bet pic b", json("exoplanet-alias-planet")).set(
    "bet pic",
    json("exoplanet-alias-star"),
  );
  holdings.tables.pscomppars.push(text("exoplanet-pscomppars-excerpt.csv").trim());
  holdings.observations.push(...json("mast-filtered").data, ...json("mast-filtered-position").data);
  holdings.products.push(...json("mast-products").data);

  holdings.sesame.set("kepler-10", sesameText("Kepler-10", 285.6794, 50.2413));
  const [names, ...lines] = text("mast-kepler-10-rows.csv").trim().split(/\r?\n/).map((line) =>
    line.split(",")
  );
  for (const cells of lines) {
    const row: Row = Object.fromEntries(names.map((name, k) => [name, cells[k] || null]));
    const numbers = {
      t_exptime: Number(row.t_exptime),
      sequence_number: Number(row.sequence_number) || null,
    };
    const isKepler = row.provenance_name === "Kepler";
    const quarters = numbers.t_exptime === 60 ? [2, 3, 3, 3] : [0, 1, 2, 3];
    observe(
      holdings,
      { ...row, ...numbers, s_ra: 285.6794, s_dec: 50.2413 },
      isKepler
        ? quarters.map((quarter, k) => [`${row.obs_id}-${k}_llc.fits`, quarter])
        : [[`${row.obs_id}_lc.fits`]],
    );
  }
  const name = "kplr010666592-2009131110544_slc.fits";
  observe(
    holdings,
    {
      project: "Kepler",
      provenance_name: "Kepler",
      obs_id: "kplr010666592_sc",
      target_name: "kplr010666592",
      t_exptime: 60,
      s_ra: 292.2473,
      s_dec: 47.9695,
    },
    [[name, 0]],
    Deno.readFileSync(shared(`data/transit/hat-p-7b-kepler/${name}`)),
  );
  return holdings;
}
