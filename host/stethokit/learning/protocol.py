"""What training does alike for every kind of model: its classes, its folds and its record."""

from collections.abc import Iterable
from typing import Any

import sklearn

from ..base.errors import StethoError, warn
from ..base.version import __version__
from ..datasets import Dataset
from ..datasets.annotations.states import STATES
from ..measuring.table import Table
from ..model import require_labels
from ..scoring.leaks import fingerprints
from . import folds as folding


def class_labels(name: str, labels: Iterable[str]) -> tuple[str, ...]:
    classes = tuple(sorted(set(labels)))
    if len(classes) < 2:
        raise StethoError(f"{name}: has only one class, {classes[0]!r}; training needs two or more")
    require_labels(classes)
    return classes


def is_of_hearts(labels: Iterable[str], dataset: Dataset | None = None) -> bool:
    """As far as the labels, the data set's kind or its annotated beats tell."""
    if any("murmur" in label.casefold() for label in labels):
        return True
    return dataset is not None and (
        dataset.scoring in ("circor", "physionet")
        or any(event.label in STATES for event in dataset.events)
    )


def plan_folds(table: Table, count: int, seed: int) -> tuple[list[folding.Fold], dict[str, Any]]:
    """The folds, if there can be any, and how they were made. Warns of what may flatter them."""
    if not count:
        return [], {}
    clips, groups = table.clips, folding.groups(table)
    folds = folding.split([clip.label for clip in clips], groups, count, seed)
    if not folds:
        warn("there are too few patients or recordings to cross-validate, so there is no score")
        return [], {}
    unknown = sum(clip.patient is None for clip in clips)
    if unknown:
        warn(
            f"patients are not known for {unknown} of {len(clips)} clips, so one may be on both "
            "sides of a fold and flatter the score; a manifest with a patient column prevents that"
        )
    for label in sorted({clip.label for clip in clips}):
        if len({g for g, clip in zip(groups, clips, strict=True) if clip.label == label}) == 1:
            warn(f"all of {label!r} is from one patient or recording, so no fold can get it right")
    return folds, {"folds": len(folds), "patients_apart": not unknown}


def record_of(dataset: Dataset, table: Table, **rest: Any) -> dict[str, Any]:
    """A model's `training`."""
    return {
        "data": dataset.name,
        "credit": dataset.credit,
        "clips": len(table.rows),
        "skipped": table.skipped + dataset.skipped,
        "patients": len({clip.patient for clip in table.clips} - {None}),
        **rest,
        "versions": versions(),
        "seen": fingerprints(table),
    }


def versions() -> dict[str, str]:
    return {"stethokit": __version__, "scikit-learn": sklearn.__version__}
