"""stetho bench."""

from typing import Any

import click

from ..base.console import print_table
from ..base.errors import UsageError, warn
from ..runtimes import RUNTIMES, Target
from . import options
from .output import print_records


@click.command(epilog="Example: stetho bench lung.json --runtime pico")
@click.argument("model", required=False)
@click.option("--features", help="Measure these families alone. [default: msld-a]")
@click.option("--window", type=float, metavar="SECONDS", help="For --features. [default: 1]")
@click.option(
    "--runtime",
    "runtimes",
    multiple=True,
    type=click.Choice(list(RUNTIMES)),
    help="May be repeated. [default: all that are installed, but board]",
)
@options.port
@options.image
@options.output_format()
def bench(
    model: str | None,
    features: str | None,
    window: float | None,
    runtimes: tuple[str, ...],
    port: str | None,
    image: str | None,
    form: str,
) -> None:
    """Measure the time, flash and RAM that a model or a feature family takes."""
    from stethokit_codegen.program import Program

    from ..audio.windows import window_samples
    from ..base.errors import RuntimeFault
    from ..deploy import bench as benchmarks
    from ..features.recipe import Recipe
    from ..model import load_model
    from ..model.versions import with_matching_version

    if model and (features or window):
        raise UsageError("a model has its own features and window")
    if model:
        subject, loaded = model, load_model(model)
        program = loaded.program
    else:
        subject, samples = features or "msld-a", window_samples(1 if window is None else window)
        program = Program("measure", samples, Recipe.parse(subject).calls)

    def measure(target: Target) -> dict[str, Any]:
        if not model:
            return benchmarks.bench(program, target)
        return with_matching_version(loaded, lambda match: benchmarks.bench(match.program, target))

    runtimes = runtimes or (("board",) if port else ())
    rows: list[dict[str, Any]] = []
    for name in runtimes or [name for name in RUNTIMES if name != "board"]:
        target = Target(name, port if name == "board" else None, image if name == "pico" else None)
        try:
            rows.append({"subject": subject, **measure(target)})
        except RuntimeFault as error:
            if runtimes:
                raise
            warn(f"{name} was not measured: {error}")
    if form != "table":
        print_records(rows, form)
        return
    click.echo(f"{subject}, on a window of {rows[0]['window']:g} s")
    for row in rows:
        row["real_time"] = row["real_time"] and f"{row['real_time']:.2%}"
        if (each := row["per_sample_and_scale"]) is not None:
            row["per_sample_and_scale"] = None if model else f"{each:.1f}"
    titles = _BENCH_TITLES | ({"ram": "RAM, with the stream"} if program.stream else {})
    lines = [
        [title, *(row[key] for row in rows)]
        for key, title in titles.items()
        if any(row[key] is not None for row in rows)
    ]
    print_table(lines)


_BENCH_TITLES = {
    "runtime": "",
    "emulated": "emulated",
    "instructions": "instructions",
    "cycles": "cycles",
    "per_second": "  per second of sound",
    "per_sample_and_scale": "  per sample and scale",
    "real_time": "share of real time",
    "flash": "flash, bytes",
    "ram": "RAM beside the window",
    "stack": "stack",
    "free_heap": "heap left",
}
