"""Sets a model's threshold on a user's own recordings. Normal ones alone will do."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import compress
from numbers import Real
from typing import Any, NamedTuple, Self

import numpy as np

from stethokit_codegen.nodes import Floats

from ...base.errors import StethoError, UsageError, warn
from ...base.files import PathLike
from ...datasets import Data, Dataset, load_dataset
from ...datasets.summary import counted, listed
from ...measuring.table import Table
from ...model import TrainedModel, load_model
from ...model.labels import background_of
from ...scoring.leaks import warn_about_overlap
from .margins import Judged, judge
from .shifting import highest_margin, normal_class, shift_threshold
from .threshold import choose_threshold, interval, outliers, share_over

FEWEST_PEOPLE = 4
_LEEWAY = 0.1  # of the false alarms that were asked for: how far abnormal recordings may move them
_STEPS = 9  # thresholds that are tried within that
_SATURATED = 0.1  # nats short of certainty


class _Group(NamedTuple):
    """The judged recordings of one class."""

    members: Sequence[Judged]
    margins: Floats
    people: list[Hashable]

    @classmethod
    def of(cls, members: Sequence[Judged]) -> Self:
        people: list[Hashable] = [each.clip.patient or each.clip.path for each in members]
        return cls(members, np.array([each.margin for each in members]), people)

    @property
    def size(self) -> int:
        """In people."""
        return len(set(self.people))

    def where(self, chosen: Iterable[bool]) -> Self:
        return self.of([*compress(self.members, chosen)])

    def flagged(self, threshold: float) -> float:
        return share_over(threshold, self.margins, self.people)

    def names(self) -> str:
        """The most abnormal first."""
        return listed([str(self.members[i].clip) for i in np.argsort(-self.margins)], 10)


def calibrate(model: TrainedModel | PathLike, data: Data, specificity: float = 0.9) -> TrainedModel:
    """The same model, with its threshold set to call that share of normal recordings normal.

    data: normal recordings of at least four people, and better ten. Those with any other label
        are taken as abnormal, and give the sensitivity.

    `training["calibration"]` records what was done. Warnings name the recordings that were left
    out, and those that look abnormal.
    """
    if not isinstance(specificity, Real) or not 0.5 <= specificity <= 0.999:
        raise UsageError(f"the specificity must be a share from 0.5 to 0.999, not {specificity!r}")
    model, specificity = load_model(model), float(specificity)
    normal_class(model)
    dataset = recordings_of(load_dataset(data).checked())
    table, judged = judge(model, dataset)
    normal, abnormal = _classes(table, judged)
    _require_people(dataset.name, normal)
    outlying = outliers(normal.margins, normal.people)
    kept = normal.where(~outlying)
    if outlying.any():
        warn(
            f"left out {counted(int(outlying.sum()), 'recording')} labelled normal, of people who "
            f"sound far more abnormal than the rest: {normal.where(outlying).names()}"
        )
        _require_people(dataset.name, kept)
    warn_about_overlap(table, model.training.get("seen"))

    threshold = _threshold(kept, abnormal, specificity)
    _require_room(model, kept, threshold)
    _warn_of_doubts(kept, abnormal, threshold)
    low, high = interval(specificity, kept.size)
    record = {
        "data": dataset.name,
        "specificity": {"value": specificity, "low": low, "high": high},
        "shift": round(threshold, 3),
        "normal": _counts(kept, threshold),
        "abnormal": _counts(abnormal, threshold) if abnormal.members else None,
        "outliers": int(outlying.sum()),
        "poor_signal": sum(each.reason is not None for each in judged),
        "skipped": table.skipped + dataset.skipped,
    }
    calibrated = shift_threshold(model, threshold)
    return replace(calibrated, training=model.training | {"calibration": record})


def recordings_of(dataset: Dataset) -> Dataset:
    """Whole recordings where they have labels, as those are what a model is given in use."""
    whole = {clip.path for clip in dataset.wholes}
    clips = [*dataset.wholes, *(clip for clip in dataset.clips if clip.path not in whole)]
    labels = sorted({clip.label for clip in clips})
    if not background_of(labels):
        raise StethoError(
            f"{dataset.name} has no normal recordings, only {listed(labels, 5)}; put those of "
            "healthy people in a folder named normal, or use --relabel YOURS=normal"
        )
    # A published data set may have labels that are neither, such as KAUH's "bronchial".
    decided = [clip for clip in clips if dataset.coarser.get(clip.label, clip.label)]
    return replace(dataset, clips=decided)


def _classes(table: Table, judged: Sequence[Judged]) -> tuple[_Group, _Group]:
    """The normal and the abnormal. A poor signal gets no verdict at any threshold."""
    if poor := [f"{each.clip} ({each.reason})" for each in judged if each.reason]:
        warn(f"left out {counted(len(poor), 'recording')} with a poor signal: {listed(poor, 5)}")
    distinct: dict[str, Judged] = {}
    copies = [
        str(each.clip)
        for each, row in zip(judged, table.rows, strict=True)
        if not each.reason and distinct.setdefault(row.digest, each) is not each
    ]
    if copies:
        warn(f"left out {counted(len(copies), 'duplicate recording')}: {listed(copies, 5)}")
    heard = _Group.of(list(distinct.values()))
    is_normal = np.array([bool(background_of([each.clip.label])) for each in heard.members], bool)
    return heard.where(is_normal), heard.where(~is_normal)


def _require_people(name: str, normal: _Group) -> None:
    if normal.size < FEWEST_PEOPLE:
        people = "1 person" if normal.size == 1 else f"{normal.size} people"
        raise StethoError(
            f"{name}: too few people to set a threshold: it has usable normal recordings of "
            f"{people}, and needs {FEWEST_PEOPLE}; ten are better"
        )


def _threshold(normal: _Group, abnormal: _Group, specificity: float) -> float:
    """Of specificities too close to tell apart, abnormal recordings choose by Youden's index."""
    if abnormal.size < FEWEST_PEOPLE:
        return choose_threshold(normal.margins, normal.people, specificity)
    near = specificity + (1 - specificity) * np.linspace(-_LEEWAY, _LEEWAY, _STEPS)
    options = {each: choose_threshold(normal.margins, normal.people, each) for each in near}
    return options[max(options, key=lambda each: each + abnormal.flagged(options[each]))]


