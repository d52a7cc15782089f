// The input file's limits, and its <interpolation> and <glitchparams>.
import { unknownName } from "../../../base/errors.ts";
import type { XmlElement } from "../../../io/xml.ts";
import type { GlitchSmoothing } from "../../../seismic/glitch_series.ts";
import { numberAttribute } from "../../../seismic/xml.ts";
import type { Interpolation, Limit } from "../settings.ts";
import { parseSwitch, type Section } from "./section.ts";

const LIMIT_KEYS = ["min", "max", "abstol", "sigmacut"];
const PARTS = ["method", "name", "trackresolution", "gridresolution", "limits"];
const GRID_KEYS = ["scale", "baseparam", "extend"];
/** `tol_grad` and `nguesses` steer BASTA's random search, which ours does not need. */
const GLITCH_OPTIONS = ["method", "npoly_params", "nderiv", "regu_param", "tol_grad", "nguesses"];

/** The limits that a child of a section puts on its quantity. */
export function readLimit(section: Section, element: XmlElement): Limit {
  const { name } = element, keys = Object.keys(element.attributes);
  const stranger = keys.find((key) => !LIMIT_KEYS.includes(key));
  if (stranger) section.refuse(name, `has no limit "${stranger}"`, `Use ${LIMIT_KEYS.join(", ")}`);
  const [min, max, abstol, sigmacut] = LIMIT_KEYS.map((key) => {
    if (keys.includes(key)) return numberAttribute(section.source, element, key);
    return key === "min" ? -Infinity : Infinity;
  });
  if (!(min <= max && abstol > 0 && sigmacut > 0)) {
    section.refuse(name, "has limits that allow nothing");
  }
  return { name, place: section.placeOf(name), min, max, abstol, sigmacut };
}

function methodChoice(section: Section, key: string, choices: string[], usual?: string): string {
  const text = section.child("method")?.attributes[key]?.trim().toLowerCase() ?? usual;
  if (text === undefined) section.refuse("method", `needs a ${key}: ${choices.join(", ")}`);
  if (choices.includes(text)) return text;
  section.refuse(
    "method",
    `cannot have the ${key} "${text}"`,
    unknownName(key, text, choices).hint,
  );
}

/** The factor on the number of tracks. n new values between a Cartesian grid's multiply it by n + 1. */
function readScale(section: Section): number {
  const element = section.child("gridresolution") ?? section.refuse("gridresolution", "is missing");
  const number = (key: string): number => numberAttribute(section.source, element, key);
  const axes = Object.keys(element.attributes).filter((key) => !GRID_KEYS.includes(key));
  const given = "scale" in element.attributes ? number("scale") : 0;
  const scale = given || axes.reduce((product, key) => product * (number(key) + 1), +!!axes.length);
  if (scale >= 1 && scale < Infinity) return scale;
  section.refuse("gridresolution", `needs a scale of 1 or more: got ${scale}`);
}

function readAlong(section: Section): Interpolation["along"] {
  const part = "trackresolution";
  const resolution = section.number(part, 0) ?? section.refuse(part, "is missing");
  const name = section.text(part, "param") ?? section.refuse(part, "needs a param");
  const isModes = /^(freqs?|frequency|frequencies|osc)$/i.test(name);
  return { name: isModes ? "freqs" : name, place: section.placeOf(part), resolution };
}

/** How the grid is to be interpolated, if at all. */
export function readInterpolation(defaults: Section): Interpolation | undefined {
  const section = defaults.section("interpolation", PARTS), limits = section.section("limits");
  if (!section.element) return undefined;
  const kind = methodChoice(section, "case", ["along", "across", "combined", "alongacross"]);
  const { baseparam, extend = "" } = section.child("gridresolution")?.attributes ?? {};
  const base = baseparam ?? section.child("trackresolution")?.attributes.baseparam;
  const isAcross = kind !== "along", place = section.placeOf("gridresolution");
  return {
    isByStar: methodChoice(section, "construction", ["bystar", "encompass"], "bystar") === "bystar",
    limits: (limits.element?.children ?? []).map((child) => readLimit(limits, child)),
    scale: isAcross ? readScale(section) : undefined,
    base: isAcross && base && !/^(default|None)$/.test(base) ? { name: base, place } : undefined,
    keepsOriginals: parseSwitch(extend) ??
      section.refuse("gridresolution", `needs extend to be True or False: got "${extend}"`),
    along: kind === "across" ? undefined : readAlong(section),
  };
}

/** How glitches are fitted. BASTA writes `glitchparams`, but its runner reads `grparams`. */
export function readGlitchSettings(defaults: Section): GlitchSmoothing {
  const name = defaults.child("glitchparams")?.children.length ? "glitchparams" : "grparams";
  const section = defaults.section(name, GLITCH_OPTIONS);
  const whole = (option: string): number | undefined => {
    const value = section.number(option, 0);
    if (value === undefined || (Number.isInteger(value) && value <= 8)) return value;
    section.refuse(option, `must be a whole number up to 8: got ${value}`);
  };
  const method = section.choice("method", ["Freq", "SecDif", "FQ", "SD"]);
  return {
    secondDifferences: method === "SecDif" || method === "SD",
    coefficients: whole("npoly_params"),
    derivative: whole("nderiv"),
    regularization: section.number("regu_param"),
  };
}
