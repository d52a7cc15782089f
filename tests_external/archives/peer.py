"""Asks the loopback archives with astroquery and astropy, and prints what they made of them."""

import importlib
import json
import os
import sys
from typing import Any

ADDRESS = sys.argv[1]


def loopback_only(event: str, arguments: tuple[object, ...]) -> None:
    """Refuse any host but the test's own, should a client have an address that was not set."""
    if event == "socket.getaddrinfo" and arguments[0] != "127.0.0.1":
        raise RuntimeError(f"Refused to reach {arguments[0]}")


def ask() -> dict[str, Any]:
    """Return the answers. The clients are imported here, once their addresses are set."""
    from astropy import config, coordinates  # type: ignore[import-untyped]

    mast = config.get_config("astroquery.mast", rootname="astroquery")
    mast["server"] = ADDRESS
    nexsci = importlib.import_module("astroquery.ipac.nexsci.nasa_exoplanet_archive")
    from astroquery.mast import Observations, conf  # type: ignore[import-untyped]

    conf.enable_cloud_dataset = False
    assert Observations._portal_api_connection.MAST_REQUEST_URL.startswith(ADDRESS)
    nexsci.conf.url_api = f"{ADDRESS}/cgi-bin/nstedAPI/nph-nstedAPI"
    nexsci.conf.url_tap = f"{ADDRESS}/TAP/"
    nexsci.conf.url_aliaslookup = f"{ADDRESS}/cgi-bin/Lookup/nph-aliaslookup.py?objname="
    archive = nexsci.NasaExoplanetArchiveClass
    archive.URL_API = nexsci.conf.url_api
    archive.URL_TAP = nexsci.conf.url_tap
    coordinates.name_resolve.sesame_url.set([f"{ADDRESS}/cgi-bin/nph-sesame/"])

    star = coordinates.SkyCoord.from_name("SIM-1")
    rows = Observations.query_criteria(project=["TESS"], target_name="900000001")
    near = Observations.query_criteria(coordinates=star, radius="5 arcsec", project=["TESS"])
    files = Observations.get_product_list(rows)
    uri = next(str(uri) for uri in files["dataURI"] if "s0009-900000001-s_lc" in uri)
    status, _, _ = Observations.download_file(uri, local_path="got.fits", verbose=False)
    client = archive()
    client._tap_tables = ["ps", "pscomppars"]
    planet = client.query_object("WASP-43 b", table="pscomppars")
    return {
        "castor": coordinates.SkyCoord.from_name("Castor").ra.deg,
        "observations": len(rows),
        "near": len(near),
        "uris": sorted(str(uri) for uri in files["dataURI"]),
        "uri": uri,
        "status": status,
        "planet": [str(planet["pl_name"][0]), float(planet["pl_ratror"][0])],
        "aliases": list(client.query_aliases("bet Pic")),
    }


os.environ.update(HOME=os.getcwd(), no_proxy="*")
sys.addaudithook(loopback_only)
print(json.dumps(ask()))
