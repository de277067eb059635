"""Options that choose a data set's clips and labels, for every command that takes data."""

import sys
from dataclasses import dataclass, field
from functools import wraps
from typing import TYPE_CHECKING, Any, cast

import click

from ..base.console import printable
from .options import F

if TYPE_CHECKING:
    from ..datasets import Dataset

Relabelling = dict[str, str | None]
Columns = dict[str, list[str]]


def _relabelling(_: click.Context, __: click.Parameter, rules: tuple[str, ...]) -> Relabelling:
    mapping: Relabelling = {}
    for rule in rules:
        olds, _sign, new = rule.rpartition("=")
        for old in (name.strip() for name in olds.split(",")):
            if not old:
                raise click.BadParameter(f"expected OLD[,OLD...]=NEW, not {rule!r}")
            if mapping.setdefault(old, new.strip() or None) != (new.strip() or None):
                raise click.BadParameter(f"{old!r} is given two new names")
    return mapping


def _columns(_: click.Context, __: click.Parameter, rules: tuple[str, ...]) -> Columns:
    columns: Columns = {}
    for rule in rules:
        role, sign, name = rule.partition("=")
        if not sign or not role.strip():
            raise click.BadParameter(f"expected ROLE=HEADING, as in label=Diagnosis, not {rule!r}")
        columns.setdefault(role.strip().lower(), []).append(name)
    return columns


_LABEL_OPTIONS = (
    click.option("--split", metavar="NAME", help="Only this split: train, validation or test."),
    click.option(
        "--relabel",
        multiple=True,
        callback=_relabelling,
        metavar="OLD[,OLD...]=NEW",
        help="Rename or merge labels; with nothing after the =, drop them. May be repeated.",
    ),
)
_TABLE_OPTIONS = (
    click.option(
        "--column",
        "columns",
        multiple=True,
        callback=_columns,
        metavar="ROLE=HEADING",
        help="A table's column for file, label, patient, start, end, duration, recorder, site or "
        "split. "
        "label=A,B,C is a column for each class; label=NAME also picks a tier. "
        "May be repeated.",
    ),
    click.option("--audio", metavar="DIR", help="The recordings, if not beside their labels."),
    click.option("--sheet", metavar="NAME", help="Of a workbook. [default: the first with labels]"),
)


@dataclass
class Loader:
    """Loads data as the options say."""

    split: str | None
    relabel: Relabelling
    columns: Columns
    audio: str | None
    sheet: str | None
    accounts: list[str] = field(default_factory=list)  # that are yet to be printed

    @property
    def has_options(self) -> bool:
        return any((self.split, self.relabel, self.columns, self.audio, self.sheet))

    def load(self, *data: str, every_mark: bool = False) -> "Dataset":
        """every_mark: as a clip, even where only the recordings can be learnt or scored."""
        from ..datasets import load_dataset

        dataset = load_dataset(
            data, self.split, columns=self.columns, audio=self.audio, sheet=self.sheet
        ).relabel(self.relabel)
        dataset = dataset if every_mark else dataset.by_recording()
        account = "\n".join(map(printable, dataset.account.split("\n")))
        if sys.stderr.isatty():
            click.echo(f"{account}\n", err=True)
        else:
            self.accounts.append(account)
        return dataset


def data_options(command: F) -> F:
    """Adds the options, and gives the command a `loader` in their place.

    Someone at a terminal sees a data set's account at once. Otherwise it follows the results, on
    the standard error if those are CSV or JSON.
    """

    @wraps(command)
    def run(**arguments: Any) -> Any:
        loader = Loader(*map(arguments.pop, ("split", "relabel", "columns", "audio", "sheet")))
        status = command(loader=loader, **arguments)
        for account in loader.accounts:
            click.echo(f"\n{account}", err=arguments.get("form", "table") != "table")
        return status

    for option in reversed((*_LABEL_OPTIONS, *_TABLE_OPTIONS)):
        run = option(run)
    return cast(F, run)


def table_options(command: F) -> F:
    """For a command that needs no labels. It takes `columns`, `audio` and `sheet`."""
    for option in reversed(_TABLE_OPTIONS):
        command = option(command)
    return command
