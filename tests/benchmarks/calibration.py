"""What specificity `stetho calibrate` gives on other people: the table of docs/calibrate.md.

    STETHO_DATA=FOLDER python tests/benchmarks/calibration.py [--people 10] [--specificity 0.9]

Each draw sets the threshold on the normal recordings of some people, and tries it on the rest.
"""

import argparse
import os
import warnings
from pathlib import Path

import numpy as np

import stethokit
from stethokit.learning.calibration import recordings_of
from stethokit.learning.calibration.margins import judge
from stethokit.learning.calibration.threshold import choose_threshold, interval, outliers

DRAWS = 500
SETS = {
    "heart": ("circor", "physionet2016-timed", "bmd"),
    "lung": ("sprsound", "kauh", "icbhi-cycles"),
}


def draw(rng, margins, people, is_normal, count, specificity):
    """The specificity and sensitivity on the others, and whether the interval held the first."""
    chosen = np.isin(people, rng.choice(np.unique(people[is_normal]), count, replace=False))
    own, whose = margins[chosen & is_normal], people[chosen & is_normal]
    kept = ~outliers(own, whose)
    threshold = choose_threshold(own[kept], whose[kept], specificity)
    achieved = np.mean(margins[~chosen & is_normal] <= threshold)
    low, _ = interval(specificity, len(set(whose[kept])))
    return achieved, np.mean(margins[~chosen & ~is_normal] > threshold), achieved >= low


def row(model, folder, most_people, specificity):
    _, judged = judge(stethokit.load_model(model), recordings_of(stethokit.load_dataset(folder)))
    judged = [each for each in judged if not each.reason]
    margins = np.array([each.margin for each in judged])
    people = np.array([each.clip.patient for each in judged])
    is_normal = np.array([each.clip.label.lower() == "normal" for each in judged])
    healthy = len(set(people[is_normal]))
    count, rng = min(most_people, healthy // 2), np.random.default_rng(0)
    draws = [draw(rng, margins, people, is_normal, count, specificity) for _ in range(DRAWS)]
    achieved, sensitivity, covered = np.transpose(draws)
    low, high = np.quantile(achieved, [0.05, 0.95])
    return (
        f"| `{model}` | {folder.name} | {count} of {healthy} "
        f"| {np.mean(margins[is_normal] <= 0):.2f}; {np.mean(margins[~is_normal] > 0):.2f} "
        f"| {achieved.mean():.2f} ({low:.2f} to {high:.2f}) | {sensitivity.mean():.2f} "
        f"| {covered.mean():.0%} |"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=["heart", "lung", "heart-v1", "lung-v1"])
    parser.add_argument("--people", type=int, default=10)
    parser.add_argument("--specificity", type=float, default=0.9)
    given = parser.parse_args()
    warnings.simplefilter("ignore", stethokit.StethoWarning)
    print("| Model | Data | People | Before | Specificity | Sensitivity | Over the lower limit |")
    for model in given.models:
        for name in SETS[model.split("-")[0]]:
            folder = Path(os.environ["STETHO_DATA"], name)
            print(row(model, folder, given.people, given.specificity), flush=True)
