// How the pixels of an image divide into spectra, and where their errors and wavelengths lie.
import { unknownName } from "../../base/errors.ts";
import { findHdu, type FitsFile, type Hdu, valueCount } from "../../io/fits/file.ts";
import type { Header } from "../../io/fits/header.ts";
import type { Remarks } from "./assemble.ts";
import { axisType } from "./ctype.ts";
import { attribute, axisMap } from "./multispec.ts";
import { equalTo, findAxis, findError, findFlux, type Spread, spreadOf } from "./names.ts";
import type { SpectrumOptions } from "./options.ts";

/** The roles of an image's axes, which count from 0 here. */
export interface Geometry {
  /** The axis along which the spectra run. */
  readonly along: number;
  /** The number, from 1, under which the header describes that axis. */
  readonly described: number;
  /** The axis that tells flux from error and the like, and the names of its steps. */
  readonly across?: number;
  readonly bands: readonly string[];
}

/** An image or one band of it. */
export interface Plane {
  readonly hdu: Hdu;
  readonly name: string;
  readonly band?: number;
  readonly spread?: Spread;
}

/** The planes of a spectrum. */
export interface Planes {
  readonly flux: Plane;
  readonly error?: Plane;
  readonly axis?: Plane;
  readonly kept: readonly Plane[];
}

/** Whether each line of the image has its own dispersion function. */
export function isMultispec(header: Header): boolean {
  return /^MULTISPE/i.test(header.text("CTYPE1")) || attribute(header, 1, "wtype") === "multispec";
}

/** Whether IRAF extracted these spectra, which makes a DISPAXIS a relic of the raw frame. */
function isExtracted(header: Header): boolean {
  return isMultispec(header) || /^(equi|multi)spec$/.test(attribute(header, 0, "system"));
}

function numbered(header: Header, prefix: string, count: number): string[] {
  return Array.from(
    { length: Math.min(count, 99) },
    (_, k) => header.text(`${prefix}${k + 1}`).split(/ - |:/)[0].trim(),
  );
}

function bandsOf({ header, shape }: Hdu): Pick<Geometry, "across" | "bands"> {
  const [, rows = 1, depth = 1] = shape, [bandAxis = 3] = axisMap(header)[2] ?? [];
  const hasBands = header.card("BANDID1") !== undefined;
  if (shape[bandAxis - 1] > 1 && (hasBands || isExtracted(header))) {
    return { across: bandAxis - 1, bands: numbered(header, "BANDID", shape[bandAxis - 1]) };
  }
  if (rows === 1 || isMultispec(header)) return { bands: [] };
  // A single aperture whose third axis has been squeezed out leaves its bands as rows.
  const isSqueezed = shape.length === 2 && hasBands && header.card(`BANDID${rows}`) &&
    !header.card(`BANDID${rows + 1}`) && !header.card("APNUM2") && bandAxis === 3;
  if (isSqueezed) return { across: 1, bands: numbered(header, "BANDID", rows) };
  if (depth === 1 && header.card("ARRAY1")) {
    return { across: 1, bands: numbered(header, "ARRAY", rows) };
  }
  if (header.text("TELESCOP") === "LAMOST" && rows === 5) {
    return { across: 1, bands: ["flux", "ivar", "", "andmask", "ormask"] };
  }
  const isSpextool = header.card("XUNITS") && !header.card("CRVAL1") && rows <= 4;
  return isSpextool
    ? { across: 1, bands: ["wavelength", "flux", "error", "flag"].slice(0, rows) }
    : { bands: [] };
}

/** Finds the spectral axis by its type, by DISPAXIS, or else as the first that has any length. */
export function geometryOf(hdu: Hdu): Geometry {
  const { header, shape } = hdu, map = axisMap(header);
  const numberOf = (axis: number): number =>
    map.findIndex(([now]) => now === axis + 1) + 1 || axis + 1;
  const long = [...shape.keys()].filter((axis) => shape[axis] > 1);
  const along = isExtracted(header) ? 0 : (
    long.find((axis) => axisType(header, numberOf(axis)).isSpectral) ??
      long.find((axis) => numberOf(axis) === header.get("DISPAXIS")) ?? long[0] ?? 0
  );
  // A single column of pixels may still be described as a first axis.
  const isUndescribed = long.length === 1 && !header.card(`CRVAL${numberOf(along)}`);
  const described = isUndescribed && map.length === 0 ? 1 : numberOf(along);
  return { along, described, ...along === 0 ? bandsOf(hdu) : { bands: [] } };
}

