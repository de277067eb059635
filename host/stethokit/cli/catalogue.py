"""The features, classifiers and presets that can be named."""

from collections.abc import Mapping

import click

from ..base.console import print_table
from ..base.option_syntax import Setting
from ..features.recipe import Selection
from ..features.registry import FAMILIES
from ..learning.stream import training as network
from ..learning.window.classifiers import CLASSIFIERS
from ..learning.window.presets import PRESETS
from .output import print_records


def _defaults(settings: Mapping[str, Setting]) -> list[str]:
    return [f"{key}={setting.default}" for key, setting in settings.items()]


def _family(name: str) -> dict[str, str]:
    selection = Selection.parse(name)
    family, axis = selection.family, selection.family.axis(selection.options)
    first, last = (axis.labels[selection.scales[i]].removeprefix(axis.key) for i in (0, -1))
    scales = [f"{axis.key}={first}-{last}"] if axis.key else []
    defaults = ":".join(scales + _defaults(family.settings))
    return {"feature": name, "defaults": defaults, "statistics": " ".join(family.statistics)}


def print_catalogue(form: str) -> None:
    families = [_family(name) for name in FAMILIES]
    classifiers = [
        {"classifier": name, "defaults": ":".join(_defaults(kind.settings))}
        for name, kind in CLASSIFIERS.items()
    ]
    classifiers.append(
        {"classifier": network.NAME, "defaults": ":".join(_defaults(network.SETTINGS))}
    )
    presets = [{"preset": name, **preset._asdict()} for name, preset in PRESETS.items()]
    if form != "table":
        print_records(families + classifiers + presets, form)
        return
    for records in (families, classifiers, presets):
        print_table([list(records[0]), *(list(record.values()) for record in records)], left=3)
        click.echo()
