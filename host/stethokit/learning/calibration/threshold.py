"""Chooses a threshold from the margins of normal recordings.

One person's recordings are alike, so people are the independent units: each weighs the same,
however many recordings they gave.
"""

from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betaincinv, stdtrit

from stethokit_codegen.nodes import Floats

_EVEN_BLEND = 40  # people: with this many, the quantile counts as much as the prediction limit
_OUTLYING = 3  # robust standard deviations above the median,
_LEAST_OUTLYING = 3  # and nats, as a few people can be alike by chance
_MAD_TO_DEVIATION = 1.4826
_TIE = 0.003  # nats: margins are known no better


def choose_threshold(margins: ArrayLike, people: Sequence[Hashable], specificity: float) -> float:
    """The margin that this share of other people's normal recordings should stay under.

    A few people have no upper quantile to speak of, and the margins of many are seen not to be
    normally distributed. So a prediction limit gives way to the quantile as people are added.
    """
    values, person = np.asarray(margins, float), _numbered(people)
    count = person.max() + 1
    level = specificity + (specificity - 0.5) / count  # the i-th of n has i / (n + 1) below it
    quantile = _quantile(values, _weights(person), level)
    if count < 2 or _is_coarse(values):
        return _between_ties(values, quantile)
    trust = count / (count + _EVEN_BLEND)
    return float(trust * quantile + (1 - trust) * _prediction_limit(values, person, specificity))


def outliers(margins: Floats, people: Sequence[Hashable]) -> NDArray[np.bool_]:
    """Which recordings are too far above the rest to be taken for normal.

    A sound that is plain at one site is often faintly there at the others, so a person with a
    quarter of theirs that far goes as a whole. One among many goes only if it is twice as far.
    """
    person = _numbered(people)
    weights = _weights(person)
    median = _quantile(margins, weights, 0.5)
    deviation = _MAD_TO_DEVIATION * _quantile(np.abs(margins - median), weights, 0.5)
    distances = (margins - median) / max(_OUTLYING * deviation, _LEAST_OUTLYING)
    far_shares = np.bincount(person, distances > 1) / np.bincount(person)  # [people]
    return ((far_shares[person] >= 1 / 4) | (distances > 2)) & (not _is_coarse(margins))


def share_over(threshold: float, margins: Floats, people: Sequence[Hashable]) -> float:
    return float(_weights(_numbered(people)) @ (margins > threshold))


def interval(share: float, people: int) -> tuple[float, float]:
    """The 95% interval of a share that was seen in so many people (Jeffreys')."""
    low, high = betaincinv(share * people + 0.5, (1 - share) * people + 0.5, [0.025, 0.975])
    return float(min(low, share)), float(max(high, share))


def _is_coarse(margins: Floats) -> bool:
    """Whether a quarter or more tie, as where trees or neighbours all agree."""
    ordered = np.sort(margins)
    ties = np.searchsorted(ordered, ordered + _TIE) - np.arange(len(ordered))
    return bool(ties.max() >= max(3, len(margins) / 4))


def _between_ties(values: Floats, quantile: float) -> float:
    """Halfway to the next margin up, so that those which tie are not all left on the line."""
    is_under = values <= quantile + _TIE
    highest = values[is_under].max()
    if not is_under.all():
        return float(highest + values[~is_under].min()) / 2
    if np.ptp(values) <= _TIE and highest < 0:
        return 0.0  # all are normal, and they say no more than that
    return float(highest + 1)


def _numbered(people: Sequence[Hashable]) -> NDArray[np.intp]:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(person, len(numbers)) for person in people])


def _weights(person: NDArray[np.intp]) -> Floats:
    """Of each recording. They total one."""
    recordings = np.bincount(person)
    weights: Floats = 1 / recordings[person] / len(recordings)
    return weights


def _quantile(values: Floats, weights: Floats, level: float) -> float:
    order = np.argsort(values)
    middles = np.cumsum(weights[order]) - weights[order] / 2
    return float(np.interp(level, middles, values[order]))


def _prediction_limit(values: Floats, person: NDArray[np.intp], share: float) -> float:
    """Student's, for one more recording of one more person."""
    means = np.bincount(person, values) / np.bincount(person)  # [people]
    mean_variance = means.var(ddof=1) / len(means)  # how unsure their mean is
    variance = _weights(person) @ (values - means.mean()) ** 2 + mean_variance
    if not variance:
        return float(means.mean())
    # The less of the variance lies between people, the more each recording adds (Satterthwaite).
    between = max(means.var(ddof=1) / variance, 1e-3)
    freedom = np.clip((len(means) - 1) / between**2, len(means) - 1, len(values) - 1)
    return float(means.mean() + stdtrit(freedom, share) * np.sqrt(variance + mean_variance))
