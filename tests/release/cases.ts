// What is held to a release: fits that were told how to run, and a small file of each format.
// Paths start from the project's folder. All data are simulated.

const NIGHT = "model transit pal p=0.1 a=8 per=3.2";
const SHAPED = `${NIGHT} linLimb=0.4 quadLimb=0.25`;
const SECTOR = "model transit pal p=0.1 a=8";

/** Pipelines whose numbers must stay. */
export const STATED_FITS = [
  `${NIGHT} | fit examples/night.csv detrend=[airmass]`,
  `${NIGHT} | fit examples/night.csv detrend=[time,airmass] jitter=true`,
  `${NIGHT} | fit examples/night.csv gp=matern32`,
  `${SHAPED} | fit examples/night.csv gp=sho detrend=[airmass]`,
  `${SHAPED} | fit examples/night.csv objective=robust detrend=[airmass]`,
  `${SHAPED} | fit examples/night.csv objective=squares detrend=[airmass]`,
  `${SHAPED} i=87 | free p T0 | fit examples/night.csv cost=(((y - model) / error)^2)`,
  `${NIGHT} | free p a T0 | fit examples/night.csv`,
  `${NIGHT} exposure=5min | free p a i T0 | prior density=1.3+-0.2 | fit examples/night.csv`,
  `${SHAPED} | tie quadLimb = linLimb / 2 | free p a i T0 linLimb | fit examples/night.csv`,
  `${SECTOR} | free p a i T0 per | fit examples/transits.txt`,
  `${SECTOR} | fit examples/transits.txt jitter=true`,
  `${SECTOR} | against examples/transits.txt | fix scale=1 | fit`,
  `${SECTOR} law=power-2 c1=0.7 c2=0.6 | free p a i T0 per | fit examples/transits.txt`,
  "model transit pal-kep p=0.1 a=8 e=0.1 w=30 | free p a i tau per | fit examples/transits.txt",
  "model rv | fit examples/orbit.csv jitter=true",
  "model rv per=3.5 | free K v0 T0 | fit examples/rossiter.csv",
  "model polynomial degree=2 | fit examples/night.csv",
  "let line = spectrum examples/star.fits | cut 6552..6568; model line voigt | fit $line",
  "model ionization z=0.5 | fit examples/absorber.csv",
  `let light = ${SHAPED} i=86.5 T0=2460000.5 | set per=3.5
     | simulate t=2460000.38..2460000.62:0.002 noise=200ppm seed=1
   let one = model transit pal linLimb=0.4 quadLimb=0.25 | free p a i T0 | against $light name=light
   let two = model rm ohta epsilon=0.6 | against examples/rossiter.csv name=spin
   joint $one $two per=3.5 T0=2460000.49 p=0.11 a=7.5 i=87deg | fit`,
];

const FEW = `let few = ${SHAPED} i=87 T0=0 | simulate t=-0.1..0.1:0.008 noise=500ppm seed=1`;
const SMALL_FIT = `${FEW}; ${SHAPED} i=87 T0=0 | free p T0 | fit $few detrend=[time] jitter=true`;
const PHASE_CURVE = "model phasecurve zhang per=0.8 t0=0 rp=0.16 a=4.9 T_s=4500 l1=1.1um l2=1.7um xi=0.3 T_n=1100 delta_T=900";
const SMALL_GRID = "beatlas build examples/hdust/fullsed layout=generic wavelength=1..2:0.5";

/** By file name: what was saved, and the pipeline that opens it, with FILE for its path. */
export const STORED: Record<string, [made: string, opened: string]> = {
  ...Object.fromEntries(["csv", "ecsv", "json", "fits"].map((extension) => [
    `table.${extension}`,
    ["read examples/night.csv | head 4", "read FILE"],
  ])),
  "transit.json": [
    `${SHAPED} exposure=30min | tie quadLimb = linLimb / 2 | prior p=0.1+-0.01 | bound i=80..90
       | constrain impact < 1`,
    "restore FILE | eval t=[0,0.05]",
  ],
  "combined.json": [
    `let wave = model sine; let bump = model gaussian; let line = model polynomial degree=1
     model expression "depth * exp(-x / tau)" depth=2 tau=3 | plus $wave | times $bump | minus $line`,
    "restore FILE | eval x=[0.1,0.7]",
  ],
  "velocity.json": ["model rv per=3 T0=1 K=20 e=0.3 w=50", "restore FILE | eval t=[0,1]"],
  "rossiter.json": [
    "model rm ohta epsilon=0.6 gamma=0.1 P=3 T0=0 i=88deg a=8 lambda=20deg vsini=4km/s",
    "restore FILE | eval t=[-0.02,0.01]",
  ],
  "phasecurve.json": [
    PHASE_CURVE,
    "restore FILE | eval t=[0.1,0.3]",
  ],
  "line.json": [
    "let line = spectrum examples/star.fits | cut 6608..6611; model line gaussian | fit $line",
    "restore FILE",
  ],
  "absorber.json.gz": ["model ionization z=0.5 | fit examples/absorber.csv", "restore FILE"],
  "sed.json": [`${SMALL_GRID} | grid M=8 sig=0.5 cosi=0.6 | set ebv=0.1`, "restore FILE | eval x=[1.5]"],
  "fit.json": [SMALL_FIT, "restore FILE"],
  "refit.json": [`${FEW}; ${SHAPED} i=87 T0=0 | free p | fit $few gp=matern32`, "restore FILE | fit"],
  "joint.json": [
    `${FEW}; let a = ${SHAPED} i=87 T0=0 | free p T0 | against $few name=a
     let b = ${SHAPED} | free p | against $few name=b; joint $a $b | fit`,
    "restore FILE | fit",
  ],
  "chain.json": [`${SMALL_FIT} | mcmc seed=1 steps=8 walkers=10`, "restore FILE | mcmc steps=4"],
  "radiance.csv": [
    "stellar_grid l1=1.1um l2=1.7um",
`${PHASE_CURVE} stellar_grid=FILE | eval t=[0.3]`,
  ],
  "disk.images": ["beatlas images examples/hdust/mod01 npix=4", "images FILE"],
  "grid.xdr": [SMALL_GRID, "grid FILE | interpolate M=8 sig=0.5 cosi=0.6"],
};

/** The script of the stored batch. */
export const BATCH_SCRIPT = `${NIGHT} | fit $file detrend=[airmass]\n`;
