"""What a model takes on each board that has a profile, and whether it fits."""

from typing import Any, NamedTuple

import click

from stethokit_codegen.export import micropython_package
from stethokit_codegen.program import Program

from ..base.console import kilobytes, percent, print_table
from ..base.errors import RuntimeFault, warn
from ..board.profiles import PROFILES
from ..deploy.bench import bench
from ..deploy.cost import c_cost, package_cost
from ..runtimes import Target

_TITLES = {"c": "C", "micropython": "MicroPython"}
_EMULATED = {
    ("pico", "c"): "cortex-m0plus",
    ("pico", "micropython"): "pico",
    ("pico2", "c"): "cortex-m33",
}
_MOST_REAL_TIME = 0.75  # the firmware needs the rest


class BoardCost(NamedTuple):
    """Sizes are in bytes. A speed is None where the board cannot be emulated."""

    board: str
    target: str
    flash: int
    ram: int
    basis: str  # of those sizes
    fits: bool
    instructions: int | None  # in C, for each second of sound
    real_time: float | None  # in MicroPython, the share of it that the model takes


def board_costs(program: Program) -> list[BoardCost]:
    """Of a stream model, which needs no buffer for a window."""
    sizes = {
        "c": c_cost(program),
        "micropython": package_cost(program, micropython_package(program)),
    }
    costs = []
    for board, profile in PROFILES.items():
        for target, (flash, ram, basis) in sizes.items():
            room = profile.room(target)
            fits = flash <= room.flash and ram <= room.ram
            speed = _emulated(program, board, target) if fits else {}
            count = speed.get("per_second") if target == "c" else None
            share = speed.get("real_time") if target == "micropython" else None
            if share and share > _MOST_REAL_TIME:
                warn(
                    f"in MicroPython, {profile.title} takes {share:.0%} of real time for this "
                    "model, and its firmware would lose sound; use fewer channels, or export to C"
                )
            costs.append(BoardCost(board, target, flash, ram, basis, fits, count, share))
    return costs


def _emulated(program: Program, board: str, target: str) -> dict[str, Any]:
    runtime = _EMULATED.get((board, target))
    try:
        return bench(program, Target(runtime)) if runtime else {}
    except RuntimeFault:  # its tools are missing, which `stetho doctor` explains
        return {}


def print_boards(costs: list[BoardCost]) -> None:
    rows = [
        (c.board, _TITLES[c.target], kilobytes(c.flash), kilobytes(c.ram), c.fits, _speed(c))
        for c in costs
    ]
    print_table([("board", "as", "flash", "RAM", "fits", "emulated speed"), *rows], left=2)
    for target, basis in {cost.target: cost.basis for cost in costs}.items():
        click.echo(f"Sizes in {_TITLES[target]}: {basis}.")


def _speed(cost: BoardCost) -> str:
    if cost.instructions:
        return f"{cost.instructions / 1e6:.2f} M instructions a second"
    return f"{percent(cost.real_time)} of real time" if cost.real_time else "not measured"
