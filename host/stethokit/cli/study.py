"""stetho study."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..base.console import percent, print_table, printable
from . import labels, options
from .output import print_records
from .workers import on_workers

if TYPE_CHECKING:
    from ..studies import Study


@click.command(epilog="Example: stetho study time-domain recordings/ -o results/")
@click.argument("name")
@click.argument("data", nargs=-1, required=True)
@click.option(
    "-o", "--output", metavar="DIR", help="For the tables and plots. [default: study-NAME]"
)
@click.option("--published", is_flag=True, help="Only what the paper gives a figure for.")
@click.option("--emd", is_flag=True, help="Add the slow EMD baseline to msld-hjorth.")
@click.option("--seed", default=0, show_default=True, help="For the folds and the classifiers.")
@labels.data_options
@on_workers
@options.output_format("table", "json")
def study(
    name: str,
    data: tuple[str, ...],
    output: str | None,
    published: bool,
    emd: bool,
    seed: int,
    loader: labels.Loader,
    form: str,
) -> int:
    """Run one paper's grid of experiments on your recordings.

    NAME is msld-hjorth, multiscale-gld, wavelet-hjorth, stft-gldm-heart or time-domain. DATA is as
    for `stetho train`. An interrupted study resumes when it is run again.
    """
    from ..base.files import require_writable
    from ..learning.window.presets import paper_name

    name = paper_name("study", name)
    folder = Path(output or f"study-{name}")
    require_writable(folder / f"{name}.html")

    from .. import studies

    dataset = loader.load(*data)
    result = studies.study(name, dataset, published=published, emd=emd, seed=seed)
    page, *tables = result.save(folder)
    rows = [{"table": table, **row} for table, each in result.tables.items() for row in each]
    if form == "json":
        print_records(rows, form)
    else:
        _print_best(result)
        click.echo(
            f"\nSaved {page}, and {len(tables)} CSV file{'s' * (len(tables) > 1)} beside it."
        )
    return 1 if result.skipped or any(row["problem"] for row in rows) else 0


def _print_best(result: "Study") -> None:
    from ..studies.findings import best

    click.echo(
        f"{result.name} on {printable(result.data)}, {sum(result.clips.values()):,} clips. "
        f"Always saying the commonest class gives {percent(result.majority_baseline)}.\n"
    )
    scores = {"accuracy": "over clips"}
    if result.patients:
        scores["patient_accuracy"] = "patients apart"
    rows = [
        (table, top["features"], top["classifier"], *(percent(top[key]) for key in scores))
        for table, each in result.tables.items()
        if (top := best(each))
    ]
    print_table([("best of", "features", "classifier", *scores.values()), *rows], left=3)
    if not result.patients:
        click.echo("\nPatients are not known, so one may be on both sides of a fold.")
