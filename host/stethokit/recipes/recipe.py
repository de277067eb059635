"""What a shipped model is made from, and how."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..learning.stream.calibrate import Targets
from ..learning.stream.data import Recording
from ..learning.stream.learner import NetworkLearner
from ..learning.stream.sampling import Stratum
from ..scoring.metrics import Evaluation
from .figures import Card, Trial
from .sources import SOURCES, Sets


@dataclass(frozen=True)
class Recipe:
    name: str
    learner: NetworkLearner
    strata: Callable[[Sets], list[Stratum]]
    crops: int  # how many are drawn
    seconds: float  # of sound that the crops and the steps suit. With more, there are more of both.
    sets: tuple[str, ...]  # that it is made from. The first sets its thresholds.
    own: tuple[str, ...]  # of those, the ones of its own organ
    unseen: tuple[str, ...]  # sets that one more fit is made without, to score it on them
    targets: Targets
    scored: Callable[[Sets], list[Recording]]  # in its own labels
    short_clips: Callable[[Recording], list[Recording]]
    figures: Callable[[str, Sequence[Trial]], Card]  # of one source
    summary: Callable[[Sequence[Trial]], Evaluation]  # of its first set

    def trained_sets(self, sets: Sets) -> Sets:
        """Those of its own organ that are there, and are not only scored."""
        return {name: sets[name] for name in self.own if name in sets and SOURCES[name].trains}
