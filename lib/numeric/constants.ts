// SI values: the 2019 defining constants, CODATA 2018, and the nominal values of IAU 2015 B3.

/** Speed of light, m/s. */
export const SPEED_OF_LIGHT = 299_792_458;
/** Planck's constant, J s. */
export const PLANCK = 6.62607015e-34;
/** Boltzmann's constant, J/K. */
export const BOLTZMANN = 1.380649e-23;
/** Electronvolt, J. */
export const ELECTRONVOLT = 1.602176634e-19;
/** Stefan-Boltzmann constant, W/m²/K⁴. */
export const STEFAN_BOLTZMANN = 5.670374419e-8;
/** Gravitational constant, m³/kg/s². */
export const GRAVITATION = 6.6743e-11;
/** Astronomical unit, m. */
export const ASTRONOMICAL_UNIT = 149_597_870_700;
/** Parsec, m. */
export const PARSEC = ASTRONOMICAL_UNIT * 648_000 / Math.PI;
/** Solar radius, m. */
export const SOLAR_RADIUS = 6.957e8;
/** Solar mass, kg. */
export const SOLAR_MASS = 1.3271244e20 / GRAVITATION;
/** Solar luminosity, W. */
export const SOLAR_LUMINOSITY = 3.828e26;
/** Day, s. */
export const DAY = 86_400;
/** Degree, rad. */
export const DEGREE = Math.PI / 180;
/** Julian date of 1970-01-01T00:00Z. */
export const UNIX_EPOCH_JD = 2_440_587.5;

/** The constants that a script's expressions know. Most names are astropy's; `h` is the hour. */
export const PHYSICAL_CONSTANTS: ReadonlyMap<string, { value: number; unit: string }> = new Map(
  ([
    ["G", GRAVITATION, "m^3/(kg s^2)"],
    ["c", SPEED_OF_LIGHT, "m/s"],
    ["sigma sigma_sb σ", STEFAN_BOLTZMANN, "W/(m^2 K^4)"],
    ["h_planck", PLANCK, "J s"],
    ["k_B", BOLTZMANN, "J/K"],
    ["m_p", 1.67262192369e-27, "kg"],
    ["m_e", 9.1093837015e-31, "kg"],
    ["T_sun Tsun", 5772, "K"],
    ["M_sun", 1, "Msun"],
    ["R_sun", 1, "Rsun"],
    ["L_sun", 1, "Lsun"],
    ["M_jup", 1, "Mjup"],
    ["R_jup", 1, "Rjup"],
    ["M_earth", 1, "Mearth"],
    ["R_earth", 1, "Rearth"],
  ] as const).flatMap(([names, value, unit]) =>
    names.split(" ").map((name) => [name, { value, unit }] as const)
  ),
);
