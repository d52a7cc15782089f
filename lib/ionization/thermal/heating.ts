// Photoheating: what the photons bring, less the energy that frees the electrons.
import type { Shell } from "../atomic/shells.ts";
import { shellRates } from "../radiation/photoionization.ts";
import type { Intensity } from "../radiation/spectrum.ts";

/** The heating of a network's stages, in eV/s for each ion, laid out as its rates are. */
export interface Heating {
  /** The ionization potential of each stage in eV, or 0 for a bare nucleus. */
  readonly potentials: Float64Array;
  readonly local: Float64Array;
  /** At each of the background's redshifts that will be needed (else empty). */
  readonly background: readonly Float64Array[];
}

/** The ionization potential of each stage, from its shells. */
export function potentialsOf(shells: readonly (readonly Shell[])[]): Float64Array {
  return Float64Array.from(
    shells,
    (own) => own.length > 0 ? Math.min(...own.map(({ from }) => from)) : 0,
  );
}

/** The heating of each stage by some spectra. Auger electrons count, and fluorescence is neglected. */
export function heatingBy(
  spectra: readonly Intensity[],
  shells: readonly (readonly Shell[])[],
): Float64Array {
  const heating = new Float64Array(shells.length), potentials = potentialsOf(shells);
  for (const { logEnergy, J } of spectra) {
    const rateOf = shellRates({ logEnergy, J });
    const powerOf = shellRates({ logEnergy, J: J.map((x, k) => x * Math.exp(logEnergy[k])) });
    shells.forEach((own, stage) => {
      for (const shell of own) {
        const cost = shell.beyond.reduce(
          (sum, chance, k) => sum + chance * potentials[stage + k],
          0,
        );
        heating[stage] += Math.max(0, powerOf(shell) - cost * rateOf(shell));
      }
    });
  }
  return heating;
}
