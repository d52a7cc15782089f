"""Times astropy's conversion from JD_UTC to BJD_TDB, with its built-in ephemeris and tables."""

import json
import sys

import numpy as np
from astropy.coordinates import EarthLocation, SkyCoord  # type: ignore[import-untyped]
from astropy.time import Time  # type: ignore[import-untyped]
from astropy.utils import iers  # type: ignore[import-untyped]
from timing import seconds_per_call

iers.conf.auto_download = False
count = int(sys.argv[1])
dates = 2455000 + 3650 * np.arange(count) / count
site = EarthLocation.from_geodetic(21.01, 52.23, 110)
star = SkyCoord(150, 50, unit="deg")


def convert(_: int) -> object:
    """Return the dates in BJD_TDB."""
    times = Time(dates, format="jd", scale="utc", location=site)
    return (times.tdb + times.light_travel_time(star)).jd


print(json.dumps(seconds_per_call(convert)))
