"""A list of labelled clips, and the way to their samples."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from stethokit_codegen.program import SAMPLE_RATE

from ..audio import Samples, load_audio
from ..base.errors import StethoError, UsageError, unknown, warn
from .summary import counted, listed

STATES = ("S1", "systole", "S2", "diastole")  # of the heart's cycle


@dataclass(frozen=True)
class Clip:
    """A recording, or the part of it from `start` to `end` in seconds."""

    path: Path
    label: str
    patient: str | None = None
    start: float | None = None
    end: float | None = None
    recorder: str | None = None  # the device or the source that it came from
    side: str | None = field(default=None, compare=False)  # train, validation or test
    site: str | None = field(default=None, compare=False)  # on the chest, as sites.py names it
    model_labelled: bool = field(default=False, compare=False)  # and not checked by a person

    @property
    def is_part(self) -> bool:
        return self.start is not None or self.end is not None

    def __str__(self) -> str:
        if not self.is_part:
            return str(self.path)
        end = "its end" if self.end is None else f"{self.end:.10g} s"
        return f"{self.path} ({self.start or 0:.10g} s to {end})"

    def cut(self, recording: Samples) -> Samples:
        first = round((self.start or 0) * SAMPLE_RATE)
        if first and first >= len(recording):
            raise StethoError(
                f"starts after the recording ends at {len(recording) / SAMPLE_RATE:g} s"
            )
        return recording[first : None if self.end is None else round(self.end * SAMPLE_RATE)]


class Span(NamedTuple):
    """In seconds."""

    start: float
    end: float
    label: str


class Events(Sequence[Clip]):
    """The clips that `read(*arguments)` gives, which is called when they are first used."""

    def __init__(self, read: Callable[..., Iterable[Clip]] = tuple, *arguments: Any) -> None:
        self._read, self._arguments = read, arguments

    @cached_property
    def _clips(self) -> list[Clip]:
        return list(self._read(*self._arguments))

    def __len__(self) -> int:
        return len(self._clips)

    def __iter__(self) -> Iterator[Clip]:
        return iter(self._clips)

    def __getitem__(self, index: Any) -> Any:
        return self._clips[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._clips == list(other)


@dataclass(frozen=True)
class Dataset:
    name: str
    clips: Sequence[Clip] = field(repr=False)
    credit: str = ""  # who recorded and labelled a published data set
    skipped: int = 0  # annotation files that could not be read
    # What goes with a published data set: its customary coarser labels, its score's key in
    # learning/customary.py, and recordings that count in that score but are not to be learnt from.
    coarser: Mapping[str, str | None] = field(default_factory=dict, repr=False)
    scoring: str | None = field(default=None, repr=False)
    extras: Sequence[Clip] = field(default=(), repr=False)
    # Timed sounds that are not clips to classify, such as S1 and S2.
    events: Sequence[Clip] = field(default=(), repr=False, compare=False)
    # Labels of whole recordings, where a data set labels their parts too.
    wholes: Sequence[Clip] = field(default=(), repr=False)
    notes: Sequence[str] = field(default=(), repr=False, compare=False)  # for the account

    def __post_init__(self) -> None:
        if not self.clips:
            raise StethoError(f"{self.name}: has no labelled clips")

    def __len__(self) -> int:
        return len(self.clips)

    @property
    def labels(self) -> list[str]:
        """One for each clip: scikit-learn's `y`."""
        return [clip.label for clip in self.clips]

    @property
    def patients(self) -> list[str | None]:
        """One for each clip: scikit-learn's `groups`."""
        return [clip.patient for clip in self.clips]

    @property
    def account(self) -> str:
        """A few lines on what was found, used and left out."""
        found = counted(len(self), "clip")
        if (recordings := len(by_file(self.clips))) != len(self):
            found += f" from {counted(recordings, 'recording')}"
        if patients := set(self.patients) - {None}:
            found += f" of {counted(len(patients), 'patient')}"
        lines = [f"{self.name}: {found}", f"classes: {_tally(self.labels)}"]
        if len(set(sides := [clip.side or "neither" for clip in self.clips])) > 1:
            lines.append(f"sides: {_tally(sides)}; all are used unless --split names one")
        if patients and (nameless := self.patients.count(None)):
            lines.append(f"no patient is named for {counted(nameless, 'clip')}")
        return "\n  ".join([*lines, *dict.fromkeys(self.notes)])

    def audio(self) -> list[Samples]:
        """Each clip's samples, all in memory: scikit-learn's `X`."""
        cuts: dict[int, Samples] = {}
        for path, indices in by_file(self.clips).items():
            recording = load_audio(path)
            for index in indices:
                try:
                    cuts[index] = self.clips[index].cut(recording).copy()
                except StethoError as error:
                    raise StethoError(f"{self.clips[index]}: {error}") from None
        return [cuts[i] for i in range(len(self))]

    def relabel(self, mapping: Mapping[str, str | None]) -> "Dataset":
        """Renames labels, merges those given the same name, and drops those given None.

        Events keep their names.
        """
        if not mapping:
            return self
        known = sorted(set(self.labels))
        of_wholes = {clip.label for clip in self.wholes}
        names: dict[str, str | None] = {}
        for old, new in mapping.items():
            alike = [old] if old in known else [k for k in known if k.casefold() == old.casefold()]
            # A part of a published data set may lack one of its labels.
            if not alike and old not in self.coarser and old not in of_wholes:
                raise unknown("label", old, known)
            names |= dict.fromkeys(alike, new)
        if not (clips := _renamed(self.clips, names)):
            raise UsageError(f"{self.name}: relabelling drops every clip")
        dropped = len(self) - len(clips)
        note = [f"left out: {counted(dropped, 'clip')} by relabelling"] if dropped else []
        return replace(
            self,
            clips=clips,
            extras=_renamed(self.extras, names),
            wholes=_renamed(self.wholes, self._coarse_names(names) | dict(mapping) | names),
            notes=[*self.notes, *note],
        )

    def checked(self) -> "Dataset":
        """Without what is model-labelled, which is no ground truth.

        A recording's heart states go together, and so do its other events: those that a person
        has changed are no fair sample.
        """
        marks = [*self.clips, *self.wholes, *self.events]
        if not (paths := {mark.path for mark in marks if mark.model_labelled}):
            return self
        advice = "once a person has checked a track, delete the .model-labelled file beside it"
        clips, wholes = (
            [clip for clip in each if not clip.model_labelled] for each in (self.clips, self.wholes)
        )
        if not clips:
            raise StethoError(f"{self.name}: all its labels are model-labelled; {advice}")
        unsure = {(e.path, e.label in STATES) for e in self.events if e.model_labelled}
        events = [e for e in self.events if (e.path, e.label in STATES) not in unsure]
        whose = f"the model-labelled marks of {counted(len(paths), 'recording')}"
        warn(f"{self.name}: left out {whose}; {advice}")
        return replace(self, clips=clips, wholes=wholes, events=events)

    def _coarse_names(self, names: Mapping[str, str | None]) -> dict[str, str | None]:
        """A coarse label follows its finer ones, if they are all given the same new name."""
        fates: dict[str, set[str | None]] = {}
        for label in set(self.labels):
            if coarse := self.coarser.get(label, label):
                fates.setdefault(coarse, set()).add(names.get(label, coarse))
        return {coarse: new.pop() for coarse, new in fates.items() if len(new) == 1}

    def for_model(self, labels: Collection[str], used: str = "scored") -> "Dataset":
        """In a model's labels: as it is, or else with its customary coarser ones."""
        foreign = sorted(set(self.labels) - set(labels))
        spelt = {label.casefold(): label for label in labels}
        mapping: dict[str, str | None] = {}
        for label in foreign:
            coarse = self.coarser.get(label, label)
            if same := spelt.get(label.casefold()) or spelt.get((coarse or "").casefold()):
                mapping[label] = same
            elif coarse is None:
                mapping[label] = None
        if lacking := [label for label in foreign if label not in mapping]:
            raise StethoError(
                f"{self.name} has labels that the model does not know: {', '.join(lacking)}; "
                f"it knows {', '.join(labels)}; --relabel renames or drops them"
            )
        if mapping:
            changes = (f"{k} as {v}" if v else f"{k} left out" for k, v in mapping.items())
            warn(f"{self.name}: {used} in the model's labels: {', '.join(changes)}")
        dataset = self.relabel(mapping)
        spellings = {c.label: spelt.get(c.label.casefold(), c.label) for c in dataset.wholes}
        return replace(dataset, wholes=_renamed(dataset.wholes, spellings))


def _renamed(clips: Iterable[Clip], names: Mapping[str, str | None]) -> list[Clip]:
    pairs = ((clip, names.get(clip.label, clip.label)) for clip in clips)
    return [replace(clip, label=label) for clip, label in pairs if label]


def _tally(values: Iterable[str]) -> str:
    return listed([f"{value} {count:,}" for value, count in sorted(Counter(values).items())], 12)


def by_file(clips: Iterable[Clip]) -> dict[Path, list[int]]:
    """The positions of each file's clips."""
    files: dict[Path, list[int]] = {}
    for index, clip in enumerate(clips):
        files.setdefault(clip.path, []).append(index)
    return files


def spans_by_file(clips: Iterable[Clip]) -> dict[Path, list[Span]]:
    spans: dict[Path, list[Span]] = defaultdict(list)
    for clip in clips:
        end = float("inf") if clip.end is None else clip.end
        spans[clip.path].append(Span(clip.start or 0.0, end, clip.label))
    return spans
