"""Cross-validates many configurations. Each result is kept as it comes, so a study can resume."""

import hashlib
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import scipy
import sklearn

import stethokit_codegen

from .. import learning, measuring, model, scoring
from ..audio import windows
from ..base.cache import Cache, code_version
from ..base.errors import StethoError
from ..base.files import digest
from ..base.parallel import spread, workers
from ..learning import folds as folding
from ..learning.window.classifiers import Learner
from ..learning.window.training import cross_validate
from ..measuring.table import Table

# As `Evaluation.summary` gives them; or, as `problem`, why there are none.
Scores: TypeAlias = dict[str, Any]


class Job(NamedTuple):
    columns: tuple[int, ...]
    classifier: str
    folds: int
    patients_apart: bool


def score_all(
    jobs: Sequence[Job], table: Table, labels: tuple[str, ...], seed: int
) -> Mapping[Job, Scores]:
    truth, features = [clip.label for clip in table.clips], table.all_windows()
    groups = {False: list(range(len(truth))), True: folding.groups(table)}
    splits = {
        (count, apart): folding.split(truth, groups[apart], count, seed)
        for count, apart in {(job.folds, job.patients_apart) for job in jobs}
    }
    code = code_version(learning, scoring, measuring, model, stethokit_codegen, windows)
    setting = [code, sklearn.__version__, scipy.__version__, np.__version__, truth, seed]
    settings = {
        protocol: digest([setting, [held.tolist() for _, held in folds]])
        for protocol, folds in splits.items()
    }

    def key(job: Job) -> str:
        values = hashlib.sha256(features[:, job.columns].tobytes()).hexdigest()
        return digest([settings[job.folds, job.patients_apart], values, job.classifier])

    with Cache() as cache:
        keys = {job: key(job) for job in jobs}
        scores = {job: cache.get(name) for job, name in keys.items()}
        missing = [job for job, found in scores.items() if found is None]
        tasks = (
            partial(
                _score,
                Learner(job.classifier, seed),
                table.narrow(job.columns),
                labels,
                splits[job.folds, job.patients_apart],
            )
            for job in missing
        )
        for job, found in zip(missing, spread(tasks, "Studying", len(missing)), strict=True):
            scores[job] = found
            cache.put(keys[job], found)
    return scores


def _score(
    learner: Learner, table: Table, labels: tuple[str, ...], folds: Sequence[folding.Fold]
) -> Scores:
    if not folds:
        return {"problem": "there are too few patients or clips to make folds"}
    try:
        with workers(jobs=1):  # the study already has every core
            return cross_validate(learner, table, labels, folds, description=None).summary()
    except StethoError as error:
        return {"problem": str(error)}
