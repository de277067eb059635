"""What each column of a table is for: as the user says, or as its heading makes plain."""

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from ...base.errors import StethoError, UsageError, unknown, warn
from ..splits import split_named
from ..summary import listed, note
from ..text import column_name
from .reading import Table

Named = Mapping[str, Sequence[str]]

_WHO = "patient subject participant person pt subj child speaker"
# Without spaces, signs or letter case, and in order of preference.
_HEADINGS = {
    "file": """file path filename filepath fname relativepath relpath audiofile audiofilename
        audiopath audiofilepath wavfile wavpath wavname soundfile slicefilename beginfile beginpath
        audio wav recording recordingname recordingid record recordname recordid fileid clip sound
        name id""",
    "label": "label class labels classname classlabel labelname annotation",
    "patient": " ".join(
        who + what
        for who in _WHO.split()
        for what in ("", "id", "no", "nr", "num", "number", "code")
    )
    + " pid",
    "recorder": "recorder source device stethoscope equipment recordingdevice recordingequipment",
    "site": """site location auscultationsite auscultationlocation recordingsite recordinglocation
        chestlocation""",
    "split": "split subset partition set side category dataset usage",
    "start": """start starttime begintime timestart tstart tbegin onsettime segmentstart eventstart
        begin onset from offset tmin""",
    "end": """end endtime stoptime timeend tend tstop offsettime segmentend eventend stop offset to
        tmax""",
    "duration": "duration dur length",
}
# One of these is the label only if it has no rival.
_MAYBE_LABELS = "category diagnosis soundtype type target tag condition finding event species"
_ONLY_IN_PAIRS = ("onset", "offset", "from", "to")
_UNITS = {
    "s": ("", "s", "sec", "secs", "seconds", "inseconds", "ssmsec", "hhmmssms"),
    "ms": ("ms", "msec", "millis", "milliseconds", "inms"),
    "samples": ("sample", "samples", "insamples"),
}
TIMES = ("start", "end", "duration")
_HINTS = {  # words in a heading that may mean a role
    "patient": r"patient|subject|participant|person|individual|volunteer|\b(case|user|mrn)\b",
    "start": r"\b(start|begin|onset|from|t0)",
    "end": r"\b(end|stop|offset|finish|until|t1)",
    "recorder": r"recorder|device|stethoscope|microphone",
}
_ABOUT_A_PERSON = r"\b(age|sex|gender|weight|height|bmi|date|position|posture|notes?|history)\b"

ROLES = (*_HEADINGS, *(f"{time}_{unit}" for time in TIMES for unit in ("ms", "samples")))


class Time(NamedTuple):
    column: str
    unit: str  # s, ms or samples
    guessed: bool  # from another heading than the role's own name


@dataclass
class Columns:
    """Each by its `column_name`, and empty if the table has none."""

    files: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)  # several: one for each class
    patient: str = ""
    recorder: str = ""
    site: str = ""
    split: str = ""
    times: dict[str, Time] = field(default_factory=dict)  # by role
    refused: list[str] = field(default_factory=list)  # headings that have had their warning

    def used(self) -> set[str]:
        times = (time.column for time in self.times.values())
        return {
            *self.files,
            *self.labels,
            self.patient,
            self.recorder,
            self.site,
            self.split,
            *times,
        }


def checked(columns: Mapping[str, str | int | Iterable[str | int] | None]) -> dict[str, list[str]]:
    """What the user has given, as a list of headings for each role."""
    named = {}
    for role, given in columns.items():
        if role not in ROLES:
            raise unknown("column role", role, ROLES)
        several = [given] if isinstance(given, str | int) else given or []
        named[role] = [name for name in (str(each).strip() for each in several) if name]
    return named


