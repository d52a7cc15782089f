"""Writes one small simulated table as other programs save it: Parquet, a workbook and HDF5."""

from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
from astropy.table import Table

HERE = Path(__file__).parent
TIME, FLUX = [2460000.5, 2460001.5, 2460002.5], [1.25, None, 0.75]
SOURCE, NAME = [4295806720123456789, 7, 8], ["α Cen", "", 'say "b"']

GOOD = [True, False, None]
columns = {"bjd": TIME, "flux": FLUX, "source_id": SOURCE, "name": NAME, "good": GOOD}
pq.write_table(
    pa.table({**columns, "spectrum": [[1.5, 2.0], None, [3.0, None]]}),
    HERE / "arrow.parquet",
    compression={"bjd": "zstd", "flux": "snappy", "source_id": "gzip", "name": "brotli"},
    row_group_size=2,
    store_schema=False,
)

table = Table({"bjd": TIME, "flux": np.array(FLUX, "f4"), "source_id": SOURCE, "name": list("abc")})
table["flux"].unit = "mJy"
table.write(HERE / "astropy.parquet", overwrite=True)
table["bjd"] = table["bjd"].astype(">f8")
table.write(HERE / "astropy.h5", path="night/data", serialize_meta=True, overwrite=True)

book = openpyxl.Workbook()
book.active.title = "Cover"
night = book.create_sheet("Night")
heading = [["Simulated photometry"], [], ["BJD", "flux (mJy)", "name"]]
for row in [*heading, *zip(TIME, FLUX, NAME, strict=True)]:
    night.append(row)
dates = book.create_sheet("Dates")
for cells in [("date", "mag"), (datetime(2023, 2, 25), 9.5), (datetime(2023, 2, 25, 12), 9.75)]:
    dates.append(cells)
book.save(HERE / "book.xlsx")
