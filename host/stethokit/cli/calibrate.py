"""stetho calibrate."""

import click

from ..base.console import printable
from ..report.cards import print_calibration
from . import labels, options
from .output import print_records
from .workers import on_workers


@click.command(epilog="Example: stetho calibrate heart recordings/ -o mine.json")
@options.model
@click.argument("data", nargs=-1, required=True)
@click.option("-o", "--output", required=True, metavar="MODEL", help="The model file to write.")
@click.option(
    "--specificity",
    default=0.9,
    show_default=True,
    metavar="SHARE",
    help="Of normal recordings that are to be called normal. A higher one misses more.",
)
@labels.data_options
@on_workers
@options.output_format("table", "json")
def calibrate(
    model: str,
    data: tuple[str, ...],
    output: str,
    specificity: float,
    loader: labels.Loader,
    form: str,
) -> int:
    """Set a model's threshold on your own recordings.

    DATA is labelled as for train, but normal recordings alone will do: of at least four people,
    and better ten. Abnormal ones also give the sensitivity.
    """
    from ..base.files import require_writable
    from ..learning import calibration

    require_writable(output)
    calibrated = calibration.calibrate(model, loader.load(*data), specificity)
    calibrated.save(output)
    record = calibrated.training["calibration"]
    if form == "json":
        print_records([record], form)
    else:
        print_calibration(record)
        click.echo(f"\nSaved {printable(output)}.")
    return 1 if record["skipped"] else 0
