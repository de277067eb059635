"""Runs a compiler, unless the cache holds what it made of the same source with the same flags."""

import base64
import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache

from .cache import Cache
from .files import digest
from .tools import run_tool, scratch


def build(
    compiler: Sequence[str], files: Mapping[str, str], outputs: Mapping[str, Sequence[str]]
) -> dict[str, bytes]:
    """`outputs` has each file to make, and the arguments with which the compiler makes it.

    The arguments must name no source that is not in `files`, or a change to it would go unseen.
    """
    key = digest([_identity(*compiler), dict(files), dict(outputs)])
    builds = Cache("builds")
    if kept := builds.get(key):
        return {name: base64.b64decode(text) for name, text in kept.items()}
    with scratch(files) as folder:
        for arguments in outputs.values():
            run_tool([*compiler, *arguments], folder)
        built = {name: (folder / name).read_bytes() for name in outputs}
    if builds.enabled:
        builds.put(key, {name: base64.b64encode(data).decode() for name, data in built.items()})
        _prune_once()
    return built


@cache
def _prune_once() -> None:
    """It takes longer than a small build."""
    Cache("builds").prune()


def _identity(*compiler: str) -> list[object]:
    """Changes when the compiler does, even behind a wrapper such as macOS's cc."""
    with suppress(OSError):  # running it will say what is wrong
        path = os.path.realpath(shutil.which(compiler[0]) or compiler[0])
        return [path, compiler[1:], _version(os.stat(path).st_mtime_ns, *compiler)]
    return [compiler]


@cache
def _version(modified: int, *compiler: str) -> list[object]:
    said = subprocess.run([*compiler, "--version"], stdin=subprocess.DEVNULL, capture_output=True)
    return [modified, said.stdout.decode(errors="replace")]
