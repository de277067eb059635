"""export, flash and simulate."""

import json
import sys
from typing import Any

import click

from ..base.console import kilobytes, print_table, printable
from ..board.parts import FILTERS, LED_MODES, MICROPHONES
from ..board.profiles import ANY_BOARD, PROFILES
from . import options
from .app import offer_zig
from .output import complain


@click.command(epilog="Example: stetho export lung.json --target c -o out/c")
@options.model
@click.option("--target", required=True, type=click.Choice(["c", "micropython", "web"]))
@click.option("-o", "--output", required=True, metavar="DIR", help="The folder to write to.")
@click.option("--name", help="Of the module and its functions. [default: the model file's]")
@click.option(
    "--board",
    type=click.Choice([*PROFILES, ANY_BOARD]),
    default="pico",
    show_default=True,
    help="Refuse a model that does not fit this board.",
)
def export(model: str, target: str, output: str, name: str | None, board: str) -> None:
    """Write a model as a C library, a MicroPython package or a web page."""
    from ..api.model import load_model

    if target == "web":
        offer_zig()
    done = load_model(model).export(target, output, name=name, board=board)
    if target == "web":
        click.echo(f"Wrote {done.files[0]} ({kilobytes(done.flash)}). Open it in a browser.")
        return
    click.echo(f"Wrote {done.name} to {output}, in {len(done.files)} files.")
    beside = f"and {kilobytes(done.window)} for the window" if done.window else "with one stream"
    sizes = [
        ("flash", f"{kilobytes(done.flash)} ({done.basis})"),
        ("RAM", f"{kilobytes(done.ram)}, {beside}"),
    ]
    print_table(sizes, left=2, header=False)


def _ask_about_main() -> bool:
    question = "The board has its own main.py. Keep it under another name, and go on?"
    return sys.stdin.isatty() and click.confirm(question, err=True)


@click.command(epilog="Example: stetho flash lung heart --headphones wide")
@click.argument("models", metavar="MODEL...", nargs=-1, required=True)
@options.port
@options.board
@click.option(
    "--microphone", type=click.Choice(list(MICROPHONES)), default="inmp441", show_default=True
)
@click.option("--gain", default=24, show_default=True, metavar="DB", help="In steps of 6.")
@click.option(
    "--headphones", type=click.Choice(list(FILTERS)), help="Turn on the listening output."
)
@options.pins
@click.option(
    "--led",
    type=click.Choice(LED_MODES),
    default="result",
    show_default=True,
    help="What the LED shows. It follows the beat only with a model that finds S1.",
)
@click.option(
    "--firmware/--no-firmware", default=True, help="Without it, only the models are copied."
)
@click.option("--replace-main", "-y", is_flag=True, help="Move your main.py aside without asking.")
def flash(models: tuple[str, ...], replace_main: bool, **choices: Any) -> None:
    """Make a MicroPython board a stethoscope with these models, and self-test them there."""
    from ..deploy import flash as flashing

    done = flashing.flash(*models, replace_main=replace_main or _ask_about_main, **choices)
    click.echo(f"Copied {kilobytes(done.size)} to {done.board}.")
    for test in done.tests:
        click.echo(
            f"{test.name}: self-test passed, with all {test.vectors} vectors bit-equal. "
            f"A {test.window:g} s window takes {test.seconds * 1000:,.0f} ms "
            f"({test.seconds / test.window:.0%} of real time), with {kilobytes(test.free)} free."
        )
    if done.backup:
        click.echo(f"Your main.py is now {done.backup}.")
    if done.profile:
        click.echo(f"The firmware starts at power-on, wired as {done.profile}.")
    if done.take:
        click.echo(f"Hold its button for a second to record a take of about {done.take:.0f} s.")


@click.command(epilog="Example: stetho simulate lung breath.wav")
@options.model
@click.argument("file")
@options.image
@click.option("--through-pins", is_flag=True, help="Enter by the I2S pins too. Far slower.")
@click.option("--events", is_flag=True, help="Print a stream model's events, and not its results.")
@options.output_format("table", "json")
def simulate(
    model: str, file: str, image: str | None, through_pins: bool, events: bool, form: str
) -> None:
    """Play a recording into the firmware on an emulated Pico, and print what the board says."""
    from stethokit_codegen.program import MIN_SAMPLES

    from ..audio import load_audio, require_sound
    from ..deploy import simulation
    from ..model import load_model
    from ..model.prediction import naming
    from ..model.stream.prediction import require_events

    loaded, samples = load_model(model), load_audio(file)
    if len(samples) < MIN_SAMPLES:
        with naming(file):
            require_sound(samples)
    if events:
        require_events(loaded.name, loaded.program.events)
    click.echo("Flashing an emulated Pico. It runs several times slower than a real one.", err=True)
    found = []
    for message in simulation.simulate(loaded, samples, image, through_pins):
        if message["type"] == "notice":
            complain("warning", f"the board says: {message['message']}")
        elif message["type"] == "event":
            found.append(message)
        elif message["type"] == "result" and not events:
            record = simulation.as_record(message, loaded.labels)
            click.echo(json.dumps(record) if form == "json" else _sentence(record))
    if events:
        for record in simulation.event_records(found, loaded.program.events):
            click.echo(json.dumps(record) if form == "json" else _event_sentence(record))


def _event_sentence(record: dict[str, Any]) -> str:
    span = f"{record['start']:6.2f} to {record['end']:6.2f} s"
    return f"{span}  {printable(record['event'])} ({record['confidence']:.0%})"


def _sentence(record: dict[str, Any]) -> str:
    detail = record["reason"] or f"{record['confidence']:.0%}"
    rate = f", {record['heart_rate']:.0f} beats a minute" if record["heart_rate"] else ""
    if record["breathing_rate"]:
        rate += f", {record['breathing_rate']:.0f} breaths a minute"
    span = f"{record['start']:5.1f} to {record['end']:5.1f} s"
    return (
        f"{span}  {printable(record['label'])} ({detail}){rate}; {record['took_ms']} ms, emulated"
    )
