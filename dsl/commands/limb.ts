import { AstroError } from "../../lib/base/errors.ts";
import { limbDarkeningTable, starOfHeader } from "../../lib/models/transit/limb_priors.ts";
import { LIMB_BANDS } from "../../lib/models/transit/limb_tables.ts";
import type { Table } from "../../lib/table/table.ts";
import { arg, type Argument } from "../runtime/argument.ts";
import { type Command, command } from "../runtime/command.ts";
import { toMeasurement, toNumber } from "../runtime/datum.ts";

/** A star's value. Its error is accepted and passed over, as the priors are far wider. */
function central(summary: string, unit?: string): Argument<number | undefined> {
  return arg.custom(
    { expects: "number", summary, unit },
    async (datum) =>
      datum.type === "uncertain" ? (await toMeasurement(datum, unit)).value : toNumber(datum, unit),
  );
}

/** The star and the band that give limb darkening. */
export const STAR_ARGUMENTS = {
  teff: central("The star's temperature, for its limb darkening", "K"),
  logg: central("log10 of its gravity in cm/s^2 (default: a dwarf's)"),
  feh: central("Its [Fe/H] (default 0)"),
  band: arg.text("The band, if the data name none").completes(LIMB_BANDS),
};

/** Limb darkening from published tables. */
export const commands: Command[] = [
  command({
    name: "limb",
    input: ["none", "table"],
    output: "table",
    summary: "Limb-darkening coefficients of a star, from published tables",
    details: "A mission's light curve in the pipe gives the star and the band, unless you do. " +
      "sigma is the width of the priors that a fit takes.",
    examples: [
      "limb teff=5772 logg=4.44 feh=0 band=[TESS,V,sloan-i]",
      "limb teff=5772 band=CHEOPS law=power-2",
    ],
    args: {
      ...STAR_ARGUMENTS,
      band: arg.texts("Bands (default: the light curve's, or else all)").completes(LIMB_BANDS),
      law: arg.choice("The law", ["quadratic", "power-2"]).default("quadratic"),
    },
    run(table: Table | undefined, { args }) {
      const header = table ? starOfHeader(table) : {}, own = table?.meta.band;
      const { teff = header.teff, logg = header.logg, feh = header.feh } = args;
      if (teff === undefined) {
        throw new AstroError("limb needs teff", table && "The table's header does not state it");
      }
      const bands = args.band ?? (typeof own === "string" ? [own] : undefined);
      return limbDarkeningTable({ teff, logg, feh }, bands, args.law);
    },
  }),
];
