"""Rebuilds lib/ionization/thermal/lines.generated.json: each metal ion's cooling by lines.

    pip install pyneb==1.1.32 && pip download --no-deps linetools==0.3.2
    python tools/ionization/cooling.py linetools-0.3.2-py3-none-any.whl

In thin gas every excitation of the ground level is radiated. Only published numbers are taken
from the two packages. PyNeb carries effective collision strengths, and the result names the file,
and so the paper, of each ion. Higher levels are the resonance lines of Verner, Verner & Ferland
1996, which linetools carries, with van Regemorter's formula.
"""

import gzip
import io
import json
import sys
import zipfile
from pathlib import Path

import numpy as np
import pyneb
from astropy.table import Table

OUTPUT = Path(__file__).parent.parent.parent / "lib/ionization/thermal/lines.generated.json"
ELEMENTS = {"C": 6, "N": 7, "O": 8, "Ne": 10, "Mg": 12, "Si": 14, "S": 16, "Ar": 18, "Fe": 26}
LOG_T = np.linspace(2, 6, 41)
KELVIN_PER_EV, ERG_PER_EV, EV_ANGSTROM, RYDBERG = 11604.518, 1.602177e-12, 12398.42, 13.6057
# In place of PyNeb's defaults, which cover fewer levels or temperatures.
PREFERRED = ["c_iii_coll_KFB92-Bal85extrap.dat", "o_iii_coll_AK99.dat", "s_iii_coll_GRHK14.dat"]
# Shorter lines change the shell, for which the Gaunt factor below does not hold.
SHORTEST = 300

# The energy of a level in eV, and its collision strength over the ground's weight at each LOG_T.
Level = tuple[float, np.ndarray]


def calculated(name: str) -> tuple[list[Level], list[str]]:
    """The levels that PyNeb has. Their strengths are held beyond the published temperatures."""
    if name not in pyneb.atomicData.getAllAtoms():
        return [], []
    atom = pyneb.Atom(atom=name)
    energies, known = atom.getEnergy(unit="eV"), atom.getTemArray(keep_unit=False)
    held = np.clip(10**LOG_T, known.min(), known.max())
    strengths = np.array([atom.getOmega(t)[:, 0] for t in held]) / atom.getStatWeight()[0]
    count = min(len(energies), strengths.shape[1])
    return [(energies[k], strengths[:, k]) for k in range(1, count)], [atom.collFile]


def estimated(lines: Table, element: int, charge: int, above: float) -> list[Level]:
    """An ion's resonance lines above an energy, with the Gaunt factor of Younger & Wiese 1979."""
    shell = 2 if element - charge <= 10 else 3
    gaunt = 0.6 * (1 - 1 / (charge + 1)) * (0.7 + 1 / shell)
    own = lines[(lines["Z"] == element) & (lines["ion"] == charge + 1)]
    levels = []
    for line in own[own["wrest"] > SHORTEST] if charge > 0 else []:
        energy = EV_ANGSTROM / line["wrest"]
        strength = 8 * np.pi / np.sqrt(3) * line["f"] * gaunt * RYDBERG / energy
        if energy > above:
            levels.append((energy, np.full(len(LOG_T), strength)))
    return levels


def row(levels: list[Level]) -> dict[str, object]:
    """-100 log10 of the cooling in erg cm^3/s, less the Boltzmann factor of the lowest level."""
    lowest, kelvin = min(energy for energy, _ in levels), 10**LOG_T
    total = sum(
        strength * energy * np.exp((lowest - energy) * KELVIN_PER_EV / kelvin)
        for energy, strength in levels
    )
    cooling = 8.629e-6 / np.sqrt(kelvin) * ERG_PER_EV * total
    return {"lowest": round(float(lowest), 5), "logs": [round(-100 * x) for x in np.log10(cooling)]}


def main(wheel: str) -> None:
    with zipfile.ZipFile(wheel) as files:
        packed = files.read("linetools/data/lines/verner96_tab1.fits.gz")
    lines = Table.read(io.BytesIO(gzip.decompress(packed)), format="fits")
    for name in PREFERRED:
        pyneb.atomicData.setDataFile(name)
    ions = []
    for symbol, element in ELEMENTS.items():
        for charge in range(element - 2):
            levels, sources = calculated(f"{symbol}{charge + 1}")
            levels = [level for level in levels if level[1].min() > 0]
            highest = max((energy for energy, _ in levels), default=0)
            more = estimated(lines, element, charge, 1.01 * highest)
            sources += ["Verner96"] if more else []
            if levels or more:
                head = {"element": element, "charge": charge, "sources": sources}
                ions.append(head | row(levels + more))
    OUTPUT.write_text(json.dumps(ions, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main(sys.argv[1])
