"""Rebuilds a shipped model."""

import warnings
from pathlib import Path

import click

from ..base.errors import StethoError
from ..base.files import require_writable
from ..recipes import heart, lung
from ..recipes.building import build
from ..report.cards import print_card, print_model


@click.command(epilog="Example: python -m stethokit.shipped lung data/ -o lung.json")
@click.argument("name", type=click.Choice(["lung", "heart"]))
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("-o", "--output", required=True, metavar="MODEL")
@click.option("--allow-missing", is_flag=True, help="Go on without the data sets that DATA lacks.")
@click.option("--seed", type=click.IntRange(0, 2**31), default=0, show_default=True)
@click.option(
    "--effort",
    type=click.FloatRange(0, min_open=True),
    default=1.0,
    help="The share of the training to do, for a quick try.",
)
def rebuild(
    name: str, data: Path, output: str, allow_missing: bool, seed: int, effort: float
) -> None:
    """Cross-validate and fit lung or heart.

    DATA has a folder for each data set, as its authors publish it; docs/training.md lists them.
    With --allow-missing, it may also be SPRSound or CirCor alone.
    """
    try:
        require_writable(output)
        recipe = (lung if name == "lung" else heart).RECIPE
        model = build(recipe, data, effort, seed, allow_missing)
        model.save(output)
    except StethoError as error:
        raise click.ClickException(str(error)) from None
    print_model(model)
    print_card(model.training["card"])


if __name__ == "__main__":
    warnings.showwarning = lambda message, *_, **__: click.echo(f"warning: {message}", err=True)
    rebuild()
