"""Samples the velocities that bench/suites/system_sampling.ts wrote, by RadVel or NumPyro."""

import json
import os
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

stated = json.loads(Path("system.json").read_text())
best: dict[str, float] = stated["values"]
errors: dict[str, float] = stated["errors"]
ranges: dict[str, list[float]] = stated["ranges"]
planets: list[str] = stated["planets"]
sets = {name: [np.array(column) for column in own] for name, own in stated["sets"].items()}
Samples = dict[str, np.ndarray]
# RadVel's posterior, which forked workers inherit.
posterior: Any = None


def with_radvel(steps: int) -> tuple[Samples, float]:
    """Return samples by emcee, which RadVel uses, and their effective number."""
    import multiprocessing

    import emcee
    import radvel

    params = radvel.Parameters(len(planets), basis="per tc secosw sesinw k")
    theirs = {}
    for k, planet in enumerate(planets, 1):
        for own, name in (
            ("per", "per"),
            ("T0", "tc"),
            ("K", "k"),
            ("x", "secosw"),
            ("y", "sesinw"),
        ):
            theirs[f"{name}{k}"] = f"{own}_{planet}"
    for name in sets:
        theirs |= {f"gamma{name}": f"v0{name}", f"jit{name}": f"jitter{name}"}
    for name, own in theirs.items():
        params[name] = radvel.Parameter(value=best[own], vary=own in errors)
    for name in ("dvdt", "curv"):
        params[name] = radvel.Parameter(value=0.0, vary=False)
    model = radvel.RVModel(params)
    likes = [radvel.likelihood.RVLikelihood(model, *own, suffix=name) for name, own in sets.items()]
    global posterior
    posterior = radvel.posterior.Posterior(radvel.likelihood.CompositeLikelihood(likes))
    posterior.priors = [radvel.prior.EccentricityPrior(len(planets))] + [
        radvel.prior.HardBounds(name, *ranges[own]) for name, own in theirs.items() if own in ranges
    ]
    free = [theirs[name] for name in posterior.name_vary_params()]
    spread = np.random.default_rng(1).normal(size=(max(50, 2 * len(free) + 2), len(free)))
    walkers = posterior.get_vary_params() + 0.5 * np.array([errors[own] for own in free]) * spread
    with multiprocessing.get_context("fork").Pool(2) as pool:
        sampler = emcee.EnsembleSampler(len(walkers), len(free), log_density, pool=pool)
        sampler.run_mcmc(walkers, steps)
    chain = sampler.get_chain(discard=steps // 4)
    worth = chain[..., 0].size / emcee.autocorr.integrated_time(chain, tol=0).max()
    return {own: chain[..., k].ravel() for k, own in enumerate(free)}, float(worth)


def log_density(x: np.ndarray) -> float:
    """Return RadVel's log-posterior. A pool needs it at the top level."""
    return float(posterior.logprob_array(x))  # type: ignore[name-defined]


def with_numpyro(steps: int) -> tuple[Samples, float]:
    """Return the samples of two chains of NUTS on jaxoplanet, and their effective number."""
    os.environ["XLA_FLAGS"] = "--xla_force_host_platform_device_count=2"
    import jax
    import jax.numpy as jnp
    import numpyro
    from jaxoplanet.orbits.keplerian import Body, Central, OrbitalBody

    jax.config.update("jax_enable_x64", True)
    free = list(errors)
    center, width = (np.array([own[name] for name in free]) for own in (best, errors))
    t, rv, error = (np.concatenate(column) for column in zip(*sets.values(), strict=True))
    owner = np.repeat(np.arange(len(sets)), [len(own[0]) for own in sets.values()])

    def potential(scaled: jax.Array) -> jax.Array:
        values = best | dict(zip(free, center + width * scaled, strict=True))
        mean = jnp.array([values[f"v0{name}"] for name in sets])[owner]
        for planet in planets:
            per, t0, k, x, y = (values[f"{own}_{planet}"] for own in ("per", "T0", "K", "x", "y"))
            body = Body(
                period=per,
                time_transit=t0,
                eccentricity=x * x + y * y,
                omega_peri=jnp.arctan2(y, x),
                radial_velocity_semiamplitude=k,
            )
            mean += OrbitalBody(Central(), body).radial_velocity(t)
        variance = error**2 + jnp.array([values[f"jitter{name}"] for name in sets])[owner] ** 2
        return jnp.sum((rv - mean) ** 2 / variance + jnp.log(variance)) / 2

    kernel = numpyro.infer.NUTS(potential_fn=potential, dense_mass=True)
    run = numpyro.infer.MCMC(
        kernel, num_warmup=steps // 2, num_samples=steps, num_chains=2, progress_bar=False
    )
    run.run(jax.random.key(1), init_params=jnp.zeros((2, len(free))))
    chain = center + width * np.asarray(run.get_samples(group_by_chain=True))
    worth = numpyro.diagnostics.effective_sample_size(chain).min()
    return {own: chain[..., k].ravel() for k, own in enumerate(free)}, float(worth)


sample = {"radvel": with_radvel, "numpyro": with_numpyro}[sys.argv[1]]
began = time.perf_counter()
samples, ess = sample(int(sys.argv[2]))
seconds, spent = time.perf_counter() - began, os.times()
marginals = {
    name: [np.median(each), np.std(each)]
    for name, each in samples.items()
    if not name.startswith(("x_", "y_"))
}
print(json.dumps({"ess": ess, "seconds": seconds, "busy": sum(spent[:4]), "marginals": marginals}))
