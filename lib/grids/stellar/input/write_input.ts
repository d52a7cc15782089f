// Builds BASTA's input file from a table of stars. The options have BASTA's names.
import { AstroError, unknownName } from "../../../base/errors.ts";
import type { Delimiter } from "../../../io/text/cells.ts";
import { readText } from "../../../io/text/decode.ts";
import { parseNumber } from "../../../io/text/numbers.ts";
import { pythonFloat } from "../../../io/text/python.ts";
import { formatXml, type XmlElement, xmlElement } from "../../../io/xml.ts";
import { MICROHERTZ_SPELLING } from "../../../seismic/modes.ts";
import { parseTextRows } from "../../../seismic/rows.ts";
import { loadTable } from "../../../table/read.ts";
import { Table } from "../../../table/table.ts";
import type { StellarList, StellarOptions, StellarSetting, StellarSettings } from "./options.ts";
import { GLITCH_FITS, observedName, SEISMIC_FITS } from "../parameters.ts";
import { isMissingValue, MODE_SELECTIONS } from "./stars.ts";

/** Options of `generateStellarXml`. */
export interface StellarXmlOptions extends StellarOptions {
  /** The names of a file's columns, in order (default: those in its header). */
  readonly params?: readonly string[];
  /** What separates a file's cells (default: detected). */
  readonly delimiter?: " " | "\t" | "," | ";" | "|";
}

const MISSING = -999.999;
/** The names that the error of a column X may have. */
const ERROR_NAMES = ["X_err", "X_error", "Xerr", "e_X", "eX", "err_X", "error_X", "sigma_X"];
const MICROHERTZ = ["µHz", MICROHERTZ_SPELLING] as const;
/** The units, and their spellings, of the quantities that catalogues give in others too. */
const UNITS = new Map<string, readonly [string, RegExp]>([
  ["dnu", MICROHERTZ],
  ["numax", MICROHERTZ],
  ["parallax", ["mas", /^(mas|m(illi)?arcsec(onds?)?)$/i]],
  ["age", ["Myr", /^Myr$/i]],
]);
const ID_NAMES = [
  /^star_?id$/i,
  /^(star|name|id|target|object)$/i,
  /^(kic|tic|epic|hd|hip)(_?id)?$|_id$/i,
];

function written(value: StellarSetting): string {
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "number") {
    return Number.isSafeInteger(value) ? `${value}` : pythonFloat(value);
  }
  return value === null ? "None" : typeof value === "string" ? value : value.map(written).join(",");
}

function valued(name: string, value: StellarSetting | undefined): XmlElement[] {
  return value === undefined ? [] : [xmlElement(name, { value: written(value) })];
}

function attributed(name: string, attributes: StellarSettings): XmlElement {
  const entries = Object.entries(attributes).map(([key, value]) => [key, written(value)]);
  return xmlElement(name, Object.fromEntries(entries));
}

function namesIn(list: StellarList = false): readonly string[] {
  return typeof list === "object" ? list : list === false ? [] : [written(list)];
}

function listed(name: string, list?: StellarList): XmlElement {
  return xmlElement(name, {}, namesIn(list).map((item) => xmlElement(item)));
}

function section<T>(
  name: string,
  entries: Readonly<Record<string, T>> | undefined,
  child: (key: string, value: T) => XmlElement | XmlElement[],
): XmlElement[] {
  if (!entries) return [];
  return [xmlElement(name, {}, Object.entries(entries).flatMap(([key, x]) => child(key, x)))];
}

function interpolation({ intpolparams: given }: StellarOptions): XmlElement[] {
  if (!given) return [];
  const { resolution, ...rest } = given.gridresolution ?? {};
  return [xmlElement("interpolation", {}, [
    attributed("method", given.method),
    ...valued("name", given.name),
    ...given.trackresolution ? [attributed("trackresolution", given.trackresolution)] : [],
    ...given.gridresolution ? [attributed("gridresolution", { ...rest, ...resolution })] : [],
    ...section("limits", given.limits, attributed),
  ])];
}

/** What the options call for besides the fitted quantities. */
function needs({ fitparams, outparams, cornerplots }: StellarOptions) {
  const fitted = namesIn(fitparams), wanted = [...namesIn(outparams), ...namesIn(cornerplots)];
  const isSeismic = (name: string): boolean =>
    SEISMIC_FITS.includes(name) || GLITCH_FITS.includes(name);
  return {
    plain: fitted.filter((name) => !isSeismic(name)),
    modes: fitted.some(isSeismic),
    light: fitted.includes("parallax") || wanted.includes("distance"),
  };
}

