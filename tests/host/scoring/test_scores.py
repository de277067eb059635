import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

import stethokit
from stethokit.datasets import Clip, Dataset
from stethokit.model.window.rules import Rules
from stethokit.scoring.metrics import Evaluation
from stethokit.scoring.statistics import Roc, bootstrap
from support import altered, sound, write

LABELS = ("crackle", "normal", "wheeze")


def scored(confusion, scoring=None):
    pairs = [pair for pair, count in np.ndenumerate(confusion) for _ in range(count)]
    clips = [Clip(Path(f"{i}.wav"), LABELS[true], f"p{i}") for i, (true, _) in enumerate(pairs)]
    scores = np.eye(len(confusion), dtype=np.int64)[[said for _, said in pairs]] * 32768
    dataset = Dataset("set", clips, scoring=scoring)
    return Evaluation(LABELS[: len(confusion)], clips, scores, dataset=dataset)


def test_auc_is_scikit_learns_with_ties_and_weights():
    rng = np.random.default_rng(0)
    positive, weights = rng.random(300) < 0.3, rng.integers(4, size=300).astype(float)
    scores = rng.integers(8, size=300) + 2 * positive
    roc = Roc(positive, scores)
    assert roc.area() == pytest.approx(roc_auc_score(positive, scores))
    assert roc.area(weights) == pytest.approx(
        roc_auc_score(positive, scores, sample_weight=weights)
    )
    false, true = roc.curve()
    assert np.trapezoid(true, false) == pytest.approx(roc.area())
    assert np.isnan(Roc([True, True], [1, 2]).area())


def test_the_bootstrap_resamples_patients_and_not_clips():
    hits = np.repeat(np.arange(100) % 2, 9)  # a patient's nine clips are all right or all wrong
    for groups, independent in ((np.arange(900) // 9, 100), (np.arange(900), 900)):
        ((value, low, high),) = bootstrap(lambda w: w @ hits / w.sum(), groups.tolist())
        assert value == 0.5
        assert high - low == pytest.approx(1.96 / independent**0.5, rel=0.15)
    assert bootstrap(np.sum, ["a", "b", "a"]) == [(3, None, None)]


def test_intervals_surround_the_scores_and_are_left_out_where_they_would_mislead():
    evaluation = scored([[30, 10, 0], [5, 45, 0], [0, 0, 1]])
    found = evaluation.intervals
    for kind in ("sensitivity", "specificity"):
        values = {label: each.value for label, each in getattr(found, kind).items()}
        assert values == pytest.approx(getattr(evaluation, kind))
    assert 0.55 < found.sensitivity["crackle"].low < 0.75 < found.sensitivity["crackle"].high < 0.9
    assert found.sensitivity["wheeze"] == (1, None, None)


@pytest.mark.parametrize(
    ("scoring", "confusion", "expected"),
    [
        # Specificity 0.9. Sensitivity 0.5 with the right class, and 0.8 with any abnormal one.
        (
            "sprsound",
            [[3, 1, 2], [1, 9, 0], [1, 1, 2]],
            [(0.7 + 0.9 / 1.4) / 2, (0.85 + 1.44 / 1.7) / 2],
        ),
        ("icbhi", [[3, 1, 2], [1, 9, 0], [1, 1, 2]], [0.7, 0.85]),
        ("physionet", [[3, 1], [5, 5]], [0.625]),
        ("physionet", [[0, 0], [5, 5]], []),
        (None, [[3, 1], [5, 5]], []),
    ],
)
def test_customary_scores(scoring, confusion, expected):
    scores = scored(confusion, scoring).customary
    assert [score.value for score in scores.values()] == pytest.approx(expected)


def test_circors_auc_takes_the_mean_of_all_a_patients_recordings(model, manifest, stetho, tmp_path):
    heart = replace(model, labels=("other", "normal", "murmur"), training={})
    visits = {
        "1,Present,AV": ["wheeze", "wheeze"],
        "2,Present,AV": ["wheeze", "normal", "normal"],
        "3,Absent,": ["wheeze", "normal"],
        "4,Absent,": ["normal"],
        "5,Unknown,": ["wheeze"],
    }
    learnt = {kind: (manifest.parent / "classes" / kind).iterdir() for kind in model.labels}
    for number, kinds in enumerate(visits.values(), 1):
        for site, kind in zip(("AV", "MV", "PV"), kinds, strict=False):
            shutil.copy(next(learnt[kind]), tmp_path / f"{number}_{site}.wav")
    table = "\n".join(["Patient ID,Murmur,Murmur locations", *visits])
    (tmp_path / "training_data.csv").write_text(table)
    result = stethokit.evaluate(heart, tmp_path)
    assert (len(result.clips), result.customary["CirCor patient AUC"].value) == (5, 0.75)
    heart.save(tmp_path / "heart.json")
    assert "CirCor patient AUC: 0.750." in stetho("evaluate", tmp_path / "heart.json", tmp_path).out
    (record,) = stetho("evaluate", tmp_path / "heart.json", tmp_path, "--format", "json").json
    assert record["customary"]["CirCor patient AUC"]["value"] == 0.75


def test_evaluate_pools_as_classify_does_and_counts_poor_signals(model, tmp_path):
    focused = altered(replace(model, training={}), rules=Rules(("clipping",), focus=1))
    mixed = np.concatenate(
        [sound(kind, seed=9) for kind in ("normal", "wheeze", "normal", "normal")]
    )
    write(tmp_path / "wheeze" / "mixed.wav", mixed)
    write(tmp_path / "wheeze" / "overdriven.wav", (sound("wheeze") / 500).clip(-1, 1))
    result = stethokit.evaluate(focused, tmp_path)
    assert result.probabilities[0].tolist() == list(focused.classify(mixed).scores.values())
    assert focused.classify(mixed).scores != model.classify(mixed).scores
    assert (len(result.clips), result.poor_signal) == (2, 1)
