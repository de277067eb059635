"""Finds the recordings that a table names."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..base.errors import StethoError
from .search import AUDIO_SUFFIXES, files_under, is_hidden, sound_file
from .spelling import fold
from .summary import note

_SUFFIXES = AUDIO_SUFFIXES | {".hea"}
_DEPTH = 3
_FOR_AUDIO = re.compile(r"audio|sound|wav|record|clips|flac", re.IGNORECASE)
_FOR_TABLES = re.compile(
    r"(meta|label|annotation|csv|table|sheet|manifest|selection|doc|list|split)s?"
    r"([ _-]?(data|files))?",
    re.IGNORECASE,
)


def locate(table: Path, names: Sequence[str], audio: Path | None = None) -> dict[str, Path]:
    """Each name is relative to the table, or to `audio`. If none is, they are looked for nearby.

    A file that is not there keeps its name, and is reported when it is read.
    """
    listings: dict[Path, dict[str, list[str]]] = {}
    found = {name: _relative(audio or table.parent, name, listings) for name in names}
    missing = [name for name, path in found.items() if not os.path.isfile(path)]
    if missing and (audio or len(missing) == len(found)):
        for folder in [audio] if audio else _nearby(table):
            if matches := _search(table, folder, missing):
                home = os.path.commonpath([path.parent for path in matches.values()])
                note(f"recordings found in {home or os.curdir}")
                found |= matches
                break
    return {name: sound_file(path) or path for name, path in found.items()}


def locate_anywhere(
    table: Path, names: Sequence[str], audio: Path | None, known: Path | None
) -> dict[str, Path]:
    """For paths on the computer where a tool ran, of which only the last name may be right here.

    known: a recording that is the one meant by any path with its name.
    """
    found = {name: (audio or table.parent) / name.replace("\\", "/") for name in names}
    for respell in (str, _last_name, _before_upload, _with_spaces):
        missing = {name: respell(name) for name, path in found.items() if not os.path.isfile(path)}
        if known and len(names) == 1 and _stem(known.name) in map(_stem, missing.values()):
            return {names[0]: known}
        located = locate(table, list(missing.values()), audio)
        found |= {n: located[new] for n, new in missing.items() if os.path.isfile(located[new])}
    return found


def _last_name(path: str) -> str:
    return re.split(r"[\\/]", path)[-1]


def _before_upload(path: str) -> str:
    """Label Studio puts eight random digits before the name."""
    return re.sub(r"^[0-9a-f]{8}-", "", _last_name(path))


def _with_spaces(path: str) -> str:
    """It also turns spaces into underscores."""
    return _before_upload(path).replace("_", " ")


def _nearby(table: Path) -> Iterator[Path]:
    """A folder named after the table, the table's own, and then the likely ones beside that."""
    own = table.parent
    above = Path(os.path.normpath(own / ".."))
    beside = _folders(above)
    yield from (f for f in (*_folders(own), *beside) if fold(f.name) == fold(table.stem))
    yield own
    if _FOR_TABLES.fullmatch(own.resolve().name):
        yield above
    else:
        yield from (folder for folder in beside if _FOR_AUDIO.match(folder.name))


def _folders(parent: Path) -> list[Path]:
    return [parent / n for n in _names(parent) if not is_hidden(n) and os.path.isdir(parent / n)]


def _names(folder: Path) -> list[str]:
    try:
        return sorted(os.listdir(folder))
    except (OSError, ValueError):
        return []


def _stem(name: str) -> str:
    stem, suffix = os.path.splitext(name)
    return fold(stem if suffix.lower() in {*_SUFFIXES, ".eaf"} else name)


def _search(table: Path, folder: Path, names: Sequence[str]) -> dict[str, Path]:
    """By the ends of their paths: a table may give fewer folders, or another computer's."""
    by_stem: dict[str, list[Path]] = {}
    for path in files_under(folder, _SUFFIXES, _DEPTH):
        by_stem.setdefault(_stem(path.name), []).append(path)
    matches = {}
    for name in names:
        *written, last = name.replace("\\", "/").split("/")
        wanted = [fold(part) for part in reversed(written) if part not in ("", ".", "..")]
        fits = [
            path
            for path in by_stem.get(_stem(last), ())
            if all(
                a == fold(b)
                for a, b in zip(
                    wanted, reversed(path.relative_to(folder).parent.parts), strict=False
                )
            )
        ]
        fits.sort(key=lambda path: (fold(path.name) != fold(last), path.suffix.lower() == ".hea"))
        if others := [path for path in fits if path.parent != fits[0].parent]:
            raise StethoError(
                f"{table}: {name} could be {fits[0]} or {others[0]}; name its folder in the table, "
                "or with --audio"
            )
        if fits:
            matches[name] = fits[0]
    return matches


def _listing(folder: Path) -> dict[str, list[str]]:
    """A folder's entries by their folded name, and recordings also by their folded stem."""
    entries: dict[str, list[str]] = {}
    headers = {}
    for name in _names(folder):
        entries.setdefault(fold(name), []).append(name)
        stem, suffix = os.path.splitext(name)
        if suffix.lower() in AUDIO_SUFFIXES:
            entries.setdefault(fold(stem), []).append(name)
        elif suffix.lower() == ".hea":
            headers[fold(stem)] = [name]
    return headers | entries


def _relative(folder: Path, written: str, listings: dict[Path, dict[str, list[str]]]) -> Path:
    """Forgives backslashes, letter case and another audio ending, where only one file fits."""
    literal = folder / written
    if os.path.isfile(literal):
        return literal
    found = Path()
    for part in (folder / written.replace("\\", "/")).parts:
        if not os.path.exists(found / part):
            if found not in listings:
                listings[found] = _listing(found)
            matches = listings[found].get(fold(part)) or listings[found].get(_stem(part))
            if not matches or len(matches) > 1:
                return literal
            part = matches[0]
        found /= part
    return found
