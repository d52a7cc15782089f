"""Times one run of a BASTA input file, without the imports, and prints the seconds.

stellar.py INPUT.xml
"""

import contextlib
import importlib.util
import os
import subprocess
import sys
import time
import types
from pathlib import Path
from xml.etree import ElementTree

# BASTA's installer of dust maps writes this setting. No fit here uses a map.
dust = types.ModuleType("basta._dustpath")
vars(dust)["__dustpath__"] = os.getcwd()
sys.modules[dust.__name__] = dust


def compile_glitch_modules() -> None:
    """Build the Fortran that BASTA ships, unless that is done."""
    package = importlib.util.find_spec("basta")
    assert package and package.origin
    folder = Path(package.origin).parent
    for name in ("glitch_fq", "glitch_sd", "icov_sd", "sd"):
        if not list(folder.glob(f"{name}.*.so")):
            command = [sys.executable, "-m", "numpy.f2py", "-c", f"{name}.f95", "-m", name]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)


def main(path: str) -> None:
    """Run the file, and fail if BASTA reports an error, which it does only in a file."""
    compile_glitch_modules()
    from basta import xml_run  # type: ignore[import-not-found]

    output = Path(next(ElementTree.parse(path).iter("output")).attrib["path"])
    with open(os.devnull, "w") as sink, contextlib.redirect_stdout(sink):
        start = time.perf_counter()
        xml_run.run_xml(path, seed=1)
        seconds = time.perf_counter() - start
    errors = output / "results.err"
    if errors.exists() and errors.read_text():
        sys.exit(errors.read_text())
    print(seconds, file=sys.__stdout__)


if __name__ == "__main__":
    main(sys.argv[1])
