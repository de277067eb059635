"""What adapting lung gains on a recorder that it has never heard.

    python tests/benchmarks/adapting.py DATA MODEL

DATA is as for rebuilding the shipped models. MODEL is lung fitted without KAUH and ICBHI, which is
made if the file is not there. In each draw, 20 patients are set aside to adapt on, of whom
the first 5, 10 or all are used, and every model is scored on the others.
"""

import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

import stethokit
from stethokit.learning.stream.candidate import Thresholds
from stethokit.recipes import building, lung, sources
from stethokit.scoring.statistics import Roc

DRAWS, PATIENTS = 3, (5, 10, 20)


def unadapted(data, path):
    if not path.exists():
        sets = sources.read_sets(data, lung.RECIPE.sets, allow_missing=True)
        builder = building.Builder(lung.RECIPE, sets, effort=1, seed=0)
        builder.fit(builder.is_unseen).candidate.model(Thresholds()).save(path)
    return stethokit.load_model(path)


def in_order(dataset, rng):
    """Patients with and without abnormal sounds in turn, as someone would collect them."""
    abnormal = {clip.patient for clip in dataset.clips if clip.label != "normal"}
    sides = (sorted(abnormal), sorted(set(dataset.patients) - abnormal))
    places = [(i / len(side), p) for side in sides for i, p in enumerate(rng.permutation(side))]
    return [patient for _, patient in sorted(places)]


def of(dataset, patients):
    return replace(dataset, clips=[clip for clip in dataset.clips if clip.patient in patients])


def score(model, dataset):
    """Normal or not: the AUC, and the mean of sensitivity and specificity."""
    result = stethokit.evaluate(model, dataset)
    abnormal = np.array([clip.label != "normal" for clip in result.clips])
    normal = result.labels.index("normal")
    said = result.probabilities.argmax(axis=1) != normal
    area = Roc(abnormal, -result.probabilities[:, normal]).area()
    return area, (said[abnormal].mean() + 1 - said[~abnormal].mean()) / 2


def main(data, model):
    warnings.simplefilter("ignore", stethokit.StethoWarning)
    start = unadapted(Path(data), Path(model))
    for name in ("kauh", "icbhi-cycles"):
        dataset, rows = stethokit.load_dataset(Path(data) / name), {}
        for draw in range(DRAWS):
            patients = in_order(dataset, np.random.default_rng(draw))
            held = of(dataset, patients[max(PATIENTS) :])
            rows.setdefault(0, []).append(score(start, held))
            for count in PATIENTS:
                model = stethokit.train(of(dataset, patients[:count]), start_from=start, folds=0)
                rows.setdefault(count, []).append(score(model, held))
        for count, draws in rows.items():
            areas, balanced = np.transpose(draws)
            print(
                f"{name}, {count:2} patients: AUC {areas.mean():.2f} ({areas.min():.2f} to "
                f"{areas.max():.2f}), balanced accuracy {balanced.mean():.2f} "
                f"({balanced.min():.2f} to {balanced.max():.2f})",
                flush=True,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
