// The quantities in BASTA's grids, with the units and remarks that its results.xml gives them.

const DESCRIPTIONS: Readonly<Record<string, readonly [unit: string, remark: string]>> = {
  age: ["Myr", "Current age in Myr"],
  alphaFe: ["dex", "Alpha enhancement"],
  alphaMLT: ["", "Mixing length efficiency"],
  d02fit: ["microHz", "Weighted mean small frequency separation"],
  d02mean: ["microHz", "Simple mean small frequency separation"],
  distance: ["pc", "Stellar distance"],
  dnuAsf: ["solar", "Large frequency separation corrected with Asfgrid"],
  dnufit: ["microHz", "Large frequency separation from linear fit to individual $\\ell=0$ modes"],
  dnufitMos12: ["microHz", "Large frequency separation with the weights of Mosser et al. 2012"],
  dnuscal: ["solar", "Large frequency separation from scaling relations"],
  dnuSer: ["solar", "Large frequency separation corrected following Serenelli et al. 2017"],
  eta: ["", "Reimers mass loss"],
  FeH: ["dex", "Iron abundance"],
  FeHini: ["dex", "Initial iron abundance"],
  logg: ["log10(cm/s2)", "Surface gravity"],
  LPhot: ["solar", "Photospheric luminosity"],
  massfin: ["solar", "Current mass"],
  massini: ["solar", "Initial mass"],
  MH: ["dex", "Metallicity"],
  MeH: ["dex", "Metallicity"],
  MeHini: ["dex", "Initial metallicity"],
  numax: ["solar", "Frequency of maximum oscillation power"],
  numaxAsf: ["solar", "Frequency of maximum oscillation power corrected with Asfgrid"],
  ove: ["", "Overshooting efficiency"],
  PS: ["s", "Asymptotic period spacing"],
  radPhot: ["solar", "Photospheric radius"],
  radTot: ["solar", "Total radius"],
  rho: ["g/cm3", "Mean stellar density"],
  rhocen: ["g/cm3", "Central density"],
  tau0: ["s", "Acoustic radius"],
  taubcz: ["s", "Acoustic depth of the base of the convective envelope"],
  tauhe: ["s", "Acoustic depth of the helium ionization zone"],
  Teff: ["K", "Effective temperature"],
  xcen: ["", "Central hydrogen fraction"],
  xini: ["", "Initial hydrogen fraction"],
  xsur: ["", "Surface hydrogen fraction"],
  ycen: ["", "Central helium fraction"],
  yini: ["", "Initial helium fraction"],
  ysur: ["", "Surface helium fraction"],
  ZAMSLPhot: ["solar", "Luminosity at the ZAMS"],
  ZAMSTeff: ["K", "Effective temperature at the ZAMS"],
  zcen: ["", "Central heavy elements fraction"],
  zini: ["", "Initial heavy elements fraction"],
  zsur: ["", "Surface heavy elements fraction"],
};

/** The unit and remark of a quantity in results.xml. */
export function describeParameter(name: string): readonly [unit: string, remark: string] {
  if (Object.hasOwn(DESCRIPTIONS, name)) return DESCRIPTIONS[name];
  return [/_[A-Z\d]{2,}$/.test(name) ? "mag" : "", name];
}

/** The unit in which a quantity is reported. */
export function reportedUnit(name: string): string {
  const [unit] = describeParameter(name);
  if (/^(dnu|numax)/.test(name) || unit === "microHz") return "uHz";
  if (unit === "solar") return /^mass/.test(name) ? "Msun" : /^rad/.test(name) ? "Rsun" : "Lsun";
  return name === "logg" ? "dex" : unit;
}

/** The name under which a star gives a quantity: every kind of large separation is `dnu`. */
export function observedName(name: string): string {
  return name.includes("dnu") ? "dnu" : name;
}

/** The codes of the evolutionary phases, from 1. */
export const PHASES = ["pre-ms", "solar", "rgb", "flash", "clump", "agb"];

/** What can be fitted from a star's modes. */
export const SEISMIC_FITS = [
  "freqs",
  "r01",
  "r10",
  "r02",
  "r010",
  "r012",
  "r102",
  "e01",
  "e02",
  "e012",
];

/** The helium glitch, alone or after a sequence of ratios. */
export const GLITCH_FITS = ["glitches", "gr01", "gr10", "gr02", "gr010", "gr012", "gr102"];
