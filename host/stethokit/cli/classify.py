"""stetho classify."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..base.console import printable
from ..base.errors import StethoError, UsageError
from ..runtimes import Target
from . import options
from .output import EachFile, Record, print_records

if TYPE_CHECKING:
    from ..model import TrainedModel
    from ..model.prediction import Prediction

_EVENT_COLUMNS = ("file", "start", "end", "event", "confidence")


@click.command(epilog="Example: stetho classify lung breath.wav --events")
@options.model
@click.argument("files", metavar="FILE_OR_FOLDER...", nargs=-1, required=True)
@click.option("--timeline", is_flag=True, help="A row for each window, with its start and end.")
@click.option("--events", is_flag=True, help="A row for each sound that a stream model finds.")
@click.option("--audacity", metavar="DIR", help="Also write a label track for each file here.")
@click.option("--overwrite", is_flag=True, help="Let --audacity replace tracks that are there.")
@options.runtime()
@options.output_format()
def classify(
    model: str,
    files: tuple[str, ...],
    timeline: bool,
    events: bool,
    audacity: str | None,
    overwrite: bool,
    runtime: str | None,
    port: str | None,
    image: str | None,
    form: str,
) -> int:
    """Classify recordings of any length, or list the sounds in them."""
    from ..model import load_model
    from ..model.stream.prediction import require_events
    from ..model.versions import with_matching_version
    from ..report.label_track import TrackFolder

    if timeline and events:
        raise UsageError("--timeline and --events give different rows; choose one")
    if overwrite and audacity is None:
        raise UsageError("--overwrite goes with --audacity")
    target = Target(options.chosen_runtime(runtime, port, image), port, image)
    tracks = None if audacity is None else TrackFolder(audacity, overwrite)
    as_rows = _event_rows if events else _window_rows if timeline else _whole_row

    def job(loaded: "TrainedModel") -> int:
        if events:
            require_events(loaded.name, loaded.program.events)
        with loaded.predictor(target) as predict:

            def rows(file: str) -> Iterator[Record]:
                said = predict(file)
                yield from ({"file": file, **row} for row in as_rows(said, form == "table"))
                if events and (said.reason or not said.events):
                    _tell_verdict(file, said)
                if tracks:
                    tracks.add(file, said)

            each = EachFile(recordings, rows)
            left = 4 if timeline or events else 2
            print_records(each, form, left, columns=_EVENT_COLUMNS if events else ())
        return each.status

    named, recordings = load_model(model), _recordings(files)
    status = with_matching_version(named, job)
    if tracks and (count := len(tracks.written)):
        click.echo(
            printable(f"Wrote {count} label track{'s' * (count > 1)} to {audacity}"), err=True
        )
    return status


def _recordings(paths: Sequence[str]) -> list[str]:
    """A folder stands for all the recordings in and below it."""
    from ..datasets.search import recordings_under

    files: list[str] = []
    for path in paths:
        if not os.path.isdir(path):
            files.append(path)
        elif inside := recordings_under(Path(path))[0]:
            files += map(str, inside)
        else:
            raise StethoError(f"{path}: there are no recordings in this folder")
    return files


def _whole_row(said: "Prediction", for_people: bool) -> Iterator[Record]:
    yield said.as_row(for_people)


def _window_rows(said: "Prediction", for_people: bool) -> Iterator[Record]:
    return ({"start": w.start, "end": w.end, **w.as_row(for_people)} for w in said.windows)


def _event_rows(said: "Prediction", for_people: bool) -> Iterator[Record]:
    return (event.as_row(for_people) for event in said.events)


def _tell_verdict(file: str, said: "Prediction") -> None:
    """Rows of events show neither an empty recording nor a refused one."""
    verdict = f"{said.label} ({said.reason})" if said.reason else said.label
    found = "doubt its events" if said.events else "no events"
    click.echo(printable(f"{file}: {verdict}; {found}"), err=True)