/** EXTNAME, or else the word that opens a BUNIT such as APOGEE's `Err (10^-17 erg/s/cm^2/Ang)`. */
function nameOf({ name, header }: Hdu): string {
  return name ||
    (/^(flux|err(or)?|flag|sky|telluric|wave(length)?)\b[a-z ]*(?=\()/i.exec(header.text("BUNIT"))
      ?.[0].trim() ??
      "");
}

/** The sort of uncertainty in an extension: as ESO or astropy declare it, or else by its name. */
function spreadOfHdu(hdu: Hdu): Spread | undefined {
  const { header } = hdu, name = nameOf(hdu);
  const declared: Record<string, Spread> = {
    ...{ RMSE: "sigma", MSE: "variance", INVMSE: "inverse variance" },
    ...{ StdDevUncertainty: "sigma", VarianceUncertainty: "variance" },
    InverseVariance: "inverse variance",
  };
  return declared[header.text("HDUCLAS3")] ?? declared[header.text("UTYPE")] ?? spreadOf(name);
}

function sameShape(a: Hdu, b: Hdu): boolean {
  const [first, second] = [a, b].map(({ shape }) => shape.filter((length) => length !== 1).join());
  return first === second;
}

/** write1dFitsSpec puts errors in a second HDU that has no name and the same axis keywords. */
function unnamedError({ hdus }: FitsFile, hdu: Hdu): Hdu | undefined {
  const [first, second] = hdus;
  const isTwin = hdus.length === 2 && hdu === first && second.type === "image" && !second.name &&
    sameShape(first, second) && valueCount(first.shape) === first.shape[0] &&
    ["CRVAL1", "CDELT1"].every((key) => first.header.get(key) === (second.header.get(key) ?? NaN));
  return isTwin ? second : undefined;
}

/** Finds the flux, its error and any listed wavelengths among the bands and the other HDUs. */
export function planesOf(
  file: FitsFile,
  hdu: Hdu,
  { along, across, bands }: Geometry,
  options: SpectrumOptions,
  { notes }: Remarks,
): Planes {
  const fits = (other: Hdu): boolean => other.type === "image" && sameShape(other, hdu);
  const isLine = ({ type, shape }: Hdu): boolean =>
    type === "image" && valueCount(shape) === hdu.shape[along] && shape.includes(hdu.shape[along]);
  const versionOf = ({ header }: Hdu): unknown => header.get("EXTVER") ?? 1;
  const namesakes = file.hdus.filter((other) =>
    nameOf(other) === nameOf(hdu) && other.type === "image"
  );
  // Where a name repeats, companions share the version, or else follow their flux.
  const isVersioned = namesakes.some((other) => versionOf(other) !== versionOf(hdu));
  const next = namesakes.find(({ index }) => index > hdu.index)?.index ?? Infinity;
  const isKin = (other: Hdu): boolean =>
    namesakes.length === 1 ||
    (isVersioned
      ? versionOf(other) === versionOf(hdu)
      : other.index > hdu.index && other.index < next);
  const inBands = bands.map((name, band): Plane => ({ hdu, name, band, spread: spreadOf(name) }));
  const asPlane = (other: Hdu): Plane => ({
    hdu: other,
    name: nameOf(other),
    spread: spreadOfHdu(other),
  });
  const others = file.hdus.filter((h) => h !== hdu && isKin(h) && (fits(h) || isLine(h))).map(
    asPlane,
  );
  const named = (
    planes: Plane[],
    find: (names: string[]) => string | undefined,
  ): Plane | undefined => {
    const name = find(planes.map((plane) => plane.name));
    return planes.find((plane) => plane.name === name);
  };
  const asked = (key: string | number, mayBeLine = false): Plane => {
    const band = inBands[Number(key) - 1] ?? inBands.find(({ name }) => equalTo(`${key}`)(name));
    if (band) return band;
    const other = others.find(({ name }) => equalTo(`${key}`)(name))?.hdu ??
      (inBands.length ? undefined : findHdu(file, key));
    if (!other) throw unknownName("band", `${key}`, bands.filter(Boolean));
    if (fits(other) || (mayBeLine && isLine(other))) return asPlane(other);
    throw other.header.fault("it is not an image with the shape of the flux");
  };

  const flux = options.flux !== undefined
    ? asked(options.flux)
    : named(inBands, findFlux) ?? inBands[0] ?? asPlane(hdu);
  if (across !== undefined && options.flux === undefined) {
    notes.push(
      `Took band ${flux.band! + 1} of ${hdu.shape[across]} as the flux; flux= takes another`,
    );
  }
  const name = flux.name.replace(/^(PRIMARY|COMPRESSED_IMAGE|)$/i, "FLUX");
  const findOwnError = (): Plane | undefined => {
    const twin = unnamedError(file, hdu), declared = flux.hdu.header.text("ERRDATA");
    if (twin) notes.push("Took the unnamed HDU 1 as the error; error=none leaves it out");
    if (twin || flux.spread) return twin && asPlane(twin);
    const whole = others.filter((plane) => fits(plane.hdu));
    const own = whole.find((plane) => declared && plane.name === declared) ??
      named([...inBands, ...whole], (names) => findError(names, name));
    const doubtful = own ? undefined : whole.find((plane) => plane.spread);
    if (doubtful) {
      notes.push(
        `Took no errors; if ${doubtful.name} holds those of the flux, add error=${doubtful.hdu.index}`,
      );
    }
    return own;
  };
  const { axis, error, keep = [] } = options;
  return {
    flux,
    error: error === undefined ? findOwnError() : error === "none" ? undefined : asked(error),
    axis: axis === undefined
      ? named([...inBands, ...others], (names) => findAxis(names, name))
      : axis === "pixel"
      ? undefined
      : asked(axis, true),
    kept: keep.map((key) => asked(key, true)),
  };
}
