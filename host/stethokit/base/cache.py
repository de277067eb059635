"""Keeps results between runs. Whatever goes wrong with it, the result is just computed again."""

import hashlib
import json
import os
import re
import secrets
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Self

import platformdirs

from .files import PathLike
from .version import __version__

_LIMIT = 512 << 20  # bytes
_BLOCK = 4096  # what the smallest file takes of a disk
_OFF = ("off", "0", "no", "none", "false")
_OWN = re.compile(r"[0-9a-f]{64}(\.[0-9a-f]{8})?\.stetho")  # nothing else is ever removed


class Cache:
    """JSON values by SHA-256 key. On leaving `with`, the least recently used beyond the limit go.

    STETHO_CACHE names its folder, or is `off`. Each `kind` has a folder and a limit of its own.
    """

    def __init__(self, kind: str = "results") -> None:
        chosen = os.environ.get("STETHO_CACHE") or platformdirs.user_cache_dir("stethokit")
        self.enabled = chosen.lower() not in _OFF
        self._folder, self._grown = Path(os.path.expanduser(chosen), kind), False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._grown:
            self.prune()

    def get(self, key: str) -> Any:
        """None unless it is there, whole, and under its own key."""
        if not self.enabled:
            return None
        path = self._folder / f"{key}.stetho"
        try:
            stored_key, value = json.loads(zlib.decompress(path.read_bytes()))
        except (OSError, zlib.error, ValueError, TypeError):
            return None
        with suppress(OSError):
            os.utime(path)
        return value if stored_key == key else None

    def put(self, key: str, value: Any) -> None:
        """Atomic, but does not wait for the disk: zlib's checksum shows what a power cut tore."""
        if not self.enabled:
            return
        draft = self._folder / f"{key}.{secrets.token_hex(4)}.stetho"
        with suppress(OSError):
            self._folder.mkdir(0o700, parents=True, exist_ok=True)
            self._grown = True
            try:
                draft.write_bytes(zlib.compress(json.dumps([key, value]).encode(), 1))
                os.replace(draft, self._folder / f"{key}.stetho")
            finally:
                draft.unlink(missing_ok=True)

    def prune(self) -> None:
        with suppress(OSError):
            self._prune()

    def _prune(self) -> None:
        entries = []
        for entry in os.scandir(self._folder):
            if _OWN.fullmatch(entry.name):
                with suppress(FileNotFoundError):  # another run is pruning too
                    status = entry.stat()
                    entries.append((status.st_mtime_ns, max(status.st_size, _BLOCK), entry.path))
        room = _LIMIT
        for _, size, path in sorted(entries, reverse=True):
            if (room := room - size) < 0:
                Path(path).unlink(missing_ok=True)


def file_digest(path: PathLike) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def code_version(*modules: Any) -> list[str]:
    """Changes with any of these modules or packages, even between releases."""
    versions = [__version__]
    for path in (Path(module.__file__) for module in modules):
        files = sorted(path.parent.rglob("*.py")) if path.stem == "__init__" else [path]
        versions += [file_digest(file) for file in files if file.is_file()]
    return versions
