// The symbols and units of papers, as labels. Figures, LaTeX tables and reports all take them from here.
import { withUnit } from "../base/format.ts";
import type { Clock } from "../time/clock.ts";
import { flattened, literal, typeset } from "./typeset.ts";

/** TeX for each name. */
export type Symbols = Readonly<Record<string, string>>;

const tex = String.raw;

/** Quantities of stars and gas, whose names mean the same wherever they stand. */
export const STAR_SYMBOLS: Symbols = {
  Teff: tex`T_\mathrm{eff}`,
  teff: tex`T_\mathrm{eff}`,
  logg: tex`\log g`,
  logL: tex`\log L`,
  FeH: tex`\mathrm{[Fe/H]}`,
  feh: tex`\mathrm{[Fe/H]}`,
  FeHini: tex`\mathrm{[Fe/H]}_\mathrm{ini}`,
  MeH: tex`\mathrm{[M/H]}`,
  MH: tex`\mathrm{[M/H]}`,
  alphaFe: tex`[\alpha/\mathrm{Fe}]`,
  alphaMLT: tex`\alpha_\mathrm{MLT}`,
  massfin: "M",
  massini: tex`M_\mathrm{ini}`,
  radPhot: "R",
  LPhot: "L",
  yini: tex`Y_\mathrm{ini}`,
  dnu: tex`\Delta\nu`,
  dnufit: tex`\Delta\nu_\mathrm{fit}`,
  dnuscal: tex`\Delta\nu_\mathrm{scal}`,
  numax: tex`\nu_\mathrm{max}`,
  vsini: tex`v \sin i_\star`,
  nH: tex`n_\mathrm{H}`,
  lognH: tex`\log n_\mathrm{H}`,
  logT: tex`\log T`,
};

/** The parameters of orbits, transits and velocities, and what follows from them. */
export const ORBIT_SYMBOLS: Symbols = {
  p: tex`R_p/R_\star`,
  a: tex`a/R_\star`,
  i: "i",
  e: "e",
  w: tex`\omega`,
  omega: tex`\omega`,
  Omega: tex`\Omega`,
  K: "K",
  T0: "T_0",
  tau: tex`T_\mathrm{peri}`,
  per: "P",
  P: "P",
  b: tex`F_\mathrm{other}/F_\star`,
  dilution: "D",
  linLimb: "u_1",
  quadLimb: "u_2",
  c1: "c_1",
  c2: "c_2",
  c3: "c_3",
  c4: "c_4",
  epsilon: tex`\epsilon`,
  gamma: tex`R_p/R_\star`,
  Is: tex`i_\star`,
  lambda: tex`\lambda`,
  lambdaDeg: tex`\lambda_\mathrm{deg}`,
  v0: tex`\gamma`,
  impact: "b",
  depth: tex`\delta`,
  duration: "T_{14}",
  massFunction: "f(m)",
  density: tex`\rho_\star`,
  radius: tex`R_\star`,
  mass: tex`M_\star`,
  msini: tex`M \sin i`,
  teq: tex`T_\mathrm{eq}`,
  insolation: "S",
  axis: "a",
  trend: tex`d\gamma/dt`,
};

/** The names that, with a planet's name after them, are no longer the star's. */
const PLANET_SYMBOLS: Symbols = { density: tex`\rho`, radius: "R", mass: "M" };

/** The parameters of a phase curve, under SPIDERMAN's names. */
export const PHASE_CURVE_SYMBOLS: Symbols = {
  ...ORBIT_SYMBOLS,
  t0: "T_0",
  rp: ORBIT_SYMBOLS.p,
  a_abs: "a",
  inc: "i",
  ecc: "e",
  xi: tex`\xi`,
  T_s: tex`T_\star`,
  T_n: tex`T_\mathrm{night}`,
  delta_T: tex`\Delta T`,
};

/** The parameters of a data set's noise. */
export const NOISE_SYMBOLS: Symbols = {
  noise: tex`\sigma`,
  jitter: tex`\sigma_\mathrm{jit}`,
  error_scale: tex`f_\sigma`,
  gp_sigma: tex`\sigma_\mathrm{GP}`,
  gp_rho: tex`\rho_\mathrm{GP}`,
  gp_Q: tex`Q_\mathrm{GP}`,
  gp_Q0: "Q_0",
  gp_dQ: tex`\Delta Q`,
  gp_f: tex`f_\mathrm{GP}`,
  gp_gamma: tex`\Gamma_\mathrm{GP}`,
  gp_period: tex`P_\mathrm{GP}`,
};