function defaultElement(options: StellarOptions, missing: number): XmlElement {
  const { outputpath = ".", odea, sunnumax = 3090, filters, dustframe } = options;
  const { modes, light } = needs(options);
  const physics = odea && { ove: odea[0], dif: odea[1], eta: odea[2], alphaFe: odea[3] };
  return xmlElement("default", {}, [
    xmlElement("library", { path: options.gridfile }),
    xmlElement("output", { path: outputpath.replace(/\/?$/, "/") }),
    ...valued("outputfile", options.outputfile ?? "results.ascii"),
    ...valued("solardnu", options.sundnu ?? 135.1),
    ...valued("solarnumax", pythonFloat(sunnumax)),
    ...valued("solarmodel", options.solarmodel ?? false),
    ...valued("missingval", missing),
    ...valued("centroid", options.centroid ?? "median"),
    ...valued("uncert", options.uncert ?? "quantiles"),
    ...valued("plotfmt", options.plotfmt ?? "png"),
    ...valued("nameinplot", options.nameinplot || undefined),
    ...section("basti", physics, valued),
    ...interpolation(options),
    ...valued("bayesianweights", options.bayweights ?? true),
    listed("fitparams", options.fitparams),
    ...section("priors", options.priors, (name, prior) => {
      if (typeof prior === "string") return xmlElement(prior);
      if (typeof prior !== "boolean") return attributed(name, prior ?? {});
      return attributed(name, prior ? { min: 0.5 } : { max: 0.5 });
    }),
    ...section(
      "overwriteparams",
      options.overwriteparams,
      (name, x) =>
        typeof x === "object" ? attributed(name, { value: x[0], error: x[1] }) : valued(name, x),
    ),
    ...section(
      "freqparams",
      modes ? options.freqparams : undefined,
      (name, value) => MODE_SELECTIONS.includes(name) ? [] : valued(name, value as StellarSetting),
    ),
    ...section("glitchparams", options.glitchparams, valued),
    ...light
      ? [
        xmlElement("distanceInput", {}, [
          listed("filters", filters),
          ...valued("dustframe", dustframe),
        ]),
      ]
      : [],
    listed("cornerplots", options.cornerplots),
    listed("kielplots", options.kielplots),
    listed("freqplots", options.freqplots),
    listed("outparams", options.outparams),
    listed("optionaloutputfiles", written(options.optionaloutputs ?? true)),
  ]);
}

function modeSelections(id: string, { freqparams = {} }: StellarOptions): XmlElement[] {
  const given = freqparams.excludemodes ?? freqparams.nottrustedfile ?? undefined;
  const byStar = typeof given === "object" ? new Map(Object.entries(given)) : undefined;
  return [
    ...valued("excludemodes", byStar ? byStar.get(id) ?? null : given as string | undefined),
    ...valued("onlyradial", freqparams.onlyradial as StellarSetting ?? undefined),
    ...valued("onlyls", freqparams.onlyls as StellarSetting ?? undefined),
  ];
}

/** A column as Python would print it: whole numbers have no `.0` if all of the column is whole. */
function printedColumn(table: Table, name: string): readonly string[] {
  const cells = table.column(name), floats = table.meta.floats as string[] | undefined;
  if (!(cells instanceof Float64Array)) return cells;
  const isWhole = cells.every(Number.isSafeInteger) && !floats?.includes(name);
  return Array.from(cells, isWhole ? String : (x) => pythonFloat(Number.isNaN(x) ? MISSING : x));
}

/** The column of a quantity: its own, or `dnu` for any kind of large separation. */
function columnOf(table: Table, quantity: string): string | undefined {
  return table.find(observedName(quantity)) ?? table.find(quantity);
}

/** The stars' names: from a column that is called so, or else from a first column of text. */
function starIds(table: Table): readonly string[] {
  const [first] = table.names, isText = first && !(table.column(first) instanceof Float64Array);
  const column =
    ID_NAMES.flatMap((pattern) => table.names.filter((name) => pattern.test(name)))[0] ??
      (isText && !/^phase$/i.test(first) ? first : undefined);
  const ids = column ? table.texts(column) : [];
  return Array.from({ length: table.length }, (_, k) => ids[k] || `star${k + 1}`);
}

