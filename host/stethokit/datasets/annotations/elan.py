"""ELAN's own .eaf files, and the tab-delimited text without a header that it exports."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree import ElementTree

from ...base.errors import StethoError
from ...base.files import read_bytes
from ..dataset import Clip
from ..locating import locate
from ..request import Request
from ..spelling import is_chest_class
from ..summary import caution
from ..text import LIMIT, head, parse_seconds, read_text
from .tiers import Tiers, mark

_TIME = r"\d[\d.,:]*"
# Tier, participant if wanted, times, value, and the file if several were exported together.
_LINE = re.compile(rf"(?!{_TIME}\t)([^\t]+)\t(?:[^\t]*\t)??((?:{_TIME}\t){{2,}})([^\t]*)(\t.*)?")


def recognises(head: str) -> bool:
    lines = [line for line in head.splitlines()[:20] if _is_annotation(line)]
    return _is_eaf(head) or (bool(lines) and all(map(_LINE.fullmatch, lines[:-1] or lines)))


def names_recordings(head: str) -> bool:
    return not _is_eaf(head) and ".eaf" in head.partition("\t")[2]


def read(track: Path, recording: Path, request: Request) -> Tiers:
    tiers: dict[str, list[Clip]] = {}
    try:
        rows = list(_from_eaf(track) if _is_eaf(head(track)) else _from_text(track))
        files = locate(track, list({row[0] for row in rows} - {""}), request.audio)
        for file, tier, start, end, value in rows:
            label = value.strip() or (tier if is_chest_class(tier) else "")  # a tier for each sound
            tiers.setdefault(tier, []).append(mark(files.get(file, recording), label, start, end))
    except (ElementTree.ParseError, ValueError, LookupError, OverflowError) as error:
        raise StethoError(f"{track}: cannot be read as ELAN's annotations: {error}") from None
    return tiers


def _is_eaf(head: str) -> bool:
    return "<ANNOTATION_DOCUMENT" in head


def _is_annotation(line: str) -> bool:
    """The lines above them name the media."""
    return bool(line.strip()) and not line.lstrip('"').startswith("#")


def _from_eaf(track: Path) -> Iterator[tuple[str, str, float, float, str]]:
    document = ElementTree.fromstring(read_bytes(track, LIMIT))
    sounds = document.iterfind("HEADER/MEDIA_DESCRIPTOR")
    origins = (m.get("TIME_ORIGIN", 0) for m in sounds if "audio" in m.get("MIME_TYPE", ""))
    origin = int(next(origins, 0))  # in the recording, of the annotations' time 0
    slots = {
        slot.get("TIME_SLOT_ID"): (origin + int(slot.attrib["TIME_VALUE"])) / 1000
        for slot in document.iterfind("TIME_ORDER/TIME_SLOT[@TIME_VALUE]")
    }
    by_id = {each.get("ANNOTATION_ID"): each for each in document.iterfind("TIER/ANNOTATION/*")}
    tiers = document.findall("TIER")
    for tier in tiers:
        for annotation in tier.iterfind("ANNOTATION/*"):
            timed = annotation
            for _ in tiers[:20]:  # one on a dependent tier has the times of its parent
                timed = by_id.get(timed.get("ANNOTATION_REF", ""), timed)
            start, end = (slots.get(timed.get(f"TIME_SLOT_REF{number}")) for number in (1, 2))
            if start is None or end is None:
                caution(f"{track}: left out annotations without times on {tier.get('TIER_ID')!r}")
            else:
                value = annotation.findtext("ANNOTATION_VALUE", "")
                yield "", tier.attrib["TIER_ID"], start, end, value


def _from_text(track: Path) -> Iterator[tuple[str, str, float, float, str]]:
    for number, line in enumerate(read_text(track).splitlines(), 1):
        if not _is_annotation(line):
            continue
        if not (match := _LINE.fullmatch(line)) or not (times := _times(match[2].split())):
            raise ValueError(f"line {number} should have a tier, a begin and an end, and a value")
        tier, _, value, rest = match.groups("")
        file = next((cell for cell in rest.split("\t") if cell.endswith(".eaf")), "")
        yield file, tier, *times, value


def _times(cells: Sequence[str]) -> tuple[float, float] | None:
    """Begin and end. Each is given in every form that was ticked, and the plainest is taken."""
    for form, per_second in ((r"\d+:\d+:\d+[.,]\d+", 1), (r"\d+[.,]\d+", 1), (r"\d+", 1000)):
        same = [parse_seconds(cell) for cell in cells if re.fullmatch(form, cell)]
        if len(same) > 1 and same[0] is not None and same[1] is not None:
            return same[0] / per_second, same[1] / per_second
    return None
