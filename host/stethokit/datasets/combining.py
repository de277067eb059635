"""Several data sets as one."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from .dataset import Clip, Dataset, Events
from .summary import counted

# An ID such as 7, p12 or subject_03 means someone else in every study.
_SERIAL = re.compile(r"([a-z]{0,2}|pat|patient|sub|subj|subject|participant|case)[\W_]*\d{0,6}")


@dataclass(frozen=True)
class _Member:
    """A data set, and what its clips are called in the whole."""

    dataset: Dataset
    name: str
    patients: Mapping[str, str]
    labels: Mapping[str, str]

    def adopt(self, clips: Iterable[Clip]) -> Iterator[Clip]:
        for clip in clips:
            yield replace(
                clip,
                label=self.labels.get(clip.label, clip.label),
                patient=clip.patient and self.patients.get(clip.patient, clip.patient),
                recorder=clip.recorder or self.name,
            )


def combine(datasets: Sequence[Dataset]) -> Dataset:
    if len(datasets) == 1:
        return datasets[0]
    names, labels = _distinct_names(datasets), _common_spellings(datasets)
    members = [
        _Member(dataset, name, _patients_apart(dataset, name, datasets[:number]), labels)
        for number, (dataset, name) in enumerate(zip(datasets, names, strict=True))
    ]
    clips = _gather(members, lambda dataset: dataset.clips)
    notes = [f"{member.name}: {note}" for member in members for note in member.dataset.notes]
    notes += [
        f"{member.name}: took {counted(len(member.patients), 'patient')} for other people than "
        "those with the same IDs in an earlier data set"
        for member in members
        if member.patients
    ]
    notes += [f"took the label {old!r} to be {new!r}" for old, new in labels.items()]
    if repeats := sum(map(len, datasets)) - len(clips):
        notes.append(f"left out: {counted(repeats, 'clip')} that an earlier data set has too")
    scorings = {dataset.scoring for dataset in datasets}
    return Dataset(
        " + ".join(names),
        clips,
        "; ".join(dict.fromkeys(dataset.credit for dataset in datasets if dataset.credit)),
        sum(dataset.skipped for dataset in datasets),
        {fine: coarse for each in reversed(datasets) for fine, coarse in each.coarser.items()},
        scorings.pop() if len(scorings) == 1 else None,
        _gather(members, lambda dataset: dataset.extras),
        Events(_events, members),
        _gather(members, lambda dataset: dataset.wholes),
        notes,
        _gather(members, lambda dataset: dataset.poor_signal),
    )


def _events(members: Sequence[_Member]) -> list[Clip]:
    return _gather(
        [replace(member, labels={}) for member in members], lambda dataset: dataset.events
    )


def _gather(members: Sequence[_Member], pick: Callable[[Dataset], Sequence[Clip]]) -> list[Clip]:
    """Without those that an earlier member has given."""
    clips: list[Clip] = []
    seen: set[object] = set()
    for member in members:
        own = list(member.adopt(pick(member.dataset)))
        files = {path: os.path.abspath(path) for path in {clip.path for clip in own}}
        keys = [(files[clip.path], clip.start, clip.end, clip.label, clip.channel) for clip in own]
        clips += [clip for clip, key in zip(own, keys, strict=True) if key not in seen]
        seen.update(keys)
    return clips


def _distinct_names(datasets: Sequence[Dataset]) -> list[str]:
    uses: Counter[str] = Counter()
    names = []
    for dataset in datasets:
        uses[dataset.name] += 1
        names.append(dataset.name + (f" ({uses[dataset.name]})" if uses[dataset.name] > 1 else ""))
    return names


def _common_spellings(datasets: Sequence[Dataset]) -> dict[str, str]:
    """Labels that differ only in letter case become the one in lower case, or else the first."""
    labels = dict.fromkeys(label for dataset in datasets for label in dataset.labels)
    first: dict[str, str] = {}
    for label in sorted(labels, key=lambda label: not label.islower()):
        first.setdefault(label.casefold(), label)
    return {label: first[label.casefold()] for label in labels if first[label.casefold()] != label}


def _patients_apart(dataset: Dataset, name: str, earlier: Sequence[Dataset]) -> dict[str, str]:
    """New IDs for those whose serial number an earlier data set has given to someone else.

    Other IDs stay as they are, so that a model still knows whom it was trained on.
    """
    own, taken, same = _recordings(dataset), set[str](), set[str]()
    for other in earlier:
        theirs = _recordings(other)
        shared = own.keys() & theirs.keys()
        one_study = bool(dataset.credit) and dataset.credit == other.credit
        taken |= shared
        same |= {patient for patient in shared if one_study or own[patient] & theirs[patient]}
    return {p: f"{name}/{p}" for p in sorted(taken - same) if _SERIAL.fullmatch(p.lower())}


def _recordings(dataset: Dataset) -> dict[str, set[str]]:
    """Of each patient."""
    found: dict[str, set[str]] = {}
    for clip in (*dataset.clips, *dataset.extras, *dataset.wholes):
        if clip.patient:
            found.setdefault(clip.patient, set()).add(os.path.abspath(clip.path))
    return found
