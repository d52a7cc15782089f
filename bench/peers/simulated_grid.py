"""Writes a toy grid in BASTA's layout, and stars that lie on it. Neither is fit for science.

simulated_grid.py GRID.hdf5 TRACKS MODELS [FOLDER]
The files in examples/ come from 24 tracks of 21 models, with that as the folder.
"""

import sys
from pathlib import Path

import h5py  # type: ignore[import-untyped]
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
SOLAR_DNU, SOLAR_NUMAX = 135.1, 3090.0


def evolve(mass: float, metals: float, progress: Array) -> dict[str, Array]:
    """Return power-law stars at fractions of their life on the main sequence."""
    lifetime = 1e4 * mass**-3.2 * 10 ** (0.3 * metals)
    radius = mass**0.9 * (0.88 + 0.32 * progress)
    heat = mass**0.55 * 10 ** (-0.07 * metals) * (0.975 + 0.05 * progress)
    ones = np.ones_like(progress)
    return {
        "age": lifetime * progress,
        "dage": lifetime * np.ptp(progress) / len(progress) * ones,
        "massini": mass * ones,
        "massfin": mass * ones,
        "radPhot": radius,
        "Teff": 5772 * heat,
        "FeH": metals - 0.08 * progress,
        "logg": 4.438 + np.log10(mass / radius**2),
        "dnufit": SOLAR_DNU * np.sqrt(mass / radius**3),
        "numax": mass / radius**2 / np.sqrt(heat),
        "Mk_2MASS": 3.27 - 2.5 * np.log10(radius**2 * heat**1.3),
    }


def oscillate(dnu: float, progress: float, degrees: Array, orders: Array) -> Array:
    """Return asymptotic frequencies with a helium glitch, in microhertz."""
    plain = dnu * (orders + degrees / 2 + 1.4)
    small = degrees * (degrees + 1) * dnu * (0.017 - 0.011 * progress) * 20 / orders
    rate = 4e-6 * np.pi * plain * 5e5 / dnu
    glitch = 0.007 * plain * np.exp(-((0.021 * rate) ** 2) / 2) * np.sin(0.18 * rate + 1.5)
    return plain - small + glitch


def mode_keys(lowest: int, highest: int) -> tuple[Array, Array]:
    """Return degrees and orders, sorted by degree."""
    orders = np.arange(lowest, highest + 1.0)
    return np.repeat([0.0, 1, 2], len(orders)), np.tile(orders, 3)


def interior(dnu: Array, metals: float, progress: Array) -> dict[str, Array]:
    """Return what BASTA needs to interpolate a track and to fit its glitches."""
    return {
        "FeHini": np.full_like(progress, metals),
        "rhocen": 90 * np.exp(progress),
        "tau0": 5e5 / dnu,
        "tauhe": 0.18 * 5e5 / dnu,
        "taubcz": 0.55 * 5e5 / dnu,
    }


def describe_sampling(grid: h5py.File, tracks: int) -> None:
    """Add the entries of the header that BASTA's interpolation reads."""
    grid["header/pars_sampled"] = np.array(["massini", "FeHini"], dtype="S16")
    grid["header/pars_variable"] = grid["header/pars_constant"] = np.array([], dtype="S16")
    grid["header/tracks"] = np.array([f"track{k + 1:05d}" for k in range(tracks)], dtype="S16")
    grid["header/volume"] = np.full(tracks, 1 / tracks)


