// The arguments that the ionization commands share, and their translation for the library.
import { AstroError } from "../../../lib/base/errors.ts";
import { parseElement, parseIons } from "../../../lib/ionization/ions.ts";
import type { GasOptions } from "../../../lib/ionization/solver/network.ts";
import type { RadiationOptions } from "../../../lib/ionization/radiation/field.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg, type Argument } from "../../runtime/argument.ts";
import type { Bound } from "../../runtime/command.ts";
import { type Datum, mismatch, toNumber, toText, toTexts } from "../../runtime/datum.ts";

/** A list of words, which `check` must accept before anything runs. */
function checkedWords(
  summary: string,
  check: (words: string[]) => unknown,
): Argument<string[] | undefined> {
  return arg.custom({ expects: "names", summary }, (datum) => {
    check(toTexts(datum));
    return toTexts(datum);
  });
}

async function toOffsets(datum: Datum): Promise<Record<string, number>> {
  const items = datum.type === "list"
    ? datum.items.flatMap((item) => item.type === "list" ? item.items : [item])
    : [];
  if (items.length === 0 || items.length % 2 === 1) {
    throw mismatch("pairs such as [[O,0.4],[N,-0.5]]", datum);
  }
  const offsets: Record<string, number> = {};
  for (let k = 0; k < items.length; k += 2) {
    offsets[toText(items[k])] = await toNumber(items[k + 1]);
  }
  Object.keys(offsets).forEach(parseElement);
  return offsets;
}

/** The sources of radiation. */
export const RADIATION_ARGUMENTS = {
  uvb: arg.path(
    "Background: hm12 (default), hm05, hm05-galaxy, hm05-quasar, fg20, none, or a file or folder",
  )
    .completes(["hm12", "hm05", "hm05-galaxy", "hm05-quasar", "fg20", "none"]),
  uvbScale: arg.number("Factor on the background", { min: 0 }),
  mass: arg.numbers("Mass of a stellar population, or a list for several", {
    unit: "Msun",
    min: 0,
  }),
  age: arg.numbers("Age of each population", { unit: "Myr", min: 0 }),
  distance: arg.numbers("Distance of each population from the cloud", { unit: "kpc", min: 0 }),
  starZ: arg.numbers("Metallicity of each population in solar units (default 1)", { min: 0 }),
  library: arg.path("Starburst99 spectrum file or folder (default: RATES's, from the data pack)"),
  libraryMass: arg.number("Mass for which that library was computed", { unit: "Msun", min: 0 }),
  powerLaw: arg.number("Slope of a power law in J_nu, such as -1.5"),
  J912: arg.number("Its J_nu at 912 Angstrom, in erg/s/cm^2/Hz/sr", { min: 0 }),
  blackbody: arg.number("Temperature of a blackbody", { unit: "K", min: 0 }),
  dilution: arg.number("Its dilution: (R/2r)^2 for a star of radius R at distance r", {
    min: 0,
    max: 1,
  }),
  sed: arg.source<Table>(
    "Your own spectrum: energy, wavelength or frequency, and J_nu in erg/s/cm^2/Hz/sr",
    "table",
  ),
  sedUnit: arg.choice("Unit of its first column", [
    "eV",
    "keV",
    "Ryd",
    "Angstrom",
    "nm",
    "um",
    "Hz",
  ]),
};

/** The radiation, the atomic data and the composition. */
export const GAS_ARGUMENTS = {
  ...RADIATION_ARGUMENTS,
  rates: arg.choice(
    "Atomic data: classic is built in and the default; the others need the data pack",
    ["classic", "modern", "hartrate"],
  ),
  collisional: arg.custom(
    {
      expects: "voronov, dere, arnaud, none",
      summary:
        "Collisional ionization (default: voronov, dere or arnaud, in the order of the sets)",
      completes: ["voronov", "dere", "arnaud", "none"],
    },
    async (datum): Promise<GasOptions["collisional"]> => {
      if (datum.type === "boolean") return datum.value ? undefined : "none";
      return await arg.choice("", ["voronov", "dere", "arnaud", "none"]).convert(datum);
    },
  ),
  photoionization: arg.boolean("Whether to include photoionization"),
  auger: arg.boolean("Whether a photon may remove several electrons"),
  direct: arg.boolean("Whether to include direct collisional ionization"),
  autoionization: arg.boolean("Whether to include excitation-autoionization"),
  dielectronic: arg.boolean("Whether to include dielectronic recombination"),
  lowDielectronic: arg.boolean("Whether to include its low-temperature part"),
  highDielectronic: arg.boolean("Whether to include its high-temperature part"),
  chargeExchange: arg.boolean("Whether to include charge exchange with H and He"),
  elements: checkedWords(
    "Elements present besides H and He (default: all up to Zn)",
    (words) => words.map(parseElement),
  ),
  abundances: arg.path("File of elements with their abundances at Z=1 (default: solar)"),
  offsets: arg.custom({
    expects: "pairs",
    summary: "Changes to abundances in dex, such as [[O,0.4],[N,-0.5]]",
  }, toOffsets),
};

/** Ions to report. */
export const IONS_ARGUMENT = checkedWords(
  "Ions to report, such as [C_IV,O_VI]; an element stands for all its stages",
  parseIons,
);

/** Refuses a source that is described in part. */
export function checkSources(args: Bound<typeof RADIATION_ARGUMENTS>): void {
  const groups = [
    [["mass", "age", "distance"], ["starZ"]],
    [["powerLaw", "J912"], []],
    [["blackbody", "dilution"], []],
    [["sed"], ["sedUnit"]],
    [["library"], ["libraryMass"]],
  ] as const;
  for (const [needed, optional] of groups) {
    const given = [...needed, ...optional].find((name) => args[name] !== undefined);
    const missing = needed.filter((name) => args[name] === undefined);
    if (given && missing.length > 0) {
      throw new AstroError(
        `${given}= needs ${missing.map((name) => `${name}=`).join(" and ")} too`,
      );
    }
  }
  const lengths = [args.mass, args.age, args.distance, args.starZ].map((list) => list?.length ?? 1);
  if (lengths.some((length) => length === 0 || (length !== 1 && length !== Math.max(...lengths)))) {
    throw new AstroError(
      "mass, age, distance and starZ must each be one value, or a list with one for each population",
    );
  }
}

/** The library's options for these arguments. Those that it shares by name pass through. */
export function optionsFrom<Args extends Bound<typeof RADIATION_ARGUMENTS>>(
  args: Args,
): Omit<Args, "powerLaw" | "blackbody"> & RadiationOptions {
  checkSources(args);
  const { powerLaw: slope, blackbody: temperature, ...rest } = args,
    { mass, age, distance, starZ } = args;
  const count = mass ? Math.max(mass.length, age!.length, distance!.length, starZ?.length ?? 1) : 0;
  const at = (list: Float64Array, k: number): number => list[list.length === 1 ? 0 : k];
  return {
    ...rest,
    stars: mass && Array.from({ length: count }, (_, k) => ({
      mass: at(mass, k),
      age: at(age!, k),
      distance: at(distance!, k),
      metallicity: starZ && at(starZ, k),
    })),
    powerLaw: slope === undefined ? undefined : { slope, J912: args.J912! },
    blackbody: temperature === undefined ? undefined : { temperature, dilution: args.dilution! },
  };
}
