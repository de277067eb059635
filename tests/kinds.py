"""Marks the slow kinds of test, which `make quick` leaves out, and runs the longest first.

A test is of a kind if it has that marker, or if it, one of its fixtures or the top of its file
asks for such a thing by name: `need("pico")`, `need_tool("chromium")`, `importorskip("jax")`, or a
parameter `runtime` or `cpu`.
"""

import inspect
import re
from functools import cache

import pytest

from stethokit.runtimes import RUNTIMES

_CORTEXES = [name for name in RUNTIMES if name.startswith("cortex")]
# Each marker's meaning, and the names that imply it. The kinds with the longest tests come first.
KINDS = {
    "training": ("trains a network", ["jax"]),
    "pico": ("runs the emulated Pico", ["pico", "pico_on_a_port"]),
    "install": ("builds and installs the package", []),
    "browser": ("drives a browser", ["chromium", "firefox", "geckodriver", "WebKitWebDriver"]),
    "cad": ("runs OpenSCAD, KiCad or SKiDL", ["openscad"]),
    "recordings": ("reads the public recordings", ["real_data"]),
    "realtime": ("waits for a sound server, a display or a clock", ["pulseaudio", "Xvfb", "tmux"]),
    "cross": (
        "builds with a cross-compiler",
        [*_CORTEXES, "wasm", "ziglang", "arm-none-eabi-gcc", "arduino_example"],
    ),
    "project": ("builds an export into a user's project", ["cmake", "clang", "c++"]),
    "cluster": ("starts Dask", ["distributed"]),
    "sanitisers": ("runs the C under sanitisers", []),
    "fuzz": ("tries hundreds of damaged files", []),
}
_FOLDERS = {"hardware": "cad", "fuzz": "fuzz"}
_KIND_OF = {name: kind for kind, (_, names) in KINDS.items() for name in names}
_NEEDS = re.compile(r'\b(?:need|need_tool|exported|importorskip)\("([\w+-]+)"')
_HELPERS = re.compile(r"\b(real_data|pico_on_a_port|arduino_example)\(")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out of `make quick`; every kind below is slow")
    for kind, (meaning, _) in KINDS.items():
        config.addinivalue_line("markers", f"{kind}: {meaning}")


def pytest_ignore_collect(collection_path, config):
    """Only importing those folders would cost `make quick` seconds."""
    if config.option.markexpr == "not slow" and collection_path.name in _FOLDERS:
        return True
    return None


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    for item in items:
        for kind in _implied_kinds(item):
            item.add_marker(kind)
        if any(map(item.get_closest_marker, KINDS)):
            item.add_marker("slow")
    items.sort(key=_turn)


def _turn(item):
    """So that no worker starts a long test when the others have nearly finished."""
    marked = [*KINDS, "slow"]
    return next((n for n, name in enumerate(marked) if item.get_closest_marker(name)), len(marked))


def _implied_kinds(item):
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    names = {parameters.get("runtime"), parameters.get("cpu")}
    fixtures = [found[-1].func for found in item._fixtureinfo.name2fixturedefs.values()]
    for code in (item.module, item.function, *fixtures):
        names |= _asked_for(code)
    kinds = {_KIND_OF.get(name) for name in names} | {_FOLDERS.get(item.path.parent.name)}
    return kinds - {None}


@cache
def _asked_for(code):
    source = inspect.getsource(code)
    if inspect.ismodule(code):
        source = "\n".join(line for line in source.splitlines() if not line.startswith(" "))
    return {*_NEEDS.findall(source), *_HELPERS.findall(source)}
