"""stetho import."""

import os

import click

from ..base.errors import UsageError
from ..report.cards import print_model
from . import labels, options
from .output import print_records


@click.command(
    "import",
    epilog="Example: stetho import net.onnx --frames lung --sounds crackle,wheeze --data clips/ "
    "-o net.json",
)
@click.argument("network", metavar="NET.onnx")
@click.option(
    "--frames",
    required=True,
    type=click.Choice(["lung", "heart"]),
    help="The stethokit.frames that it was trained on.",
)
@click.option("--sounds", required=True, metavar="NAME,...", help="A name for each output.")
@click.option(
    "--data",
    required=True,
    multiple=True,
    metavar="DATA",
    help="Recordings that set the integer ranges and measure agreement. May be repeated.",
)
@click.option("-o", "--output", required=True, metavar="MODEL", help="The model file to write.")
@click.option("--chest-check", is_flag=True, help="Let the model refuse sounds that are no chest.")
@labels.data_options
@options.output_format("table", "json")
def import_(
    network: str,
    frames: str,
    sounds: str,
    data: tuple[str, ...],
    output: str,
    chest_check: bool,
    loader: labels.Loader,
    form: str,
) -> int:
    """Make a stream model of your own causal network.

    Its input is [batch, features, time], and its output is a logit for each sound and frame. It may
    have causal 1-D convolutions, dense layers, batch norm, ReLU, residual sums and GRUs. DATA is as
    for train; without labels, the report has no AUC.
    """
    from ..base.files import require_writable
    from ..learning.importing.model import import_onnx
    from ..report.boards import board_costs, print_boards

    require_writable(output)
    if os.path.realpath(output) == os.path.realpath(network):
        raise UsageError("the model would overwrite the network; give it another name")
    recordings = loader.load(*data) if loader.has_options else data
    model = import_onnx(
        network, frames=frames, sounds=sounds, data=recordings, chest_check=chest_check
    )
    model.save(output)
    costs = board_costs(model.program)
    if form == "json":
        print_records([model.training | {"boards": [cost._asdict() for cost in costs]}], form)
    else:
        print_model(model)
        click.echo()
        print_boards(costs)
        click.echo(f"\nSaved {output}.")
    return 1 if model.training["skipped"] else 0
