"""CirCor DigiScope: recordings named PATIENT_LOCATION, and a table or a text file per patient."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from ...base.errors import StethoError
from ...base.files import PathLike
from ..annotations import states
from ..dataset import Clip, Dataset
from ..request import Request
from ..search import audio_by_stem, files_under, named, parse_each, warn_unlabelled, warn_unmatched
from ..spelling import is_missing
from ..summary import note_left_out
from ..tables.reading import read_table
from ..text import Row, column_name, read_text, whole
from . import recording
from .recording import heart_states, whole_clips

CREDIT = "CirCor DigiScope: Oliveira et al., IEEE JBHI 26(6):2524, 2022 (ODC-By 1.0)"

_STEM = r"\d+_(av|pv|tv|mv|phc)(_\d+)?"
_STATUSES = {name: name for name in ("present", "absent", "unknown")}


@dataclass(frozen=True, kw_only=True)
class Recording(recording.Recording):
    """Its patient is the same for both visits of a child who came twice."""

    visit: str  # the data set's own Patient ID
    status: str  # of the murmur at this visit: present, absent or unknown
    heard: bool  # whether the murmur is heard in this recording
    details: Row  # all that is said of the visit, as in details["systolic murmur timing"]


def read(root: Path, request: Request) -> Dataset | None:
    found, skipped = _recordings(root, request.audio)
    if not found:
        return None
    extras = [r.clip("murmur") for r in found if r.status == "present" and not r.heard]
    note_left_out(len(extras), "recording", "of patients whose murmur is heard elsewhere")
    note_left_out(sum(r.status == "unknown" for r in found), "recording", "marked Unknown")
    clips, events = whole_clips(found), heart_states(found)
    return Dataset("CirCor", clips, CREDIT, skipped, scoring="circor", extras=extras, events=events)


def recordings(root: PathLike) -> list[Recording]:
    """Every recording of every patient, whatever is heard in it."""
    return _recordings(Path(root))[0]


def _recordings(root: Path, home: Path | None = None) -> tuple[list[Recording], int]:
    audio = list(audio_by_stem(home or root).values())
    visits, skipped = _visits(root) if named(audio, _STEM) else ({}, 0)
    if not visits:
        return [], 0
    found = [_recording(path, visits[visit_of(path)]) for path in audio if visit_of(path) in visits]
    present = {(recording.visit, recording.site) for recording in found}
    expected = [(visit, at) for visit, row in visits.items() for at in _locations(row["locations"])]
    warn_unmatched(root, ["_".join(pair) for pair in expected if pair not in present])
    warn_unlabelled(root, [path.name for path in audio if visit_of(path) not in visits])
    return found, skipped


def identify(path: Path) -> Clip | None:
    """An unlabelled clip, if the name is one of this data set's. Its patient is the visit."""
    if not re.fullmatch(_STEM, path.stem, re.IGNORECASE) or len(visit_of(path)) not in (4, 5):
        return None
    return Clip(path, "", visit_of(path), site=path.stem.split("_")[1].upper())


def visit_of(recording: Path) -> str:
    return recording.stem.partition("_")[0]


def s1_onsets(path: PathLike) -> list[float]:
    """When each annotated first heart sound starts, in seconds, from a recording's .tsv.

    Parts of a recording are not annotated, so two onsets may be more than a beat apart.
    """
    return [start for start, _, state in states.read_states(Path(path)) if state == "S1"]


def _visits(root: Path) -> tuple[dict[str, Row], int]:
    """By Patient ID, and how many are unreadable. The table or the text files are enough."""
    files = files_under(root, {".txt", ".csv"})
    visits: dict[str, Row] = {}
    for table in named((path for path in files if path.suffix.lower() == ".csv"), r"[a-z]+_data"):
        columns = ("patient id", "murmur", "murmur locations")
        for row in read_table(table, columns, {"recording locations:": "locations"}):
            visits[whole(row.required("patient id"))] = row
    texts = named((path for path in files if path.suffix.lower() == ".txt"), r"\d+")
    texts = [path for path in texts if path.stem not in visits]
    parsed = parse_each(texts, _patient_file)
    return visits | {path.stem: row for path, row in parsed.items()}, len(texts) - len(parsed)


def _patient_file(path: Path) -> Row:
    """A line for each recording, then `#Name: value` lines."""
    cells, locations, murmur_line = {}, [], 0
    for number, line in enumerate(read_text(path).splitlines(), 1):
        if match := re.match(r"\s*#([^:]*):(.*)", line):
            cells[name := column_name(match[1])] = match[2].strip()
            murmur_line = number if name == "murmur" else murmur_line
        elif match := re.match(r"\s*(av|pv|tv|mv|phc)\s", line, re.IGNORECASE):
            locations.append(match[1])
    if not murmur_line:
        raise StethoError(f"{path}: has no '#Murmur:' line")
    return Row(path, murmur_line, {**cells, "locations": "+".join(locations)})


def _locations(cell: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"\b(?:AV|PV|TV|MV|PHC)\b", cell.upper())))


def _recording(path: Path, row: Row) -> Recording:
    visit, site = visit_of(path), next(iter(_locations(path.stem.replace("_", " "))), None)
    status, heard_at = row.choice("murmur", _STATUSES), _locations(row["murmur locations"])
    if status == "present" and not heard_at:
        raise row.error("a murmur is present, but its locations are not given")
    other = whole(row["additional id"])
    patient = min(visit, other) if other.isdecimal() else visit
    everywhere = set(_locations(row["locations"])) <= set(heard_at)
    heard = status == "present" and (site in heard_at if site else everywhere)
    return Recording(
        path=path,
        patient=patient,
        recorder="CirCor",
        site=site,
        label="murmur" if heard else "normal" if status == "absent" else None,
        states_file=states.file_beside(path),
        visit=visit,
        status=status,
        heard=heard,
        details=replace(row, cells={k: v for k, v in row.cells.items() if not is_missing(v)}),
    )
