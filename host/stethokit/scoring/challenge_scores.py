"""The scores by which work on each published data set is compared."""

from collections.abc import Callable

import numpy as np

from ..datasets import Dataset
from ..datasets.published.circor import visit_of
from .scored import ScoredClips
from .statistics import Estimate, Floats, Roc, bootstrap, ratio


def sprsound_score(sensitivity: float, specificity: float) -> float:
    """The mean of their arithmetic and harmonic means."""
    total = sensitivity + specificity
    return (total / 2 + (2 * sensitivity * specificity / total if total else 0)) / 2


def mean_score(sensitivity: float, specificity: float) -> float:
    """ICBHI's and PhysioNet's."""
    return (sensitivity + specificity) / 2


_CLIP_SCORES = {
    "sprsound": ("SPRSound score", sprsound_score),
    "icbhi": ("ICBHI score", mean_score),
    "physionet": ("PhysioNet score", mean_score),
}


def challenge_scores(
    scored: ScoredClips, extras: ScoredClips | None, dataset: Dataset
) -> dict[str, Estimate]:
    """By name, for a `Dataset.scoring`. Each sets the class called normal against the rest."""
    scoring = dataset.scoring
    names = [label.casefold() for label in scored.labels]
    if scoring is None or "normal" not in names:
        return {}
    if scoring == "circor":
        scores = _patient_auc(scored, extras, dataset, names.index("normal"))
    else:
        scores = _clip_scores(scored, names.index("normal"), *_CLIP_SCORES[scoring])
    return {name: score for name, score in scores.items() if score.value is not None}


def _clip_scores(
    scored: ScoredClips, normal: int, name: str, formula: Callable[[float, float], float]
) -> dict[str, Estimate]:
    """An abnormal clip counts if it gets its own class, or in the second, any abnormal one."""
    truth, predicted = scored._truth, scored._predicted
    abnormal, classes = truth != normal, len(scored.labels)
    hits = {name if classes == 2 else f"{name}, {classes} classes": predicted == truth}
    if classes > 2:
        hits[f"{name}, normal or not"] = (predicted != normal) == abnormal

    def scores(weights: Floats) -> list[float]:
        def rate(hit: np.ndarray, among: np.ndarray) -> float:
            return float(ratio(weights[hit & among].sum(), weights[among].sum()))

        return [formula(rate(hit, abnormal), rate(hit, ~abnormal)) for hit in hits.values()]

    return dict(zip(hits, bootstrap(scores, scored._groups), strict=True))


def _patient_auc(
    scored: ScoredClips, extras: ScoredClips | None, dataset: Dataset, normal: int
) -> dict[str, Estimate]:
    """From the mean of a patient's recordings, also of those where a murmur is not heard."""
    parts = [scored, *([extras] if extras else [])]
    clips = [clip for part in parts for clip in part.clips]
    murmur = np.concatenate([1 - part.probabilities[:, normal] for part in parts])
    visits = [visit_of(clip.path) for clip in clips]
    _, first, visit = np.unique(visits, return_index=True, return_inverse=True)
    abnormal = [clip.label != scored.labels[normal] for clip in clips]
    roc = Roc(np.bincount(visit, abnormal) > 0, np.bincount(visit, murmur) / np.bincount(visit))
    name = "CirCor patient AUC"
    if dataset.extras and not extras:
        name += ", without the locations where a murmur is not heard"
    return {name: bootstrap(roc.area, [clips[i].patient for i in first])[0]}
