"""stetho train."""

import os

import click

from ..base.errors import UsageError
from ..report.cards import print_model
from . import labels, options
from .output import print_records
from .workers import on_workers


@click.command(epilog="Example: stetho train recordings/ --classifier forest -o lung.json")
@click.argument("data", nargs=-1, required=True)
@click.option("-o", "--output", required=True, metavar="MODEL", help="The model file to write.")
@click.option("--features", help=f"{options.FEATURES_HELP} [default: msld-a,time]")
@click.option(
    "--classifier",
    help="Settings follow a colon, as in mlp:hidden=30. `stetho info` lists them. network gives a "
    "stream model, which also finds events. [default: mlp]",
)
@click.option(
    "--from",
    "start_from",
    metavar="MODEL",
    help="Adapt this stream model, such as lung or heart, to your recordings.",
)
@click.option(
    "--chest-check/--no-chest-check",
    default=None,
    help="Let a stream model refuse sounds that are no chest. [default: as the --from model does]",
)
@click.option(
    "--preset",
    metavar="NAME",
    help="A paper's best features and classifier, where you name none. `stetho info` lists them.",
)
@click.option(
    "--window",
    type=float,
    metavar="SECONDS",
    help="Sound classified at a time. [default: fits nine clips in ten, up to 4]",
)
@click.option("--folds", default=5, show_default=True, help="0 skips cross-validation.")
@click.option("--seed", default=0, show_default=True, help="For the folds and the classifier.")
@click.option(
    "--heart-rate/--no-heart-rate",
    default=None,
    help="Also give a heart rate. [default: for heart data sets, or a label with 'murmur']",
)
@labels.data_options
@click.option("--report", metavar="FILE.html", help="Also write a page on the cross-validation.")
@on_workers
@options.output_format("table", "json")
def train(
    data: tuple[str, ...],
    output: str,
    features: str | None,
    classifier: str | None,
    start_from: str | None,
    chest_check: bool | None,
    preset: str | None,
    window: float | None,
    folds: int,
    seed: int,
    heart_rate: bool | None,
    loader: labels.Loader,
    report: str | None,
    form: str,
) -> int:
    """Cross-validate, fit and save a model.

    DATA is a folder with a folder for each class, a CSV or Excel table (file, label, and if you
    have them patient, start and end), recordings with Audacity or Raven labels beside them, or a
    published data set in its own layout. Several are used as one.
    """
    from ..base.files import require_writable
    from ..learning import training

    require_writable(output)
    if report and os.path.realpath(report) == os.path.realpath(output):
        raise UsageError("the report and the model need different names")
    dataset = loader.load(*data)
    model = training.train(
        dataset,
        features,
        classifier,
        preset=preset,
        window=window,
        folds=folds,
        seed=seed,
        heart_rate=heart_rate,
        report=report,
        start_from=start_from,
        chest_check=chest_check,
    )
    model.save(output)
    if form == "json":
        print_records([model.training], form)
    else:
        print_model(model)
        reported = f" and {report}" if report and model.training["cross_validation"] else ""
        click.echo(f"\nSaved {output}{reported}.")
    return 1 if model.training["skipped"] else 0
