"""Finds the evidence of the transit that bench/suites/evidence.ts wrote, with juliet."""

import json
import sys
import time
from pathlib import Path

import juliet
import numpy as np

t, flux, error = np.loadtxt("transit.csv", delimiter=",", skiprows=1, unpack=True)
stated = json.loads(Path("priors.json").read_text())
threads = int(sys.argv[1])
priors = {
    "P_p1": ("fixed", stated["per"]),
    "t0_p1": ("uniform", stated["T0_b"]),
    "p_p1": ("uniform", stated["p_b"]),
    "b_p1": ("uniform", stated["impact_b"]),
    "rho": ("loguniform", [1000 * end for end in stated["density"]]),
    "ecc_p1": ("fixed", 0.0),
    "omega_p1": ("fixed", 90.0),
    "q1_one": ("uniform", [0.0, 1.0]),
    "q2_one": ("uniform", [0.0, 1.0]),
    "mdilution_one": ("fixed", 1.0),
    "mflux_one": ("uniform", [1 / end - 1 for end in reversed(stated["scale"])]),
    "sigma_w_one": ("uniform", [1e6 * end for end in stated["jitter"]]),
}
data = juliet.load(
    priors={name: {"distribution": k, "hyperparameters": v} for name, (k, v) in priors.items()},
    t_lc={"one": t},
    y_lc={"one": flux},
    yerr_lc={"one": error},
    out_folder="juliet",
)
began, busy = time.perf_counter(), time.process_time()
found = data.fit(
    sampler="dynesty", n_live_points=500, nthreads=threads if threads > 1 else None
).posteriors
seconds, busy = time.perf_counter() - began, time.process_time() - busy
own = found["posterior_samples"]
root = np.sqrt(own["q1_one"])
samples = {
    "T0_b": own["t0_p1"],
    "p_b": own["p_p1"],
    "impact_b": own["b_p1"],
    "density": own["rho"] / 1000,
    "linLimb": 2 * root * own["q2_one"],
    "quadLimb": root * (1 - 2 * own["q2_one"]),
    "scale": 1 / (1 + own["mflux_one"]),
    "jitter": own["sigma_w_one"] / 1e6,
}
marginals = {name: [np.median(each), np.std(each)] for name, each in samples.items()}
result = {"seconds": seconds, "busy": busy, "lnZ": found["lnZ"], "marginals": marginals}
print("\n" + json.dumps(result))
