"""Makes clips and events of the marks in label tracks."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ...audio import extent
from ...base.errors import StethoError, warn
from ..dataset import Clip, Dataset, Events, by_file
from ..request import Request
from ..search import files_under, parse_each, warn_unlabelled
from ..spelling import respelt
from ..summary import counted, note, warn_left_out
from ..times import SLACK
from . import states
from .track_files import SUFFIXES, find, read_marks


def read_all(tracks: Mapping[Path, Path], request: Request) -> tuple[list[Clip], int]:
    """Every mark, and how many tracks cannot be read."""
    parsed = parse_each(tracks, lambda track: read_marks(track, tracks[track], request))
    return [mark for marks in parsed.values() for mark in marks], len(tracks) - len(parsed)


def read(
    name: str, recordings: Sequence[Clip], tracks: Mapping[Path, Path], request: Request
) -> Dataset:
    """recordings: with whatever is known of their patient, recorder and side."""
    marks, skipped = read_all(tracks, request)
    note(f"labels from {counted(len(tracks) - skipped, 'label track')}")
    tracked = {*tracks.values(), *(mark.path for mark in marks)}
    warn_unlabelled(name, [clip.path.name for clip in recordings if clip.path not in tracked])
    dataset = from_marks(name, _as_of(marks, recordings), skipped)
    events = Events(_joined, dataset.events, _states(recordings, tracks))
    return replace(dataset, events=events)


def from_marks(name: str, marks: Sequence[Clip], skipped: int = 0) -> Dataset:
    """Heart states and points are events, and a label that spans its recording is of the whole."""
    warn_left_out(name, [str(mark) for mark in marks if not mark.label], "mark", "without a label")
    events, others = _heart_states([mark for mark in marks if mark.label])
    others = respelt(others, name)
    if points := [mark for mark in others if mark.start == mark.end and mark.is_part]:
        warn(
            f"{name}: kept {counted(len(points), 'point')} as events and not as clips, since a "
            f"clip needs a length; the first: {points[0].label} at {points[0].start:g} s in "
            f"{points[0].path.name}"
        )
    clips = _spanning_as_whole(
        [mark for mark in others if mark.start != mark.end or not mark.is_part]
    )
    if events and not clips:
        raise StethoError(
            f"{name}: only heart sounds such as S1 are marked, and they are no classes; add a "
            "label that spans each recording, such as normal"
        )
    if events or points:
        note(f"events, which are not classes: {len(events) + len(points):,}")
    classless = [path.name for path in sorted(by_file(marks).keys() - by_file(clips).keys())]
    warn_left_out(name, classless, "recording", "with marks but no class")
    wholes = [clip for clip in clips if not clip.is_part]
    both_levels = len(wholes) < len(clips)
    return Dataset(
        name,
        clips,
        skipped=skipped,
        events=[*events, *points],
        wholes=wholes if both_levels else (),
    )


def beside(recordings: Iterable[Clip]) -> dict[Path, Path]:
    """The tracks in the recordings' own folders."""
    by_folder: dict[Path, set[Path]] = {}
    for clip in recordings:
        by_folder.setdefault(clip.path.parent, set()).add(clip.path)
    return {
        track: recording
        for folder, paths in by_folder.items()
        for track, recording in find(sorted(paths), files_under(folder, SUFFIXES, 0)).items()
    }


def events_of(
    name: str, recordings: Sequence[Clip], tracks: Mapping[Path, Path], labelled_by: str
) -> Sequence[Clip]:
    """All that is timed beside recordings that have their labels from elsewhere."""
    marks = []
    for track, recording in tracks.items():
        try:
            marks += [mark for mark in read_marks(track, recording, Request()) if mark.label]
        except StethoError as error:
            warn(f"skipped the marks of {error}")
    events, others = _heart_states(_as_of(marks, recordings))
    if others:
        warn(
            f"{name}: labels are from {labelled_by}, so {counted(len(others), 'mark')} in label "
            "tracks are events and not clips; --column label= takes the labels from the tracks"
        )
    if marks:
        note(f"events, which are not classes: {len(marks):,}")
    return Events(_joined, [*events, *others], _states(recordings, tracks))


def _states(recordings: Sequence[Clip], tracks: Mapping[Path, Path]) -> Events:
    taken = {recording for track, recording in tracks.items() if track.suffix == ".tsv"}
    return states.beside(clip for clip in recordings if clip.path not in taken)


def _joined(first: Sequence[Clip], second: Sequence[Clip]) -> list[Clip]:
    return [*first, *second]


def _as_of(marks: Iterable[Clip], recordings: Iterable[Clip]) -> list[Clip]:
    """With their recording's patient, recorder and side."""
    known = {clip.path: clip for clip in recordings}
    return [
        replace(
            mark,
            patient=mark.patient or of.patient,
            recorder=of.recorder,
            side=of.side,
            site=of.site,
        )
        for mark in marks
        for of in [known.get(mark.path, mark)]
    ]


def _heart_states(marks: Sequence[Clip]) -> tuple[list[Clip], list[Clip]]:
    """Those marks, and the others."""
    named = [(mark, states.state_named(mark.label)) for mark in marks]
    found = [replace(mark, label=state) for mark, state in named if state]
    return found, [mark for mark, state in named if not state]


def _spanning_as_whole(clips: Sequence[Clip]) -> list[Clip]:
    def spans(clip: Clip) -> bool:
        if clip.end is None or (clip.start or 0) > SLACK or not (known := extent(clip.path)):
            return False
        return abs(clip.end - known[0]) <= SLACK

    return [replace(clip, start=None, end=None) if spans(clip) else clip for clip in clips]
