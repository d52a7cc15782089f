"""Times a peer of period, periodogram or flatten on a table that the suite wrote."""

import json
import sys
import timeit
from pathlib import Path

import nifty_ls  # type: ignore[import-not-found]
import numpy as np
import wotan  # type: ignore[import-not-found]
from astropy.timeseries import LombScargleMultiband  # type: ignore[import-untyped]
from timing import seconds_per_call

table = {name: np.array(cells) for name, cells in json.loads(Path(sys.argv[2]).read_text()).items()}
low, high, count = float(sys.argv[3]), float(sys.argv[4]), int(sys.argv[5])


def multiband(method: str, base: int, band: int) -> float:
    """Return the seconds for one periodogram of three harmonics, which is too slow to repeat."""
    columns = (table[name] for name in ("time", "mag", "band", "mag_err"))
    series = LombScargleMultiband(*columns, nterms_base=base, nterms_band=band)
    frequency = np.linspace(low, high, count)
    series.power(frequency[:10], method=method)
    return timeit.timeit(lambda: series.power(frequency, method=method), number=1)


def nifty(_: int) -> object:
    """Return the periodogram."""
    columns = (table[name] for name in ("time", "flux", "error"))
    return nifty_ls.lombscargle(*columns, fmin=low, fmax=high, Nf=count, nthreads=1)


def biweight(_: int) -> object:
    """Return the flattened light curve."""
    return wotan.flatten(table["time"], table["flux"], window_length=1.5, method="biweight")


if sys.argv[1] == "multiband":
    print(json.dumps(min(multiband("flexible", 3, 0), multiband("fast", 3, 3))))
else:
    print(json.dumps(seconds_per_call(nifty if sys.argv[1] == "nifty" else biweight)))