/** The elements of one quantity, star by star. `style` says what it needs and what is left out. */
function observationElements(
  table: Table,
  quantity: string,
  style: "measured" | "with error" | "value only",
  missing: number,
): (XmlElement | undefined)[] {
  const name = observedName(quantity), valueColumn = columnOf(table, quantity);
  if (!valueColumn) throw unknownName("column", name, table.names);
  const errorColumn = ERROR_NAMES.map((form) => table.find(form.replace("X", () => valueColumn)))
    .find(Boolean);
  if (!errorColumn && style === "measured" && name !== "phase") {
    throw new AstroError(`There is no column ${valueColumn}_err for the error of ${valueColumn}`);
  }
  const [unit, spelling] = UNITS.get(name) ?? [];
  for (const column of [valueColumn, errorColumn ?? valueColumn]) {
    if (!spelling || !table.unit(column) || spelling.test(table.unit(column))) continue;
    throw new AstroError(`The column ${column} must be in ${unit}, not ${table.unit(column)}`);
  }
  const errors = errorColumn && style !== "value only" ? printedColumn(table, errorColumn) : [];
  const isAbsent = (cell?: string): boolean => {
    const value = cell === undefined ? cell : parseNumber(cell);
    return value !== undefined && (isMissingValue(value, missing) || value === MISSING);
  };
  return printedColumn(table, valueColumn).map((value, k) =>
    isAbsent(value) || (style === "measured" && isAbsent(errors[k]))
      ? undefined
      : xmlElement(name, { value, error: errors[k] })
  );
}

/** The input for a table of stars. */
export function inputElement(table: Table, options: StellarOptions): XmlElement {
  const given = Number(options.missingval ?? MISSING),
    missing = Number.isNaN(given) ? MISSING : given;
  const { plain, modes, light } = needs(options);
  const overwritten = Object.keys(options.overwriteparams ?? {}).map(observedName);
  const taken = new Set<string>();
  const columns = (names: readonly string[], style: Parameters<typeof observationElements>[2]) =>
    names.flatMap((quantity) => {
      const name = observedName(quantity);
      if (taken.has(name) || (overwritten.includes(name) && !columnOf(table, quantity))) return [];
      taken.add(name);
      return [observationElements(table, quantity, style, missing)];
    });
  const present = (names: readonly string[]) => names.filter((name) => columnOf(table, name));
  const coordinates = options.dustframe === "galactic" ? ["lat", "lon"] : ["RA", "DEC"];
  const before = [
    ...columns([...plain, ...light ? namesIn(options.filters) : []], "measured"),
    ...light ? columns(present(coordinates), "value only") : [],
    ...light ? columns(present(["EBV"]), "with error") : [],
  ];
  const after = modes
    ? [...columns(["dnu"], "with error"), ...columns(["numax"], "value only")]
    : [];
  const stars = starIds(table).map((starid, k) => {
    return xmlElement("star", { starid }, [
      ...before.flatMap((column) => column[k] ?? []),
      ...modes ? modeSelections(starid, options) : [],
      ...after.flatMap((column) => column[k] ?? []),
    ]);
  });
  return xmlElement("stars", {}, [defaultElement(options, missing), ...stars]);
}

/** A file's columns under the given names. `meta.floats` lists those not written as integers. */
async function namedTable(
  path: string,
  names: readonly string[],
  delimiter?: Delimiter,
): Promise<Table> {
  const rows = parseTextRows(await readText(path), path, { delimiter });
  if (rows.width !== names.length) {
    throw new AstroError(`${path} has ${rows.width} columns, but params names ${names.length}`);
  }
  const cells = names.map((_, k) => rows.cells(k));
  const isText = (k: number): boolean =>
    names[k] === "starid" ||
    cells[k].some((x) => (parseNumber(x) ?? parseNumber(x, ",")) === undefined);
  return new Table(
    names.map((name, k) => [name, isText(k) ? cells[k] : rows.numbers(k)] as const),
    {
      meta: { floats: names.filter((_, k) => !cells[k].every((cell) => /^[-+]?\d+$/.test(cell))) },
    },
  );
}

/** The text of BASTA's input file for a table of stars, or for a text file of them. */
export async function generateStellarXml(
  stars: Table | string,
  options: StellarXmlOptions,
): Promise<string> {
  const { params, delimiter } = options;
  const table = typeof stars !== "string"
    ? stars
    : await (params ? namedTable(stars, params, delimiter) : loadTable(stars, { delimiter }));
  return formatXml(inputElement(table, options));
}