def write_grid(path: str, tracks: int, models: int, compact: bool) -> None:
    """Write tracks spread evenly over mass and metallicity."""
    spread = (0.5 + np.outer(np.arange(tracks), [0.7548776662, 0.5698402910])) % 1
    masses, metals = 0.97 + 0.16 * spread[:, 0], -0.07 + 0.3 * spread[:, 1]
    progress = np.linspace(0.3, 0.7, models)
    degrees, orders = mode_keys(13, 27)
    real, whole = (np.float32, np.int8) if compact else (np.float64, np.int64)
    with h5py.File(path, "w") as grid:
        grid["header/library_type"] = "simulated sobol tracks"
        grid["header/version"] = "1.5.3"
        grid["header/buildtime"] = "simulated"
        grid["header/active_weights"] = np.array(["volume"], dtype="S16")
        grid["header/massini"], grid["header/FeHini"] = masses, metals
        grid["solar_models/simulated/dnufit"] = SOLAR_DNU
        if not compact:
            describe_sampling(grid, tracks)
        for k in range(tracks):
            track = grid.create_group(f"grid/tracks/track{k + 1:05d}")
            stars = evolve(masses[k], metals[k], progress)
            if not compact:
                stars |= interior(stars["dnufit"], metals[k], progress)
            for name, values in stars.items():
                track[name] = values
            track["volume_weight"] = 1 / tracks
            osc = np.empty((models, 2), dtype=h5py.vlen_dtype(real))
            keys = np.empty((models, 2), dtype=h5py.vlen_dtype(whole))
            for i, dnu in enumerate(stars["dnufit"]):
                osc[i, 0] = oscillate(dnu, progress[i], degrees, orders).astype(real)
                osc[i, 1] = (1e-9 * (1 + 20 / orders) / 2).astype(real)
                keys[i, 0], keys[i, 1] = degrees.astype(whole), orders.astype(whole)
            for name, ragged in (("osc", osc), ("osckey", keys)):
                track.create_dataset(name, ragged.shape, ragged.dtype).write_direct(ragged)


def write_modes(path: Path) -> None:
    """Write the modes of a star of 1.05 solar masses and 4520 Myr, with noise."""
    star = {name: values[0] for name, values in evolve(1.05, 0.08, np.array([0.5])).items()}
    degrees, orders = mode_keys(15, 25)
    frequencies = oscillate(star["dnufit"], 0.5, degrees, orders)
    surface = -1.5 * (frequencies / star["numax"] / SOLAR_NUMAX) ** 3 * 2 / (1 + 20 / orders)
    errors = 0.06 + 0.006 * (orders - 20) ** 2
    frequencies += surface + np.random.default_rng(1).normal(0, errors)
    rows = sorted(zip(frequencies, orders, degrees, errors, strict=True))
    lines = [f"{n:.0f} {ell:.0f} {nu:.3f} {error:.3f}" for nu, n, ell, error in rows]
    header = ["# Simulated: a toy star of 1.05 Msun, 4520 Myr", "# order degree frequency error"]
    path.write_text("\n".join([*header, *lines, ""]))


def write_glitches(path: Path) -> None:
    """Write Gaussian stand-ins for the fitted realizations of that star's glitch."""
    centres = np.array([1e5, 2300, 1, 0.007, 86, 735, 1.5, 0.02, 0.4])
    rows = centres * np.random.default_rng(2).normal(1, 0.03, (20, 9))
    names = "A_cz Tau_cz Phi_cz A_he Delta_he Tau_he Phi_he <A_cz> <A_he>"
    np.savetxt(path, rows, "%.4g", header=f"Simulated: random numbers, not fits\n{names}")


def write_stars(path: Path) -> None:
    """Write the noiseless observations of three stars, with their true masses and ages."""
    names = ("Teff", "FeH", "dnu", "numax", "Mk_2MASS", "parallax")
    header = " ".join(f"{name} {name}_err" for name in names)
    lines = ["# Simulated: toy stars, without noise", f"# starid {header} EBV true_mass true_age"]
    stars = (("simulated_star", 1.05, 0.08, 0.5), ("light", 1, 0, 0.45), ("old", 1.08, 0.15, 0.6))
    for name, mass, metals, progress in stars:
        star = {key: x[0] for key, x in evolve(mass, metals, np.array([progress])).items()}
        lines.append(
            f"{name} {star['Teff']:.0f} 70 {star['FeH']:.3f} 0.08 {star['dnufit']:.2f} 1.0 "
            f"{star['numax'] * SOLAR_NUMAX:.0f} 60 {star['Mk_2MASS'] + 5:.3f} 0.03 10.0 0.1 "
            f"0.0 {mass:.2f} {star['age']:.0f}"
        )
    path.write_text("\n".join([*lines, ""]))


if __name__ == "__main__":
    write_grid(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), compact=len(sys.argv) > 4)
    if len(sys.argv) > 4:
        write_modes(Path(sys.argv[4], "simulated_star.fre"))
        write_glitches(Path(sys.argv[4], "simulated_star.glh"))
        write_stars(Path(sys.argv[4], "simulated_stars.txt"))
