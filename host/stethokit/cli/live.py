"""listen and record."""

import json
import sys
from contextlib import ExitStack, suppress
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from ..base.console import printable
from ..base.errors import StethoError, UsageError
from . import options
from .output import complain, print_records

if TYPE_CHECKING:
    from ..live.recording import Recorder
    from ..live.terminal import Panel

device = click.option(
    "--device", metavar="DEVICE", help="A microphone's number, or part of its name."
)
duration = click.option(
    "--duration", type=float, metavar="SECONDS", help="Of sound. [default: until Ctrl-C]"
)
_port = click.option(
    "--port", metavar="PORT", help="Use the flashed board on this serial port; auto finds it."
)
_list_devices = click.option("--list-devices", is_flag=True, help="List the microphones, and stop.")


def tell(message: str) -> None:
    click.echo(printable(message), err=True)


@click.command(epilog="Example: stetho listen lung --plot")
@click.argument("model", required=False)
@device
@_list_devices
@click.option("--file", metavar="FILE", help="Use a recording.")
@_port
@duration
@click.option("--plot", is_flag=True, help="Open a window: waveform, spectrogram and labels.")
@click.option("--events", is_flag=True, help="Also print a line for each sound that is found.")
@options.output_format("table", "json")
def listen(
    model: str | None,
    device: str | None,
    list_devices: bool,
    file: str | None,
    port: str | None,
    duration: float | None,
    plot: bool,
    events: bool,
    form: str,
) -> None:
    """Classify a microphone as the board would, and show the sounds that are found.

    MODEL is lung unless you name another. With --port the results are the board's own, from the
    model that it is running, or from the flashed one that you name.
    """
    if list_devices:
        return _print_devices(form)
    _require_one_source(device=device, file=file, port=port)
    from ..live import listening, terminal
    from ..live.events import Detection, Hint, Reading
    from ..model import load_model
    from ..model.stream.prediction import require_events

    in_place = form == "table" and terminal.can_redraw(sys.stdout)
    if port is not None:
        source = listening.to_board(model, port, duration, audio=in_place or plot)
    elif file is not None:
        source = listening.to_file(load_model(model or "lung"), file, duration, in_place or plot)
    else:
        source = listening.to_microphone(load_model(model or "lung"), device, duration)
    with ExitStack() as stack:
        session = stack.enter_context(source)
        heading = session.source, session.model, session.labels, session.sounds
        if events:
            require_events(session.model, session.sounds)
        window = None
        if plot:
            from ..live.plot import open_plot

            window = stack.enter_context(open_plot(*heading))
        panel = terminal.Panel(sys.stdout, *heading) if in_place else None
        with suppress(KeyboardInterrupt):
            if not panel and file is None:
                tell(f"Listening to {session.source}, with {session.model}. Ctrl-C stops.")
            for event in session.events:
                if isinstance(event, Hint):
                    _warn(event.message, panel)
                    continue
                if (isinstance(event, Detection) and events) or (
                    isinstance(event, Reading) and not panel
                ):
                    if panel:
                        panel.erase()
                    as_json = form == "json"
                    click.echo(json.dumps(event.record()) if as_json else terminal.describe(event))
                if panel:
                    panel.show(event)
                if window:
                    window.show(event)
                    if not window.is_open:
                        break
        if panel:
            panel.draw()


@click.command(epilog="Example: stetho record takes --label normal --patient p1 --duration 10")
@click.argument("folder", metavar="DIR", required=False)
@click.option("--label", help="The class of this recording. [required]")
@click.option("--patient", default="", help="A code, not a name. Keeps a patient in one fold.")
@click.option("--site", default="", help="Where on the chest, such as LLL.")
@device
@_list_devices
@_port
@duration
def record(
    folder: str | None,
    label: str | None,
    patient: str,
    site: str,
    device: str | None,
    list_devices: bool,
    port: str | None,
    duration: float | None,
) -> None:
    """Add a recording to a data set that `stetho train DIR` reads.

    Writes a new WAV file and a row of DIR/manifest.csv. However it ends, both hold what was
    recorded until then.
    """
    if list_devices:
        return _print_devices("table")
    if folder is None or label is None:
        raise UsageError("name a folder and a label, as in: stetho record takes --label normal")
    _require_one_source(device=device, port=port)
    from ..live import terminal
    from ..live.collection import Collection, Details
    from ..live.events import Block, Hint
    from ..live.recording import Recorder, open_source

    details, collection = Details(label, patient, site), Collection(folder)
    with open_source(device, port, duration) as source:
        recorder = Recorder(collection, details, source.name)
        title = f"Recording {recorder.path}"
        panel = terminal.Panel(sys.stderr, title) if terminal.can_redraw(sys.stderr) else None
        try:
            if not panel:
                tell(f"{title}. Ctrl-C stops.")
            for event in source.events:
                if isinstance(event, Hint):
                    _warn(event.message, panel)
                elif isinstance(event, Block):
                    recorder.add(event)
                    if panel:
                        panel.show(event)
        except KeyboardInterrupt:
            pass
        finally:
            recorder.close()
            if panel:
                panel.erase()
            _report(recorder)
    if not recorder.is_listed:
        raise StethoError("nothing was saved: the take was silent, or too short to use")


def _require_one_source(**sources: str | None) -> None:
    given = [f"--{name}" for name, value in sources.items() if value is not None]
    if len(given) > 1:
        raise UsageError(f"{' and '.join(given)} each name a source of sound; give one")


def _print_devices(form: str) -> None:
    from ..live.devices import input_devices

    print_records(map(asdict, input_devices()), form, left=3)


def _warn(message: str, panel: "Panel | None") -> None:
    if panel:
        panel.erase()
    complain("warning", message)


def _report(recorder: "Recorder") -> None:
    if not recorder.is_listed:
        return
    click.echo(printable(f"Saved {recorder.seconds:.1f} s as {recorder.path}."))
    flaws = []
    if recorder.clipped:
        flaws.append(f"is clipped for {recorder.clipped:.2f} s")
    if recorder.breaks:
        flaws.append(f"lacks samples in {recorder.breaks} place{'s' * (recorder.breaks > 1)}")
    if flaws:
        complain("warning", f"this take {' and '.join(flaws)}; consider taking it again")
