"""The features of every window of a data set."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stethokit_codegen.layers import Classifier, Ints
from stethokit_codegen.program import SAMPLE_RATE

from ..audio import duration
from ..audio.windows import MAX_WINDOW
from ..base.errors import StethoError, warn
from ..datasets.dataset import Clip, Dataset, by_file
from ..features.recipe import Recipe
from ..model.window.rules import Rules
from .extraction import Result, extract_files

LONGEST_DEFAULT = 4.0  # seconds: a breathing cycle, as in the papers


class Measured(NamedTuple):
    """One clip."""

    clip: Clip
    features: NDArray[np.int32]  # a row for each window that is not silent
    lengths: list[int]
    digest: str  # of its samples
    rate: int  # at which it was recorded
    faults: Sequence[int]  # what the quality gate finds in each window

    @classmethod
    def of(cls, clip: Clip, result: Result) -> "Measured":
        rest = (result[name] for name in cls._fields[2:])
        return cls(clip, np.array(result["features"], np.int32), *rest)


@dataclass(frozen=True)
class Table:
    rows: Sequence[Measured]
    window: int
    skipped: int = 0  # clips that could not be used

    @property
    def clips(self) -> list[Clip]:
        return [row.clip for row in self.rows]

    def take(self, indices: Sequence[int] | NDArray[Any]) -> "Table":
        return replace(self, rows=[self.rows[i] for i in indices])

    def narrow(self, columns: Sequence[int]) -> "Table":
        chosen = np.asarray(columns)
        return replace(self, rows=[r._replace(features=r.features[:, chosen]) for r in self.rows])

    def all_windows(self) -> Ints:
        return np.concatenate([row.features for row in self.rows]).astype(np.int64)

    def examples(self) -> tuple[Ints, list[str]]:
        """Windows to learn from, and their labels. A short end says too little about its clip."""
        features, labels = [], []
        for row in self.rows:
            least = min(self.window / 2, max(row.lengths))
            full = [length >= least for length in row.lengths]
            features.append(row.features if all(full) else row.features[full])
            labels += [row.clip.label] * sum(full)
        return np.concatenate(features).astype(np.int64), labels

    def clip_scores(
        self, classifier: Classifier, reads: Sequence[int] | slice, rules: Rules | None = None
    ) -> Ints:
        """Pooled Q15 scores, a row for each clip. Without rules, a mean by window length."""
        scores = classifier.scores(self.all_windows()[:, reads])
        parts = np.split(scores, np.cumsum([len(row.lengths) for row in self.rows])[:-1])
        pairs, rules = zip(parts, self.rows, strict=True), rules or Rules()
        return np.array([rules.pool(part, row.lengths, row.faults) for part, row in pairs])


def measure(dataset: Dataset, recipe: Recipe, window: int) -> Table:
    """A clip that cannot be used is named in a warning, and the rest go on."""
    files = {p: [dataset.clips[i] for i in at] for p, at in by_file(dataset.clips).items()}
    outcomes: dict[Path, list[Measured | str]] = {path: [] for path in files}
    damage: dict[Path, str] = {}
    for path, found in extract_files(files, recipe, window):
        if "problem" in found:
            outcomes[path].append(f"{path}: {found['problem']}")
            continue
        if found["damage"]:
            damage[path] = f"{found['damage']}; using the {found['seconds']:,.2f} s that were read"
        for clip, result in zip(files[path], found["clips"], strict=True):
            problem = result.get("problem")
            outcomes[path].append(f"{clip}: {problem}" if problem else Measured.of(clip, result))
    rows = [row for each in outcomes.values() for row in each if isinstance(row, Measured)]
    problems = [text for each in outcomes.values() for text in each if isinstance(text, str)]
    if not rows:
        raise StethoError(
            f"{dataset.name}: none of its clips can be used; the first: {problems[0]}"
        )
    for path in sorted(damage):
        warn(f"{path}: {damage[path]}")
    for problem in problems:
        warn(f"skipped {problem}")
    return Table(rows, window, len(dataset) - len(rows))


def usable(dataset: Dataset) -> Table:
    """The clips that can be heard. A stream model makes its own features, so any cheap one does."""
    return measure(dataset, Recipe.parse("time:mav"), MAX_WINDOW)


def default_window(dataset: Dataset) -> int:
    """Long enough for nine clips in ten, in half seconds, so that a board hears what was learnt."""
    seconds = np.quantile([_duration(clip) for clip in dataset.clips], 0.9)
    return round(float(np.clip(np.ceil(seconds * 2) / 2, 0.5, LONGEST_DEFAULT)) * SAMPLE_RATE)


def _duration(clip: Clip) -> float:
    end = duration(clip.path) if clip.end is None else clip.end
    return LONGEST_DEFAULT if end is None else end - (clip.start or 0)
