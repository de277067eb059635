"""Writes the report of an examination, with each site's sound inside it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from stethokit_codegen.program import SAMPLE_RATE

from ...audio import read_again
from ...base.errors import warn
from ...base.files import PathLike, write_atomically
from ...base.progress import track
from ...base.version import __version__
from ..playback import audible, sound_url
from .script import Script, style
from .sites import UNREADABLE, Site

_MOST_MINUTES = 60  # of sound inside a report: 77 MB, which a browser still opens
_LONGEST = 120  # seconds of one recording


def write_page(
    path: PathLike, model: Mapping[str, Any], patients: Mapping[str, Sequence[Site]]
) -> None:
    script, room, linked = Script(), 60.0 * _MOST_MINUTES, 0
    shown: dict[str, list[Site]] = {patient: [] for patient in patients}
    every = [(patient, site) for patient, sites in patients.items() for site in sites]
    for patient, site in track(every, "Drawing", len(every)):
        if site["reason"] == UNREADABLE:
            shown[patient].append(site)
            continue
        samples = read_again(site["file"])
        if (seconds := len(samples) / SAMPLE_RATE) <= min(room, _LONGEST):
            room, sound = room - seconds, sound_url(audible(samples))
        else:
            linked, sound = linked + 1, Path(site["file"]).absolute().as_uri()
        wave = script.call("outline", samples.tolist())
        shown[patient].append(site | {"sound": sound, "wave": wave})
    if linked:
        warn(
            f"{path} holds {_MOST_MINUTES} minutes of sound at most, and none longer than "
            f"{_LONGEST} s; it links to {linked:,} more, which play only on this computer"
        )
    sheets = [{"patient": patient, "sites": sites} for patient, sites in shown.items()]
    page = script.call("reportPage", model, sheets, {"style": style(), "version": __version__})
    write_atomically(path, page.encode(errors="replace"))  # a file's name may not be valid text