/** A symbol with a further subscript on its first factor: `a_b/R_\star`, `u_{1,g}`. */
function subscripted(symbol: string, suffix: string): string {
  const [, stem, script, rest] = /^(.*?)(?:_([^/ ]+))?((?:\/[RF]| \\sin).*)?$/.exec(symbol)!;
  const scripts = [script?.replace(/^\{(.*)\}$/, "$1"), `\\mathrm{${suffix.replaceAll("_", ",")}}`];
  return `${stem}_{${scripts.filter(Boolean).join(",")}}${rest ?? ""}`;
}

/** The label of a name, which may end in that of a planet, a data set or a band. */
export function symbolOf(name: string, symbols: Symbols = STAR_SYMBOLS): string {
  if (Object.hasOwn(symbols, name)) return `$${symbols[name]}$`;
  const stem = Object.keys(symbols).filter((key) => name.startsWith(`${key}_`))
    .sort((a, b) => b.length - a.length)[0];
  if (stem === undefined || !/^\w+$/.test(name)) return literal(name);
  return `$${subscripted(PLANET_SYMBOLS[stem] ?? symbols[stem], name.slice(stem.length + 1))}$`;
}

/** The label of each name. Of several that would look alike, all but one are shown by name. */
export function distinctSymbols(names: readonly string[], symbols: Symbols): Map<string, string> {
  const labels = new Map(names.map((name) => [name, symbolOf(name, symbols)]));
  const lookOf = (name: string): string => flattened(typeset(labels.get(name)!));
  for (;;) {
    const alike = [...Map.groupBy(labels.keys(), lookOf).values()].find(({ length }) => length > 1);
    if (!alike) return labels;
    const keeper = alike.find((name) => lookOf(name) === name) ?? alike[0];
    const others = alike.filter((name) => name !== keeper && labels.get(name) !== literal(name));
    if (others.length === 0) return labels;
    for (const name of others) labels.set(name, literal(name));
  }
}

const BODIES: Readonly<Record<string, string>> = {
  sun: tex`\odot`,
  earth: tex`\oplus`,
  star: tex`\star`,
  jup: tex`\mathrm{Jup}`,
};

/** A unit with its powers raised and its signs in place: `um`, `cm^-3`, `Msun`, `BJD_TDB`. */
export function typesetUnit(unit: string): string {
  return unit
    .replace(/\b(?:u|micro)(m|Hz|Jy|s|as|mag)\b/g, "µ$1")
    .replace(/\bmicrons?\b/g, "µm")
    .replace(/\b(?:[Aa]ngstroms?|AA)\b/g, "Å")
    .replace(/\bsol(M|R|L)(?:ass|ad|um)\b/g, "$1sun")
    .replace(
      /\b([MRLSF])_?(sun|earth|star|jup)\b/gi,
      (_, letter: string, body: string) => `$${letter}_${BODIES[body.toLowerCase()]}$`,
    )
    .replace(/JD_(TDB|TT|UTC|TAI)\b/g, (_, scale) => `JD$_\\mathrm{${scale}}$`)
    .replace(/ - (?=\d)/g, " − ")
    .replace(
      /(?:\^|\*\*)(?:\((-?\d+)\)|(-?\d+)(?![.\d]))|(?<=\b(?:[ck]?m|s|Hz|sr|pc)|Å)(-?[1-4])\b/g,
      (_, ...powers) => `$^{${powers.find(Boolean)}}$`,
    );
}

/** An axis label with the unit in its last brackets typeset. */
export function withTypesetUnit(label: string): string {
  return label.replace(/(?<= \()[^()$]+(?=\)$)/, typesetUnit);
}

/** An axis label from the name of a quantity and its unit. */
export function quantityLabel(name: string, unit?: string): string {
  return withUnit(symbolOf(name), unit && literal(unit));
}

/** The unit of times on a clock, which states their system and zero; undefined if neither is known. */
export function clockUnit({ system, zero }: Clock): string | undefined {
  if (zero === undefined) return system && `${system}, zero not stated`;
  const count = `${system ?? "JD"}${zero === 0 ? "" : ` - ${zero}`}`;
  return system ? count : `${count}, system not stated`;
}