def key(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


def is_role(heading: str, role: str) -> bool:
    return key(heading) in _HEADINGS[role].split()


def may_be_label(heading: str) -> bool:
    return key(heading) in _MAYBE_LABELS.split()


def detail(details: Mapping[str, object], role: str, named: Named) -> str | None:
    """The value for a role, among those that a tool has stored by name."""
    asked = list(map(key, named[role])) if role in named else _HEADINGS[role].split()
    values = {key(name): value for name, value in details.items()}
    return next((str(values[name]) for name in asked if values.get(name)), None)


def by_number(named: Named) -> bool:
    """Whether columns are given by their place, for a table without a header."""
    names = [part for names in named.values() for name in names for part in name.split(",")]
    return bool(names) and all(name.strip().isdecimal() for name in names)


def absent(header: Sequence[str], named: Named) -> list[str]:
    """The named columns that a line lacks."""
    keys = set(map(key, header))
    return [
        name for names in named.values() for name in _apart(names, header) if key(name) not in keys
    ]


def has(header: Sequence[str], named: Named, *roles: str) -> bool:
    """Whether a line could be the header of a table with these roles."""
    found = _assign(header, named)
    present = {"file": found.files, "label": found.labels or _label_rivals(header, found)}
    present |= {
        "patient": [found.patient] * bool(found.patient),
        "site": [found.site] * bool(found.site),
    }
    return not absent(header, named) and all(present.get(r) or r in found.times for r in roles)


def resolve(table: Table, named: Named) -> Columns:
    header = list(table.headings.values())
    columns = _assign(header, named)
    if "split" not in named:  # "side" may as well be left or right
        splits = (name for name in _matching(header, "split") if name not in columns.used())
        columns.split = next((name for name in splits if _names_splits(table.cells(name))), "")
    if not columns.labels and "label" not in named:
        columns.labels = _label_rivals(header, columns)
        if len(columns.labels) > 1:
            rivals = [table.headings[name] for name in columns.labels]
            raise StethoError(
                f"{table.path}: the label could be {' or '.join(rivals)}; say which, as in "
                f'--column "label={rivals[0]}"'
            )
    return columns


def report(table: Table, columns: Columns, named: Named) -> None:
    """Notes which columns were used, and warns of one that may have been meant for a role."""
    unused = {name: text for name, text in table.headings.items() if name not in columns.used()}
    filled = {"patient": columns.patient, "recorder": columns.recorder, **columns.times}
    for role in _HINTS:
        if filled.get(role) or role in named:
            continue
        candidates = (
            t for name, t in unused.items() if table.cells(name) and t not in columns.refused
        )
        if near := [text for text in candidates if _is_near(text, role)]:
            warn(
                f"{table.path}: did not use the column {' or '.join(map(repr, near))}; if it is "
                f'the {role}, say --column "{role}={near[0]}", and if not, --column {role}='
            )
    roles = {"file": columns.files, "label": columns.labels, "split": [columns.split]}
    roles |= {"patient": [columns.patient], "recorder": [columns.recorder], "site": [columns.site]}
    roles |= {role: [time.column] for role, time in columns.times.items()}
    if taken := [
        f"{role} from {', '.join(table.headings[name] for name in names)}"
        for role, names in roles.items()
        if any(names) and names != [role]
    ]:
        note(f"columns: {'; '.join(taken)}")
    if unused:
        note(f"columns not used: {listed(list(unused.values()), 8)}")


def _apart(names: Iterable[str], header: Sequence[str]) -> list[str]:
    """Commas part the names, except in one that is a heading as it stands."""
    whole = set(map(column_name, header))
    parts = ([name] if column_name(name) in whole else name.split(",") for name in names)
    return [part.strip() for each in parts for part in each if part.strip()]


def _assign(header: Sequence[str], named: Named) -> Columns:
    by_key = {key(heading): column_name(heading) for heading in reversed(header)}
    exact = set(map(column_name, header))
    given = {
        role: [
            column_name(name) if column_name(name) in exact else by_key.get(key(name), "")
            for name in _apart(names, header)
        ]
        for role, names in named.items()
    }
    for role, names in given.items():
        if len(names) > 1 and all(names) and role not in ("file", "label"):
            raise UsageError(f"the {role} can come from only one column")
    taken = {name for names in given.values() for name in names}
    free = [heading for heading in header if column_name(heading) not in taken]

    def chosen(role: str) -> list[str]:
        return given[role] if role in given else _matching(free, role)[:1]

    patient, recorder, site = ("".join(chosen(role)) for role in ("patient", "recorder", "site"))
    columns = Columns(chosen("file"), chosen("label"), patient, recorder, site)
    columns.split, columns.times = "".join(given.get("split", ())), _times(free, given)
    return columns


def _matching(header: Sequence[str], role: str) -> list[str]:
    """The best first."""
    names = {key(heading): column_name(heading) for heading in reversed(header)}
    return [names[known] for known in _HEADINGS[role].split() if known in names]


def _times(header: Sequence[str], given: Named) -> dict[str, Time]:
    names = {key(heading): column_name(heading) for heading in header}
    times: dict[str, Time] = {}
    vague = set()
    for role in TIMES:
        if said := [each for each in given if each.partition("_")[0] == role]:
            for column in given[said[0]][:1]:
                times[role] = Time(column, said[0].partition("_")[2] or _unit(column), False)
            continue
        known = _time_headings(role)
        if fits := known.keys() & names.keys():
            best = min(fits, key=known.__getitem__)
            _, plain, unit = known[best]
            times[role] = Time(names.pop(best), unit, best != role)
            vague |= {role} if plain in _ONLY_IN_PAIRS else set()
    if "start" not in times or "end" in times:  # then it is most likely the whole recording's
        times.pop("duration", None)
    return {} if len(times) == 1 and vague & times.keys() else times


@cache
def _time_headings(role: str) -> dict[str, tuple[int, str, str]]:
    """For each, with or without a unit: its rank, itself without the unit, and the unit."""
    every = ((h, u, e) for h in _HEADINGS[role].split() for u, ends in _UNITS.items() for e in ends)
    return {plain + end: (rank, plain, unit) for rank, (plain, unit, end) in enumerate(every)}


def _unit(column: str) -> str:
    last = re.findall(r"[a-z]+", re.sub(r"ss\.ms(ec)?", "s", column))[-1:] or [""]  # ELAN's
    return next((unit for unit, ends in _UNITS.items() if last[0] in ends), "s")


def _label_rivals(header: Sequence[str], columns: Columns) -> list[str]:
    free = [name for name in map(column_name, header) if name and name not in columns.used()]
    return list(filter(may_be_label, free))


def _names_splits(cells: Sequence[str]) -> bool:
    return 2 * sum(bool(split_named(cell)) for cell in cells) > len(cells)


def _is_near(heading: str, role: str) -> bool:
    words = column_name(re.sub(r"(?<=[a-z])(?=[A-Z])|[.-]", " ", heading))
    if re.search(_ABOUT_A_PERSON, words):
        return False
    known = [name for name in _HEADINGS[role].split() if len(name) > 4 and name != "offset"]
    mistyped = difflib.get_close_matches(key(heading), known, 1, 0.8)
    return bool(re.search(_HINTS[role], words) or (mistyped and not is_role(heading, "file")))
