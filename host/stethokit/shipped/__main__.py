"""Rebuilds a shipped model."""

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
@click.option(
    "--effort",
    type=click.FloatRange(0, min_open=True),
    default=1.0,
    help="The share of the training steps to take, for a quick try.",
)
def rebuild(name: str, data: Path, output: str, effort: float) -> None:
    """Cross-validate and fit lung or heart.

    DATA has a folder for each data set, as docs/accuracy.md lists them. It may also be SPRSound or
    CirCor alone.
    """
    try:
        require_writable(output)
        model = build((lung if name == "lung" else heart).DESIGN, data, effort)
        model.save(output)
    except StethoError as error:
        raise click.ClickException(str(error)) from None
    print_model(model)
    print_card(model.training["card"])


if __name__ == "__main__":
    rebuild()
