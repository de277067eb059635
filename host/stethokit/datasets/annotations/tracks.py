"""Makes clips and events of the marks in label tracks, whichever tool wrote them."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from ...audio import extent
from ...base.errors import StethoError, warn
from ..dataset import Clip, Dataset, Events, by_file, is_normal, is_poor_signal
from ..request import Request
from ..search import parse_each, warn_unlabelled
from ..spelling import fold, respelt
from ..summary import counted, note, quietly, warn_left_out
from ..times import SLACK
from . import formats, states, tiers
from .pairing import Tracks
from .tiers import Tiers


def read(name: str, recordings: Sequence[Clip], tracks: Tracks, request: Request) -> Dataset:
    """recordings: with whatever is known of their patient, recorder, site and split."""
    parsed = parse_each(tracks, lambda track: _read(track, tracks[track], request))
    marks = _as_of(_once_each(tiers.chosen(parsed)), recordings)
    only = next(iter(parsed)).name if len(parsed) == 1 and None in tracks.values() else ""
    note(f"labels from {only or counted(len(parsed), 'label track')}")
    marked = {os.path.abspath(path) for path in by_file(marks)}
    marked |= {os.path.abspath(tracks[t] or t) for t in tracks if t not in parsed}
    warn_unlabelled(
        name, [c.path.name for c in recordings if os.path.abspath(c.path) not in marked]
    )
    dataset = _from_marks(name, marks, len(tracks) - len(parsed))
    return replace(dataset, events=Events(_joined, dataset.events, _states(recordings, tracks)))


def labels_in(tracks: Tracks, request: Request) -> dict[Path, set[str]]:
    """By recording, on any tier. This first look leaves all complaints to the reading."""
    found: dict[Path, set[str]] = {}
    for track, recording in tracks.items():
        with suppress(StethoError), quietly():
            for marks in formats.read(track, recording, request).values():
                for mark in marks:
                    if mark.label and not states.state_named(mark.label):
                        found.setdefault(mark.path, set()).add(fold(mark.label))
    return found


def marks_beside(tracks: Tracks) -> list[Clip]:
    """For recordings that have their labels from elsewhere, so that a bad track costs no clip."""
    parsed = {}
    for track, recording in tracks.items():
        try:
            parsed[track] = _read(track, recording, Request())
        except StethoError as error:
            warn(f"skipped the marks of {error}")
    try:
        return _once_each(mark for mark in tiers.chosen(parsed) if mark.label)
    except StethoError as error:
        warn(f"skipped all marks, because of {error}")
        return []


def events_of(
    name: str, clips: Sequence[Clip], marks: Sequence[Clip], tracks: Tracks, labelled_by: str
) -> Sequence[Clip]:
    """All that is timed beside clips that have their labels from elsewhere."""
    labels = {clip.path: fold(clip.label) for clip in clips}
    marks = _as_of((mark for mark in marks if mark.path in labels), clips)
    beats, others = _heart_states([mark for mark in marks if mark.is_part])
    others = [mark for mark in others if not is_poor_signal(mark.label)]
    classes = [mark for mark in marks if not mark.is_part and not mark.model_labelled]
    advice = "--column label= takes the labels from the tracks"
    if differing := [mark for mark in classes if fold(mark.label) != labels[mark.path]]:
        warn(
            f"{name}: labels are from {labelled_by}, but the tracks of "
            f"{counted(len(differing), 'recording')} give another class, such as "
            f"{differing[0].label!r} for {differing[0].path.name}; {advice}"
        )
    elif any(is_normal(mark.label) for mark in others):  # then they were meant as examples
        warn(
            f"{name}: labels are from {labelled_by}, so {counted(len(others), 'mark')} in label "
            f"tracks are events and not clips; {advice}"
        )
    if beats or others:
        note(f"events, which are not classes: {len(beats) + len(others):,}")
    return Events(_joined, [*beats, *others], _states(clips, tracks))


def _read(track: Path, recording: Path | None, request: Request) -> Tiers:
    """A mark that spans its recording is a label of the whole."""
    measure = cache(extent)

    def spans(mark: Clip) -> bool:
        if mark.end is None or (mark.start or 0) > SLACK or states.state_named(mark.label):
            return False
        known = measure(mark.path)
        return known is not None and abs(mark.end - known[0]) <= SLACK

    return {
        tier: [replace(mark, start=None, end=None) if spans(mark) else mark for mark in marks]
        for tier, marks in formats.read(track, recording, request).items()
    }


def _once_each(marks: Iterable[Clip]) -> list[Clip]:
    """Raven lists a selection for each view, and a track may have been saved in two formats."""
    return list(dict.fromkeys(marks))


def _from_marks(name: str, marks: Sequence[Clip], skipped: int) -> Dataset:
    """Heart states and points are events, and the rest are clips."""
    blank = [str(mark) for mark in marks if not mark.label]
    warn_left_out(name, blank, "mark", "without a label")
    refused = {mark.path for mark in marks if is_poor_signal(mark.label) and not mark.is_part}
    marks = [m for m in marks if m.label and not (m.path in refused and m.is_part)]
    events, others = _heart_states(marks)
    others = respelt(others, name)
    if points := [mark for mark in others if mark.start == mark.end and mark.is_part]:
        warn(
            f"{name}: kept {counted(len(points), 'point')} as events and not as clips, since a "
            f"clip needs a length; the first: {points[0].label} at {points[0].start:g} s in "
            f"{points[0].path.name}"
        )
    clips = [mark for mark in others if mark.start != mark.end or not mark.is_part]
    if events and not clips:
        raise StethoError(
            f"{name}: only heart sounds such as S1 are marked, and they are no classes; add a "
            "label that spans each recording, such as normal"
        )
    if events or points:
        note(f"events, which are not classes: {len(events) + len(points):,}")
    classless = [path.name for path in sorted(by_file(marks).keys() - by_file(clips).keys())]
    warn_left_out(name, classless, "recording", "with marks but no class")
    wholes = [clip for clip in clips if not clip.is_part] if any(c.is_part for c in clips) else []
    return Dataset(name, clips, skipped=skipped, events=[*events, *points], wholes=wholes or ())


def _states(recordings: Sequence[Clip], tracks: Tracks) -> Events:
    taken = {recording for track, recording in tracks.items() if track.suffix == ".tsv"}
    return states.beside(clip for clip in recordings if clip.path not in taken)


def _joined(first: Sequence[Clip], second: Sequence[Clip]) -> list[Clip]:
    return [*first, *second]


def _as_of(marks: Iterable[Clip], recordings: Iterable[Clip]) -> list[Clip]:
    """With what is known of their recording, where they do not say it themselves."""
    known: Mapping[Path, Clip] = {clip.path: clip for clip in recordings}
    return [
        replace(
            mark,
            patient=mark.patient or of.patient,
            recorder=mark.recorder or of.recorder,
            side=mark.side or of.side,
            site=mark.site or of.site,
        )
        for mark in marks
        for of in [known.get(mark.path, mark)]
    ]


def _heart_states(marks: Sequence[Clip]) -> tuple[list[Clip], list[Clip]]:
    """Those marks, and the others."""
    named = [(mark, states.state_named(mark.label)) for mark in marks]
    found = [replace(mark, label=state) for mark, state in named if state]
    return found, [mark for mark, state in named if not state]
