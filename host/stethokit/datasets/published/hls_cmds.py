"""HLS-CMDS: sounds of a clinical manikin, listed in LS.csv (lung) and HS.csv (heart)."""

import os
from pathlib import Path

from ...base.errors import StethoError, UsageError
from ..dataset import Clip, Dataset
from ..request import Request
from ..search import AUDIO_SUFFIXES, files_under, named, warn_unmatched
from ..summary import note_left_out
from ..tables.reading import read_table
from ..text import column_name, read_text

CREDIT = "HLS-CMDS: Torabi et al., doi:10.1109/IEEEDATA.2025.3566012"

_DEPTH = 3
_COARSER = {
    "Normal": "normal",
    "Fine Crackles": "crackle",
    "Coarse Crackles": "crackle",
    "Wheezing": "wheeze",
    "Rhonchi": "wheeze",
    "Pleural Rub": None,
}


def read(root: Path, request: Request) -> Dataset | None:
    tables = named(files_under(root, {".csv"}, depth=2), "ls|hs")
    if len(tables := [table for table in tables if _organ(table)]) > 1:
        raise UsageError(f"{root}: holds lung and heart sounds; give {tables[0]} or {tables[1]}")
    return read_one(tables[0], request, root) if tables else None


def read_one(table: Path, request: Request, root: Path | None = None) -> Dataset | None:
    if not (organ := _organ(table)):
        return None
    name, kind = f"{organ} sound id", f"{organ} sound type"
    rows = read_table(table, (name, kind))
    listed = {row[name].lower() for row in rows}
    audio = _recordings(table, listed, request.audio or root)
    warn_unmatched(table, [row[name] for row in rows if row.required(name).lower() not in audio])
    unlisted = [path.name for stem, path in audio.items() if stem not in listed]
    note_left_out(len(unlisted), "recording", f"that {table.name} does not name")
    clips = [
        Clip(audio[row[name].lower()], " ".join(row.required(kind).split()).title())
        for row in rows
        if row[name].lower() in audio
    ]
    return Dataset("HLS-CMDS", clips, CREDIT, coarser=_COARSER if organ == "lung" else {})


def _recordings(table: Path, stems: set[str], home: Path | None) -> dict[str, Path]:
    """The two tables share names such as M_N_RUA, so each keeps to folders of its own name."""
    own, others = table.stem.lower(), {"ls", "hs", "mix"} - {table.stem.lower()}
    for folder in [home] if home else [table.parent, table.parent / ".."]:
        paths = files_under(Path(os.path.normpath(folder)), AUDIO_SUFFIXES, _DEPTH)
        inside = {
            p: {name.lower() for name in Path(os.path.relpath(p, folder)).parts} for p in paths
        }
        paths = [p for p in paths if own in inside[p]] or [
            p for p in paths if not others & inside[p]
        ]
        found = {path.stem.lower(): path for path in paths}
        if stems & found.keys():
            return found
    raise StethoError(f"{table}: found none of its recordings; --audio names their folder")


def _organ(table: Path) -> str | None:
    """None for someone's own manifest that happens to have the name."""
    organ = "lung" if table.stem.lower() == "ls" else "heart"
    return organ if f"{organ} sound " in column_name(read_text(table)) else None
