import csv
import re
from dataclasses import replace

import numpy as np
import pytest

import stethokit
from stethokit import StethoError, StethoWarning
from stethokit.datasets import Clip, Dataset
from stethokit.features.native import Extractor, normalise
from stethokit.features.recipe import Recipe
from stethokit.learning.window.classifiers import Learner
from stethokit.learning.window.presets import PRESETS
from stethokit.studies import scoring
from stethokit.studies.papers import EMD, PAPERS
from stethokit.studies.superset import Superset
from support import sound, write


def trials(name):
    return [trial for grid in PAPERS[name].grids for trial in grid.trials()]


@pytest.mark.parametrize("name", PAPERS)
def test_every_trial_reads_its_own_columns_from_the_superset(name):
    superset, x = Superset(trial.features for trial in trials(name)), normalise(sound())
    everything = Extractor(superset.recipe.calls)(x)
    for features in {trial.features for trial in trials(name)}:
        alone = Extractor(Recipe.parse(features).calls)(x)
        assert everything[superset.columns(features)].tolist() == alone.tolist()
    assert all(Learner(trial.classifier, 0)._balance == 0 for trial in trials(name))


def test_every_published_figure_has_a_place_in_its_grid():
    for grid in [EMD, *(grid for paper in PAPERS.values() for grid in paper.grids)]:
        assert set(grid.published) <= {trial.place for trial in grid.trials()}


@pytest.mark.parametrize(
    ("name", "figure"),
    list(zip(PRESETS, [0.9899, 0.9136, 0.9899, 0.83, 0.939], strict=True)),
)
def test_a_preset_is_its_papers_best(name, figure):
    preset = PRESETS[name]
    same = [
        trial.published or 0
        for trial in trials(name)
        if trial.classifier == preset.classifier
        and Recipe.parse(trial.features) == Recipe.parse(preset.features)
    ]
    assert max(same) == max(trial.published or 0 for trial in trials(name)) == figure


def test_the_command_writes_tables_and_a_page(stetho, tmp_path):
    labels = {"wheeze": "=SUM(A1)", "normal": "<script>$x^$"}
    rows = [("file", "label", "patient")]
    for kind, label in labels.items():
        rows += [
            (write(tmp_path / f"{kind}{i}.wav", sound(kind, seed=i)), label, i) for i in range(6)
        ]
    with open(tmp_path / "clips.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    ran = stetho("study", "MSLD", tmp_path / "clips.csv", "--published", "-o", tmp_path / "out")
    assert (ran.status, ran.err) == (0, "")
    assert "commonest class gives 50.0%" in ran.out
    with open(tmp_path / "out" / "msld-hjorth-distances.csv", encoding="utf-8") as file:
        table = list(csv.DictReader(file))
    assert [row["feature_count"] for row in table] == ["60", "15", "3", "10", "4", "15"]
    assert min(float(row["patient_accuracy"]) for row in table) > 0.7
    assert not any(text.startswith("=") for row in table for text in [*row, *row.values()])
    page = (tmp_path / "out" / "msld-hjorth.html").read_text("utf-8")
    assert "<script" not in page
    assert [link[:19] for link in re.findall(r'(?:src|href)="([^"]*)', page)] == [
        "data:image/svg+xml;"
    ] * 2


@pytest.mark.slow
def test_patients_apart_show_the_leak_in_folds_over_clips(tmp_path):
    """Each patient has a pitch of their own and a random label, so only a leak can score."""
    rng, clips = np.random.default_rng(0), []
    for patient, label in enumerate(rng.permutation(["a", "b"] * 8)):
        for take in range(6):
            wave = np.sin(np.arange(1000) * (0.1 + 0.12 * patient))
            path = write(tmp_path / f"{patient}-{take}.wav", wave / 2 + rng.normal(0, 1e-4, 1000))
            clips.append(Clip(path, str(label), str(patient)))
    rows = stethokit.study("time", Dataset("d", clips)).tables["classifiers"]
    assert len(rows) == 22
    nearest = next(row for row in rows if row["method"] == "knn-fine")
    assert nearest["patient_accuracy"] < 0.7 < 0.8 < nearest["accuracy"]


@pytest.mark.slow
def test_an_interrupted_study_resumes(manifest, cache, monkeypatch):
    scored, score = [], scoring._score

    def interrupted(*arguments):
        scored.append(arguments)
        if len(scored) == 5:
            raise KeyboardInterrupt
        return score(*arguments)

    monkeypatch.setattr(scoring, "_score", interrupted)
    with stethokit.workers(1):
        with pytest.raises(KeyboardInterrupt):
            stethokit.study("gld", manifest, published=True)
        resumed = stethokit.study("gld", manifest, published=True)
        assert len(scored) == 6 + 1
        stethokit.study("gld", manifest, published=True, seed=1)
        assert len(scored) == 7 + 6
        monkeypatch.setenv("STETHO_CACHE", "off")
        assert stethokit.study("gld", manifest, published=True) == resumed


def test_without_patients_there_are_only_folds_over_clips(stetho, manifest, tmp_path):
    classes = manifest.parent / "classes"
    ran = stetho("study", "gld", classes, "--published", "-o", tmp_path, "--format", "json")
    rows = ran.json
    assert [row["published_accuracy"] for row in rows] == [0.9012, 0.9012, 0.9136]
    assert "patient_accuracy" not in rows[0]
    assert "Patients are not known" in (tmp_path / "multiscale-gld.html").read_text("utf-8")


def test_one_patient_leaves_the_patient_wise_scores_empty(manifest, tmp_path):
    data = stethokit.load_dataset(manifest)
    data = replace(data, clips=[replace(clip, patient="p") for clip in data.clips])
    with pytest.warns(StethoWarning, match="too few patients"):
        result = stethokit.study("gld", data, published=True)
    (row,) = result.tables["statistics"]
    assert row["patient_accuracy"] is None
    assert row["accuracy"] > result.majority_baseline
    assert "too few patients" in result.save(tmp_path)[0].read_text("utf-8")


def test_bad_requests(stetho, manifest, recording):
    assert stetho("study", "mfcc", manifest).failed_with("unknown study 'mfcc'", 2)
    assert stetho("study", "time", manifest, "--emd").failed_with("belongs to msld-hjorth", 2)
    assert stetho("study", "time", manifest, "-o", recording).failed_with("not a folder")
    with pytest.raises(StethoError, match="only one class"):
        stethokit.study("time", Dataset("d", [Clip(recording, "a")]))
