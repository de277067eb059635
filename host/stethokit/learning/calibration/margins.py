"""How abnormal a model finds each clip.

A clip's margin is the shift of the threshold, in nats, at which its label would change to normal.
So it is over zero for a clip that is called abnormal, whatever the kind of model.
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import bisect
from scipy.special import softmax

from stethokit_codegen.layers import SCORE_ONE
from stethokit_codegen.nodes import Floats
from stethokit_codegen.program import Outcome, Program
from stethokit_codegen.quantise.builder import rounded

from ...audio import read_again
from ...base.parallel import spread
from ...datasets.dataset import Clip, Dataset, by_file
from ...measuring.table import Measured, Table, measure, usable
from ...model import TrainedModel, WindowMethod
from ...runtimes.native import Native
from .shifting import ZERO_SCORE, logits, normal_class

_FARTHEST = 1000.0  # nats: any classifier has room for this shift, and boosting can go beyond it
_PRECISION = 1e-3  # nats


class Judged(NamedTuple):
    clip: Clip
    margin: float  # NaN for a poor signal
    reason: str | None  # why it is one


def score_margins(scores: ArrayLike, normal: int) -> Floats:
    """From Q15 scores, a row for each clip. These saturate, so no margin is beyond 11."""
    return _lead(np.log(np.asarray(scores, float) + ZERO_SCORE), normal)


def judge(model: TrainedModel, dataset: Dataset) -> tuple[Table, list[Judged]]:
    """The clips that could be read, and the margin of each."""
    method, normal = model.method, normal_class(model)
    if isinstance(method, WindowMethod):
        table = measure(dataset, method.recipe, method.window)
        return table, [_judge_windows(model.program, method, normal, row) for row in table.rows]
    table = usable(dataset)
    clips = table.clips
    files = {path: [clips[i] for i in at] for path, at in by_file(clips).items()}
    tasks = (partial(_judge_file, model.program, normal, *file) for file in files.items())
    found = spread(tasks, "Listening", len(files), here=True)
    judged = {each.clip: each for of_file in found for each in of_file}
    return table, [judged[clip] for clip in clips]


def _lead(values: Floats, normal: int) -> Floats:
    """Of the highest abnormal class over the normal one, along the last axis."""
    lead: Floats = np.delete(values, normal, axis=-1).max(axis=-1) - values[..., normal]
    return lead


def _judge_file(program: Program, normal: int, path: Path, clips: Sequence[Clip]) -> list[Judged]:
    def margin(outcome: Outcome) -> float:
        assert program.classifier
        pooled = logits(program.classifier, np.array([outcome.features]))
        return np.nan if outcome.reason else _lead(pooled, normal).item()

    samples = read_again(path)
    outcomes = ((clip, Native(program).run(clip.cut(samples))) for clip in clips)
    return [Judged(clip, margin(each), program.reasons[each.reason]) for clip, each in outcomes]


def _judge_windows(program: Program, method: WindowMethod, normal: int, row: Measured) -> Judged:
    """Windows are pooled by their scores and not their logits, so the margin is searched for."""
    if reason := method.rules.reason(row.lengths, row.faults):
        return Judged(row.clip, np.nan, program.reasons[reason])
    values = logits(method.classifier, row.features.astype(np.int64))  # [windows, members, classes]
    is_normal = np.arange(method.classes) == normal

    def pooled_lead(shift: float) -> float:
        scores = softmax(values + shift * is_normal, axis=-1).mean(axis=1)  # [windows, classes]
        pooled = method.rules.pool(rounded(scores * SCORE_ONE), row.lengths, row.faults)
        return float(_lead(pooled.astype(float), normal))

    # Beyond these, every window agrees.
    leads, reach = _lead(values, normal), 1 + np.log(method.classes)
    margin = bisect(pooled_lead, leads.min() - reach, leads.max() + reach, xtol=_PRECISION)
    return Judged(row.clip, float(np.clip(margin, -_FARTHEST, _FARTHEST)), None)
