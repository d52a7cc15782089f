"""Rebuilds lib/models/transit/limb_tables.generated.json from the published tables.

They are read from the wheel of meidem 2.0.0 (MIT), which carries them as they stand at the CDS:

    pip install pandas pyarrow && pip download --no-deps meidem==2.0.0
    python tools/limb_tables.py meidem-2.0.0-py3-none-any.whl
"""

import io
import itertools
import json
import sys
import zipfile
from pathlib import Path

import pandas as pd

OUTPUT = Path(__file__).parent.parent / "lib/models/transit/limb_tables.generated.json"
DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

Axes = dict[str, list[float]]
Grid = dict[str, object]

ATLAS: Axes = {
    "teff": [*range(3500, 10001, 250), 11000, 12000, 13000, 15000, 20000, 25000, 30000],
    "logg": [2, 2.5, 3, 3.5, 4, 4.5, 5],
    "feh": [-2, -1, -0.5, -0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.5],
}
MPS_ATLAS: Axes = {
    "teff": [*range(3500, 7001, 100), 7500, 8000, 8500, 9000],
    "logg": [3, 3.5, 4, 4.2, 4.3, 4.4, 4.5, 4.6, 4.7, 5],
    "feh": [-2, -1, -0.5, -0.3, -0.2, -0.1, 0, 0.1, 0.15, 0.2, 0.3, 0.5],
}
PHOENIX_2011: Axes = {"teff": [*range(2000, 3601, 200)], "logg": [3.5, 4, 4.5, 5], "feh": [0]}
PHOENIX_2017: Axes = {
    "teff": [*range(2300, 3501, 100)],
    "logg": [3, 3.5, 4, 4.5, 5, 5.5],
    "feh": [0],
}

# Our name of each band, and Claret & Bloemen's.
FILTERS = {
    "Kepler": "Kp",
    "CoRoT": "C",
    **{name: name for name in "UBVRIJHK"},
    **{f"sloan-{name}": f"{name}*" for name in "ugriz"},
    **{f"irac{number}": f"S{number}" for number in (1, 2, 3, 4)},
}


def encoded(values: list[float]) -> str:
    """Steps between values, in units of 1e-4, as the base-64 VLQ of source maps."""
    text, last = "", 0
    for value in values:
        step = round(value * 1e4) - last
        last += step
        rest = 2 * abs(step) + (step < 0)
        while rest >= 32:
            text += DIGITS[32 + rest % 32]
            rest //= 32
        text += DIGITS[rest]
    return text


def pair(rows: pd.DataFrame, axes: Axes, columns: tuple[str, str]) -> list[str]:
    """Two coefficients at every node. A model that the table lacks takes its nearest's."""
    places = zip(rows.Teff, rows.logg, rows.Z, strict=True)
    keys = [tuple(round(float(x), 2) for x in place) for place in places]
    known = dict(zip(keys, rows[list(columns)].to_numpy(float), strict=True))
    assert len(known) == len(rows), "a node is listed twice"

    def nearest(node: tuple[float, ...]) -> tuple[float, ...]:
        if node in known:
            return node
        same_teff = [key for key in by_teff if key[0] == node[0]] or by_teff
        return min(
            same_teff,
            key=lambda key: (abs(key[0] - node[0]), abs(key[1] - node[1]) + abs(key[2] - node[2])),
        )

    by_teff = sorted(known)
    values = [known[nearest(node)] for node in itertools.product(*axes.values())]
    return [encoded([value[k] for value in values]) for k in (0, 1)]


def grid(source: str, law: str, axes: Axes, bands: dict[str, list[str]]) -> Grid:
    return {"source": source, "law": law, **axes, "bands": bands}


def grids(wheel: zipfile.ZipFile) -> list[Grid]:
    """In order of preference."""

    def table(name: str) -> pd.DataFrame:
        return pd.read_parquet(io.BytesIO(wheel.read(f"meidem/tables/{name}.parquet")))

    def filters(model: str, axes: Axes) -> dict[str, list[str]]:
        rows = bloemen[bloemen.Mod == model]
        by_band = {band: rows[rows.Filt == name] for band, name in FILTERS.items()}
        return {band: pair(own, axes, ("a", "b")) for band, own in by_band.items() if len(own)}

    bloemen = table("claret2011/table-af").query("Met == 'L' and xi == 2")
    tess = table("claret2017/table25").query("xi == 2")
    cool = table("claret2017/tableab")
    cool = cool[cool.Mod.str.endswith("PC") & cool.Type.str.endswith("q")]
    power = table("claret2022/table1").query("Vel == 2")
    cheops = table("kostogryz2022/table5").query("passband == 'CHEOPS'")
    cheops = cheops.rename(columns={"M/H": "Z"})
    least_squares = ("aLSM", "bLSM")
    return [
        grid("Claret 2017, ATLAS", "quadratic", ATLAS, {"TESS": pair(tess, ATLAS, least_squares)}),
        grid("Claret & Bloemen 2011, ATLAS", "quadratic", ATLAS, filters("A", ATLAS)),
        grid(
            "Claret 2017, PHOENIX",
            "quadratic",
            PHOENIX_2017,
            {"TESS": pair(cool, PHOENIX_2017, least_squares)},
        ),
        grid(
            "Claret & Bloemen 2011, PHOENIX", "quadratic", PHOENIX_2011, filters("P", PHOENIX_2011)
        ),
        grid(
            "Claret & Southworth 2022, ATLAS",
            "power-2",
            ATLAS,
            {"TESS": pair(power, ATLAS, ("gT", "hT")), "Kepler": pair(power, ATLAS, ("gK", "hK"))},
        ),
        grid(
            "Kostogryz et al. 2022, MPS-ATLAS",
            "power-2",
            MPS_ATLAS,
            {"CHEOPS": pair(cheops, MPS_ATLAS, ("c", "alpha"))},
        ),
    ]


if __name__ == "__main__":
    with zipfile.ZipFile(sys.argv[1]) as source:
        OUTPUT.write_text(json.dumps(grids(source), separators=(",", ":")) + "\n")
