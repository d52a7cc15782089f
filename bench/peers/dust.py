"""Writes small simulated dust maps, and prints what the dustmaps package reads from them.

dust.py FOLDER COUNT
"""

import json
import sys
from pathlib import Path

import astropy.units as u  # type: ignore[import-untyped]
import h5py  # type: ignore[import-untyped]
import numpy as np
from astropy.coordinates import SkyCoord  # type: ignore[import-untyped]
from astropy.io import fits  # type: ignore[import-untyped]
from dustmaps.bayestar import BayestarQuery  # type: ignore[import-not-found]
from dustmaps.sfd import SFDQuery  # type: ignore[import-not-found]

RANDOM = np.random.default_rng(1)
RECORD = [
    ("nside", "u4"),
    ("healpix_index", "u8"),
    ("converged", "u1"),
    ("DM_reliable_min", "f4"),
    ("DM_reliable_max", "f4"),
    ("n_stars", "u4"),
]


def write_bayestar(path: Path) -> None:
    """Write random sightlines in pixels of two sizes, leaving out a twelfth of the sky."""
    pixels = [(4, k) for k in range(96)] + [(16, k) for k in range(96 * 16, 176 * 16)]
    info = np.array([(nside, k, 1, 4, 19, 100) for nside, k in pixels], dtype=RECORD)
    samples = RANDOM.uniform(0, 0.04, (len(pixels), 5, 31)).cumsum(axis=2).astype("f4")
    with h5py.File(path, "w") as file:
        file["pixel_info"], file["best_fit"] = info, samples[:, 0]
        file.create_dataset("samples", data=samples, compression="gzip")
        file["pixel_info"].attrs["DM_bin_edges"] = np.linspace(4, 19, 31)


def write_sfd(folder: Path, size: int = 64) -> None:
    """Write a random image for each hemisphere, with both descriptions of its projection."""
    step, centre = np.degrees(np.sqrt(2)) / (size / 2), (size + 1) / 2
    for pole, name in ((1, "ngp"), (-1, "sgp")):
        image = fits.PrimaryHDU(RANDOM.uniform(0, 1, (size, size)).astype("f4"))
        image.header.update(LAM_NSGP=pole, LAM_SCAL=size // 2, CRPIX1=centre, CRPIX2=centre)
        image.header.update(CTYPE1="GLON-ZEA", CTYPE2="GLAT-ZEA")
        image.header.update(CRVAL1=90 * pole, CRVAL2=90 * pole)
        image.header.update(CD1_1=-pole * step, CD2_2=pole * step, LONPOLE=180)
        image.writeto(folder / f"SFD_dust_4096_{name}.fits", overwrite=True)


def main(folder: Path, count: int) -> None:
    """Print random stars with the reddening of each map."""
    write_bayestar(folder / "bayestar2019.h5")
    write_sfd(folder)
    ra, dec = RANDOM.uniform(0, 360, count), np.degrees(np.arcsin(RANDOM.uniform(-1, 1, count)))
    distance = 10 ** RANDOM.uniform(1.3, 3.5, count)
    stars = SkyCoord(ra * u.deg, dec * u.deg, distance * u.pc)
    bayestar = BayestarQuery(map_fname=str(folder / "bayestar2019.h5"))(stars, mode="mean")
    columns = {
        "RA": ra,
        "DEC": dec,
        "lon": stars.galactic.l.deg,
        "lat": stars.galactic.b.deg,
        "distance": distance,
        "bayestar": np.nan_to_num(bayestar, nan=-1),
        "sfd": SFDQuery(map_dir=str(folder))(stars),
    }
    print(json.dumps({name: values.tolist() for name, values in columns.items()}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
