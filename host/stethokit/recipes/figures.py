"""Figures of a model card. Where a label is scored, a refusal counts as a miss."""

from collections.abc import Sequence

import numpy as np

from ..datasets import Clip
from ..model.stream.inference import Inference
from ..scoring.challenge_scores import sprsound_score
from ..scoring.statistics import Estimate, Floats, Roc, bootstrap, ratio


def screening(
    labels: Sequence[str], heard: Sequence[tuple[Clip, Inference]]
) -> dict[str, Estimate]:
    """Normal or not. The AUC is of the scores that a clip would get if it were not refused."""
    if not heard:
        return {}
    normal = labels.index("normal")
    abnormal = np.array([clip.label != "normal" for clip, _ in heard])
    scores = np.array([each.scores for _, each in heard])
    right = ((scores.argmax(axis=1) != normal) == abnormal) & [not h.reason for _, h in heard]
    roc, sides = Roc(abnormal, -scores[:, normal]), np.array([abnormal, ~abnormal])

    def figures(weights: Floats) -> list[float]:
        sensitivity, specificity = ratio(sides @ (weights * right), sides @ weights)
        return [
            roc.area(weights),
            sensitivity,
            specificity,
            sprsound_score(sensitivity, specificity),
        ]

    estimates = bootstrap(figures, [clip.patient for clip, _ in heard])
    return dict(zip(("AUC", "sensitivity", "specificity", "score"), estimates, strict=True))
