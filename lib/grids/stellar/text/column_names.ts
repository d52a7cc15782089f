// What the columns and header values of PARSEC, MIST, BaSTI, Dartmouth and other tables are called.

/** What a column can hold. Ages are in Myr, but a `bareAge` has no stated unit. */
export type Role =
  | "Teff"
  | "logg"
  | "LPhot"
  | "radPhot"
  | "bareRadius"
  | "massini"
  | "massfin"
  | "age"
  | "bareAge"
  | "MeH"
  | "FeHini"
  | "FeH"
  | "Zini"
  | "Z"
  | "alphaFe"
  | "Av"
  | "eep"
  | "eepCount"
  | "label"
  | "phase";

type Convert = (value: number) => number;

const same: Convert = (x) => x;
const power: Convert = (x) => 10 ** x;
const SOLAR_RADIUS_CM = 6.957e10;
/** PARSEC's tracks give log R in cm. No star is a million solar radii. */
const radiusFromLog: Convert = (x) => x > 6 ? 10 ** x / SOLAR_RADIUS_CM : 10 ** x;

/** Names without their punctuation. Of two columns with one role, the earlier spelling wins. */
const SPELLINGS: readonly (readonly [Role, RegExp, Convert?])[] = [
  ["Teff", /^(teffk?|temperature)$/i],
  ["Teff", /^(log|log10|lg)(te|teffk?)$/i, power],
  // Only the letter's case tells Dartmouth's temperature, Log T, from BaSTI's age, log(t).
  ["Teff", /^(log|Log|LOG)T$/, power],
  ["logg", /^(log|log10|lg)g(cgs)?$/i],
  ["LPhot", /^(log|log10|lg)(l|llo|lls|llsun|lum|luminosity)$/i, power],
  ["LPhot", /^(lphot|lum|luminosity|llo|llsun|lsun)$/i],
  ["LPhot", /^L$/],
  ["radPhot", /^(log|log10|lg)(r|rro|rrsun|radius)$/i, radiusFromLog],
  ["radPhot", /^(radphot|radius|radiusrsun|rad|rro|rrs|rrsun|rsun)$/i],
  ["bareRadius", /^R$/],
  ["massini", /^(m(ass)?ini(t|tial)?|init(ial)?mass|mmoini?)$/i],
  ["massfin", /^(massfin|(star|current)?mass(msun)?|m(act|cur|fin)|mmo(fin)?|mms|m?msun)$/i],
  ["massfin", /^M$/],
  ["age", /^(log|log10|lg)((isochrone)?age(yrs?)?|tyr)$/i, (x) => 10 ** (x - 6)],
  ["age", /^[Ll]ogt$/, (x) => 10 ** (x - 6)],
  ["age", /^(starage|(isochrone)?age(yrs?|years?))$/i, (x) => x / 1e6],
  ["age", /^(age|t)myrs?$/i],
  ["age", /^(age|t)gyrs?$/i, (x) => x * 1000],
  ["bareAge", /^age$/i],
  // Mh is a magnitude.
  ["MeH", /^(MH|mh|MeH|meh|MEH)(ini|init)?$|^[Mm]etallicity$/],
  ["FeHini", /^(fehini(t|tial)?|initialfeh)$/i],
  ["FeH", /^feh(surf)?$/i],
  ["Zini", /^(zinit?|initialz)$/i],
  ["Z", /^Z$/],
  ["alphaFe", /^(a|alpha)fe$/i],
  ["Av", /^Av$/],
  ["eep", /^eep$/i],
  ["eepCount", /^(NEEP|Np)$/],
  ["label", /^(label|stage)$/i],
  ["phase", /^phase$/i],
];

/** Where a role is found among some names, and how its numbers become ours. */
export interface Found {
  readonly at: number;
  readonly convert: Convert;
}

/** The roles of some names. */
export function rolesOf(names: readonly string[]): Map<Role, Found> {
  const plain = names.map((name) => name.replace(/[^A-Za-z\d]/g, ""));
  const roles = new Map<Role, Found>();
  for (const [role, pattern, convert = same] of SPELLINGS) {
    const at = plain.findIndex((name) => pattern.test(name));
    if (at >= 0 && !roles.has(role)) roles.set(role, { at, convert });
  }
  return roles;
}

/** BASTA's filters, with the names that the publishers give their absolute magnitudes. */
const FILTERS: Readonly<Record<string, RegExp>> = {
  Mu_JC: /^(U|Umag|Bessell_U)$/,
  Mb_JC: /^(B|Bmag|Bessell_B)$/,
  Mv_JC: /^(V|Vmag|Mv|Bessell_V)$/,
  Mr_JC: /^(R|Rmag|Bessell_R)$/,
  Mi_JC: /^(I|Imag|Bessell_I)$/,
  Mj_2MASS: /^(J|Jmag|2MASS_J)$/,
  Mh_2MASS: /^(H|Hmag|2MASS_H)$/,
  Mk_2MASS: /^(Ks?|Ks?mag|2MASS_Ks)$/,
  G_GAIA: /^(G|Gmag|Gaia_G(_E?DR\d\w*)?)$/,
  BP_GAIA: /^(G_BP|G_BPmag|Gaia_BP(_E?DR\d\w*)?)$/,
  RP_GAIA: /^(G_RP|G_RPmag|Gaia_RP(_E?DR\d\w*)?)$/,
  Mb_TYCHO: /^(B_Tmag|Tycho_B)$/,
  Mv_TYCHO: /^(V_Tmag|Tycho_V)$/,
  Mhp_TYCHO: /^Hipparcos_Hp$/,
  Mw1_WISE: /^(W1|W1mag|WISE_W1)$/,
  Mw2_WISE: /^(W2|W2mag|WISE_W2)$/,
  ...Object.fromEntries(
    [..."ugriz"].map((band) => [`M${band}_SLOAN`, new RegExp(`^(SDSS|sdss)_${band}$`)]),
  ),
};

/** The filter of BASTA's that is nearest to a publisher's, for its extinction. */
export function nearestFilter(column: string): string | undefined {
  return Object.keys(FILTERS).find((filter) => FILTERS[filter].test(column));
}

/** The position of the column called `name`, or of the magnitude that BASTA calls so; else −1. */
export function findColumn(names: readonly string[], name: string): number {
  if (names.includes(name) || !Object.hasOwn(FILTERS, name)) return names.indexOf(name);
  // J, H and K without a Ks are Bessell's, which differ from those of 2MASS by up to 0.05 mag.
  if (name.endsWith("2MASS") && !names.some((other) => /Ks(mag)?$/.test(other))) return -1;
  const matches = names.filter((other) => FILTERS[name].test(other) && !/^K(mag)?$/.test(other));
  // MIST has the passbands of several Gaia releases.
  return names.indexOf(matches.find((other) => other.endsWith("DR3")) ?? matches[0]);
}
