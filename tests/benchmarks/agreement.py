"""How often each classifier's integer model gives scikit-learn's label, on real recordings.

    python tests/benchmarks/agreement.py DATA [FEATURES]

Each is fitted on two folds of three, with patients apart if they are known: on whole clips, and
then on the default windows, among which are the short ends that training leaves out.
"""

import sys

import numpy as np

from stethokit import load_dataset
from stethokit.audio import MAX_SAMPLES
from stethokit.features.recipe import Recipe
from stethokit.learning import folds
from stethokit.learning.window.classifiers import CLASSIFIERS, Learner
from stethokit.learning.window.training import DEFAULT_FEATURES, fit
from stethokit.measuring.table import default_window, measure
from stethokit_codegen.layers import FEATURE_ONE


def main(data, features=DEFAULT_FEATURES):
    dataset = load_dataset(data)
    for unit, window in (("clips", MAX_SAMPLES), ("windows", default_window(dataset))):
        print(f"{dataset.name}, {features}, {unit}", end=": ")
        compare(measure(dataset, Recipe.parse(features), window))


def compare(table):
    labels = [clip.label for clip in table.clips]
    seen, unseen = map(table.take, folds.split(labels, folds.groups(table), 3, 0)[0])
    parts = [seen.all_windows(), unseen.all_windows()]
    print(f"{len(parts[0])} seen, {len(parts[1])} unseen")
    for name in CLASSIFIERS:
        estimator, integer, reads = fit(Learner(name, 0), seen)
        ours = (estimator.classes_[integer.scores(x[:, reads]).argmax(axis=1)] for x in parts)
        theirs = (estimator.predict(x / FEATURE_ONE) for x in parts)
        shares = (f"{np.mean(a == b):8.2%}" for a, b in zip(ours, theirs, strict=True))
        print(f"{name:22}", *shares, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
