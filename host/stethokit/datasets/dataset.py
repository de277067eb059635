"""A list of labelled clips, and the way to their samples."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from stethokit_codegen.program import POOR_SIGNAL, SAMPLE_RATE

from ..audio import Samples, read_audio
from ..base.errors import StethoError, UsageError, unknown, warn
from .summary import counted, listed

STATES = ("S1", "systole", "S2", "diastole")  # of the heart's cycle
NORMAL = ("normal", "healthy", "absent", "none", "background", "n")  # classes with nothing wrong


@dataclass(frozen=True)
class Clip:
    """A recording, or the segment of it from `start` to `end` in seconds."""

    path: Path
    label: str
    patient: str | None = None
    start: float | None = None
    end: float | None = None
    recorder: str | None = None  # the device or the source that it came from
    side: str | None = field(default=None, compare=False)  # its split: train, validation or test
    site: str | None = field(default=None, compare=False)  # on the chest, as sites.py names it
    # Whether a model gave the label and no person has checked it. None if nothing says.
    model_labelled: bool | None = field(default=None, compare=False)
    channel: int | None = None  # from 1, if it is not of all the file's channels mixed
    origin: str | None = field(default=None, compare=False)  # what its file was cut from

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
    # What goes with a published data set: its usual coarser labels, its metric's key in
    # scoring/challenge_scores.py, and recordings that count in it but are not to be learnt from.
    coarser: Mapping[str, str | None] = field(default_factory=dict, repr=False)
    scoring: str | None = field(default=None, repr=False)
    extras: Sequence[Clip] = field(default=(), repr=False)
    # Timed sounds that are not clips to classify, such as S1 and S2.
    events: Sequence[Clip] = field(default=(), repr=False, compare=False)
    # Labels of whole recordings, where a data set labels their segments too.
    wholes: Sequence[Clip] = field(default=(), repr=False)
    notes: Sequence[str] = field(default=(), repr=False, compare=False)  # for the summary
    poor_signal: Sequence[Clip] = field(default=(), repr=False)  # left out, unless relabelled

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
        """A summary: a few lines on what was found, used and left out."""
        found = counted(len(self), "clip")
        if (recordings := len(by_file(self.clips))) != len(self):
            found += f" from {counted(recordings, 'recording')}"
        if patients := set(self.patients) - {None}:
            found += f" of {counted(len(patients), 'patient')}"
        lines = [f"{self.name}: {found}", f"classes: {_tally(self.labels)}"]
        if len(set(splits := [clip.side or "neither" for clip in self.clips])) > 1:
            lines.append(f"splits: {_tally(splits)}; all are used unless --split names one")
        if patients and (nameless := self.patients.count(None)):
            lines.append(f"no patient is named for {counted(nameless, 'clip')}")
        if unchecked := sum(bool(clip.model_labelled) for clip in self.clips):
            lines.append(
                f"model-labelled, and not checked by a person: {counted(unchecked, 'clip')}"
            )
        return "\n  ".join([*lines, *dict.fromkeys(self.notes)])

    def audio(self) -> list[Samples]:
        """Each clip's samples, all in memory: scikit-learn's `X`."""
        cuts: dict[int, Samples] = {}
        for path, indices in by_file(self.clips).items():
            channels = {self.clips[index].channel for index in indices}
            recordings = {channel: read_audio(path, channel=channel)[0] for channel in channels}
            for index in indices:
                try:
                    clip = self.clips[index]
                    cuts[index] = clip.cut(recordings[clip.channel]).copy()
                except StethoError as error:
                    raise StethoError(f"{self.clips[index]}: {error}") from None
        return [cuts[i] for i in range(len(self))]

    def relabel(self, mapping: Mapping[str, str | None]) -> "Dataset":
        """Renames labels, merges those given the same name, and drops those given None.

        Events keep their names.
        """
        if not mapping:
            return self
        if any(new and is_poor_signal(new) for new in mapping.values()):
            raise UsageError(
                f"no class can be named {POOR_SIGNAL}: a model says that in place of one"
            )
        if self.poor_signal and any(map(is_poor_signal, mapping)):
            restored = replace(self, clips=[*self.clips, *self.poor_signal], poor_signal=())
            return restored.relabel(mapping)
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
        """Without what is model-labelled, which is no ground truth."""
        marks = [*self.clips, *self.wholes, *self.events]
        if not (paths := {mark.path for mark in marks if mark.model_labelled}):
            return self
        advice = "once a person has checked NAME.txt, put an empty NAME.model-labelled beside it"
        clips, wholes = (
            [clip for clip in each if not clip.model_labelled] for each in (self.clips, self.wholes)
        )
        if not clips:
            raise StethoError(f"{self.name}: all its labels are model-labelled; {advice}")
        whose = f"the marks of {counted(len(paths), 'recording')} that are model-labelled"
        warn(f"{self.name}: left out {whose} and not checked; {advice}")
        events, notes = checked_events(self.events), [*self.notes, f"left out: {whose}"]
        return replace(self, clips=clips, wholes=wholes, events=events, notes=notes)

    def by_recording(self) -> "Dataset":
        """Where recordings have a class and only abnormal sounds are marked, the marks are events.

        A single murmur is too short to be judged alone, and nothing normal is as short.
        """
        segments = [clip for clip in self.clips if clip.is_part]
        wholes = [clip for clip in self.clips if not clip.is_part]
        classless = by_file(segments).keys() - by_file(wholes).keys()
        if not self.wholes or not segments or len(classless) >= len(wholes):
            return self
        classes, sounds = ({clip.label for clip in each} for each in (wholes, segments))
        if any(map(is_normal, sounds)) or (len(classes) == 1 and len(sounds - classes) > 1):
            return self
        notes = [
            f"the recordings are the clips, and their {counted(len(segments), 'mark')} are events"
        ]
        if classless:
            names = listed(sorted(path.name for path in classless), 5)
            notes.append(
                f"left out: {counted(len(classless), 'recording')} with marks but no class"
            )
            warn(f"{self.name}: {notes[-1]}: {names}")
        events = [*self.events, *segments]
        return replace(self, clips=wholes, wholes=(), events=events, notes=[*self.notes, *notes])

    def _coarse_names(self, names: Mapping[str, str | None]) -> dict[str, str | None]:
        """A coarse label follows its finer ones, if they are all given the same new name."""
        fates: dict[str, set[str | None]] = {}
        for label in set(self.labels):
            if coarse := self.coarser.get(label, label):
                fates.setdefault(coarse, set()).add(names.get(label, coarse))
        return {coarse: new.pop() for coarse, new in fates.items() if len(new) == 1}

    def for_model(self, labels: Collection[str], used: str = "scored") -> "Dataset":
        """In a model's labels: as it is, or else with its usual coarser ones."""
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
        events = Events(_in_case, dataset.events, spelt)
        return replace(dataset, wholes=_renamed(dataset.wholes, spellings), events=events)


def checked_events(events: Sequence[Clip]) -> list[Clip]:
    """A recording's heart states count only if none is model-labelled, and so do its other events.

    The few that a person has changed are no fair sample.
    """
    unchecked = {(event.path, event.label in STATES) for event in events if event.model_labelled}
    return [event for event in events if (event.path, event.label in STATES) not in unchecked]


def is_normal(label: str) -> bool:
    return label.casefold() in NORMAL


def is_poor_signal(label: str) -> bool:
    return label.casefold() == POOR_SIGNAL


def _renamed(clips: Iterable[Clip], names: Mapping[str, str | None]) -> list[Clip]:
    pairs = ((clip, names.get(clip.label, clip.label)) for clip in clips)
    return [replace(clip, label=label) for clip, label in pairs if label]


def _in_case(events: Sequence[Clip], spelt: Mapping[str, str]) -> list[Clip]:
    names = {name: spelt.get(name.casefold(), name) for name in {event.label for event in events}}
    return [e if names[e.label] == e.label else replace(e, label=names[e.label]) for e in events]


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
