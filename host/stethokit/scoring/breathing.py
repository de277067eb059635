"""Holds breathing rates against those of recordings in which every breath is timed."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ..datasets.dataset import Span
from .statistics import Estimate, share

TOLERANCE = 3  # breaths a minute
_FEWEST_BREATHS = 3


class Breathed(NamedTuple):
    """One recording."""

    group: Hashable  # its patient
    rate: float | None  # that the model gave
    breaths: Sequence[Span]  # each a whole cycle, in and out, as in ICBHI


def annotated_rate(breaths: Sequence[Span]) -> float:
    """From the median breath, as a recording's ends cut its first and last short."""
    return 60 / float(np.median([breath.end - breath.start for breath in breaths]))


def breathing_scores(recordings: Sequence[Breathed]) -> dict[str, Estimate]:
    """By name, those that the annotations allow."""
    timed = [each for each in recordings if len(each.breaths) >= _FEWEST_BREATHS]
    errors = [(r.group, abs(r.rate - annotated_rate(r.breaths))) for r in timed if r.rate]
    scores = {
        "recordings given a breathing rate": share(
            [each.rate is not None for each in timed], [each.group for each in timed]
        ),
        f"breathing rates within {TOLERANCE} a minute": share(
            [error <= TOLERANCE for _, error in errors], [group for group, _ in errors]
        ),
    }
    return {name: score for name, score in scores.items() if score.value is not None}
