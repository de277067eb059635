"""Runs pytest in Python for Windows, under Wine: `make windows`. Arguments go to pytest.

Python, the tests and the temporary folder are all in a folder whose name has spaces and letters
that the code page, Windows-1252, lacks.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

from stethokit.base.compilers import zig_compiler

ROOT = Path(__file__).parents[2]
PREFIX = Path(sys.prefix, "windows")
HOME = PREFIX / "drive_c" / "Zoë Dvořák 肺"
PYTHON, CHECKOUT, TEMP = HOME / "Python 3.11", HOME / "my stethokit", HOME / "Temp"
SITE = PYTHON / "Lib" / "site-packages"

# Python 3.12 crashes under Wine 8. Wine cannot run Zig either, so the C compiler is MinGW's.
CONDA_PACKAGES = ["python=3.11", "m2w64-gcc"]
# Linux's pip reads markers for Linux, so it would leave out colorama, which only Windows needs.
TEST_PACKAGES = ["colorama", "hypothesis", "pillow", "psutil", "pytest", "pytest-timeout"]
PACKAGES = {
    "stethokit": "host/stethokit",
    "stethokit_codegen": "codegen/stethokit_codegen",
    "stethokit_device": "device",
    "stethokit_web": "host/web",
}
# Wine lacks a function of Windows that pyserial's search for ports needs.
NO_PORTS = "from . import list_ports_common\ndef comports(include_links=False): return []\n"
UNWANTED = shutil.ignore_patterns(".*", "build", "*.so", "*.egg-info", "__pycache__")


def run(*command):
    subprocess.run(command, check=True)


def in_windows(path):
    return "C:\\" + "\\".join(path.relative_to(PREFIX / "drive_c").parts)


def wine(*command, cwd=None):
    """Exits if that fails. It writes to a pipe, as Python cannot start on a file of Wine's."""
    variables = {
        "WINEPREFIX": str(PREFIX),
        "WINEDEBUG": "-all",
        # Python's own C library; no downloads of Mono or Gecko; none of this computer's sound.
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml,winealsa.drv,winepulse.drv=",
        "WINEPATH": in_windows(PREFIX / "drive_c" / "mingw" / "bin"),
        "LC_ALL": "C.UTF-8",
        "PYTHONUTF8": "0",
    }
    inherited = {name: value for name, value in os.environ.items() if name not in ("CC", "CI")}
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(["wine", *command], cwd=cwd, env=inherited | variables, **streams) as it:
        while output := it.stdout.read1():
            print(output.decode("cp1252", "replace"), end="", flush=True)
    if it.returncode:
        sys.exit(it.returncode)


def set_up():
    """Windows, Python and the dependencies. Done again only when their list changes."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needed = map(Requirement, project["dependencies"] + project["optional-dependencies"]["onnx"])
    wheels = sorted(f"{one.name}{one.specifier}" for one in needed) + TEST_PACKAGES
    done, wanted = PREFIX / "done", repr([CONDA_PACKAGES, wheels])
    if done.exists() and done.read_text("utf-8") == wanted:
        return
    if not (shutil.which("wine") and shutil.which("micromamba")):
        sys.exit("This needs Wine, and micromamba to fetch Python for Windows.")
    shutil.rmtree(PREFIX, ignore_errors=True)
    PREFIX.mkdir()
    wine("winecfg", "-v", "win10")
    TEMP.mkdir(parents=True)
    for name in ("TEMP", "TMP"):
        wine("reg", "add", r"HKCU\Environment", "/f", "/v", name, "/d", in_windows(TEMP))
    conda = PREFIX / "conda"
    for_windows = ["--platform", "win-64", "--channel", "conda-forge"]
    run("micromamba", "create", "--yes", "--quiet", "-p", conda, *for_windows, *CONDA_PACKAGES)
    (conda / "Library" / "mingw-w64").rename(PREFIX / "drive_c" / "mingw")
    conda.rename(PYTHON)
    for_windows = ["--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:"]
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile"]
    run(*pip, "--target", SITE, *for_windows, *wheels)
    done.write_text(wanted, "utf-8")


def install():
    """This checkout, as its wheel would be installed. The extensions are cross-compiled."""
    copies = {SITE / name: ROOT / folder for name, folder in PACKAGES.items()} | {CHECKOUT: ROOT}
    for copy, source in copies.items():
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(source, copy, ignore=UNWANTED)
    (SITE / "serial" / "tools" / "list_ports_windows.py").write_text(NO_PORTS, "ascii")
    features, kernels = SITE / "stethokit" / "features", ROOT / "device" / "c"
    families = sorted(path.stem for path in (kernels / "features").glob("*.h"))
    lines = [f'#include "features/{name}.h"' for name in families]
    lines.append("#define FAMILIES(X) " + " ".join(f"X({name})" for name in families))
    (features / "families.h").write_text("\n".join(lines) + "\n", "ascii")
    compiler = [*zig_compiler("x86_64-windows-gnu"), "-shared", "-s", "-O3"]
    compiler += [f"-I{ROOT / 'host' / 'stable_abi'}", f"-I{kernels}"]
    for source in features.parent.glob("*/*.c"):
        run(*compiler, source, PYTHON / "libs" / "python3.lib", "-o", source.with_suffix(".pyd"))


if __name__ == "__main__":
    set_up()
    install()
    pytest = [PYTHON / "python.exe", "-m", "pytest", "-p", "windows.wine", "-m", "not slow"]
    wine(*pytest, *sys.argv[1:], cwd=CHECKOUT)