def _require_room(model: TrainedModel, normal: _Group, threshold: float) -> None:
    assert model.program.classifier
    highest = highest_margin(model.program.classifier, normal_class(model)) - _SATURATED
    if threshold > highest:
        raise StethoError(
            f"no threshold gives that specificity: {model.name} is certain that "
            f"{normal.flagged(highest):.0%} of the normal recordings are abnormal, and would "
            "have to call everything normal. Ask for less, or train a model on these recordings"
        )


def _warn_of_doubts(normal: _Group, abnormal: _Group, threshold: float) -> None:
    if nameless := sum(each.clip.patient is None for each in normal.members):
        warn(
            f"no patient is named for {counted(nameless, 'recording')}, so each counts as a "
            "person; if they are of fewer people, the threshold is less sure than it seems"
        )
    if (before := normal.flagged(0)) > 0.5:
        warn(
            f"the model called {before:.0%} of the normal recordings abnormal. If those people are "
            "healthy, it suits this stethoscope poorly, and may now miss abnormal sounds"
        )
    if (suspects := normal.where(normal.margins > min(threshold, 0))).members:
        warn(
            f"{len(suspects.members)} of {len(normal.members)} normal recordings look abnormal at "
            "the old threshold or the new, and helped to set it; listen to them, and relabel any "
            f"that are: {suspects.names()}"
        )
    if abnormal.members and abnormal.flagged(threshold) <= normal.flagged(threshold):
        warn("the model finds abnormal recordings no more often than normal ones; train your own")


def _counts(group: _Group, threshold: float) -> dict[str, Any]:
    """`before` and `after` are the recordings that are called abnormal."""
    over = group.where(group.margins > threshold)
    low, high = interval(len(over.members) / len(group.members), group.size)
    return {
        "people": group.size,
        "recordings": len(group.members),
        "before": int((group.margins > 0).sum()),
        "after": len(over.members),
        "people_after": over.size,
        "after_interval": [low, high],
    }
