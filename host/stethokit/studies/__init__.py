"""Runs a paper's grid of experiments on the user's recordings."""

from collections.abc import Mapping
from typing import Any

from ..audio import MAX_SAMPLES
from ..base.errors import StethoError, UsageError, warn
from ..datasets import Data, load_dataset
from ..learning.protocol import class_labels
from ..learning.training import require_seed
from ..learning.window.presets import paper_name
from ..measuring.table import measure
from ..scoring.leaks import warn_about_leaks
from .findings import Row
from .grid import Grid, Trial
from .papers import EMD, PAPERS
from .result import Study
from .scoring import Job, Scores, score_all
from .superset import Superset

__all__ = ["Study", "study"]


def study(
    name: str,
    data: Data,
    *,
    published: bool = False,
    emd: bool = False,
    seed: int = 0,
) -> Study:
    """Scores the integer model of each configuration, on whole clips and without class balancing.

    Folds are drawn over clips, as in the papers, and also over patients if they are known.
    published: only the configurations for which the paper gives a figure.
    emd: add the EMD baseline to msld-hjorth. It is slow, and needs the emd extra.
    """
    name = paper_name("study", name)
    require_seed(seed)
    if emd and name != "msld-hjorth":
        raise UsageError(f"the EMD baseline belongs to msld-hjorth, not to {name}")
    grids = [*PAPERS[name].grids, *([EMD] if emd else [])]
    plan = [(g, t) for g in grids for t in g.trials() if t.published is not None or not published]
    superset, dataset = Superset(trial.features for _, trial in plan), load_dataset(data)
    dataset = dataset.by_recording()
    class_labels(dataset.name, dataset.labels)
    table = measure(dataset, superset.recipe, MAX_SAMPLES)
    clips = table.clips
    labels = class_labels(dataset.name, [clip.label for clip in clips])
    if len(clips) == len(labels):
        raise StethoError(f"{dataset.name}: has one clip of each class, too few to cross-validate")
    warn_about_leaks(table)
    patients = {clip.patient for clip in clips} - {None}
    if patients and (unknown := sum(clip.patient is None for clip in clips)):
        warn(f"patients are not known for {unknown} clips, which may flatter patient-wise scores")

    def jobs(trial: Trial) -> list[Job]:
        columns = tuple(superset.columns(trial.features))
        protocols = (False, True) if patients else (False,)
        return [Job(columns, trial.classifier, trial.folds, apart) for apart in protocols]

    scores = score_all([job for _, trial in plan for job in jobs(trial)], table, labels, seed)
    tables: dict[str, list[Row]] = {}
    for grid, trial in plan:
        row = _row(grid, trial, {job: scores[job] for job in jobs(trial)}, labels)
        tables.setdefault(grid.name, []).append(row)
    for problem in dict.fromkeys(
        found["problem"] for found in scores.values() if "problem" in found
    ):
        warn(f"some configurations have no score: {problem}")
    counts = {label: sum(clip.label == label for clip in clips) for label in labels}
    skipped = table.skipped + dataset.skipped
    return Study(name, dataset.name, dataset.credit, counts, len(patients), skipped, tables)


def _row(grid: Grid, trial: Trial, scores: Mapping[Job, Scores], labels: tuple[str, ...]) -> Row:
    by_clip = next(iter(scores))
    row: dict[str, Any] = {
        **dict(zip(grid.axes, trial.place, strict=True)),
        "features": trial.features,
        "feature_count": len(by_clip.columns),
        "classifier": trial.classifier,
        "folds": trial.folds,
        "published_accuracy": trial.published,
        "majority_baseline": scores[by_clip].get("majority_baseline"),
    }
    prefixed = [("patient_" if job.patients_apart else "", found) for job, found in scores.items()]
    for prefix, found in prefixed:
        row |= {prefix + key: found.get(key) for key in ("accuracy", "balanced_accuracy")}
    for prefix, found in prefixed:
        for key in ("sensitivity", "specificity"):
            row |= {f"{prefix}{key}_{label}": found.get(key, {}).get(label) for label in labels}
    problems = dict.fromkeys(found["problem"] for _, found in prefixed if "problem" in found)
    return row | {"problem": "; ".join(problems)}
