"""Stream models, trained and adapted on synthetic sounds."""

import subprocess
import sys

import numpy as np
import pytest

import stethokit
from stethokit.base.errors import UsageError
from stethokit.learning.stream import training
from support import VECTORS, sound, write

pytest.importorskip("jax")

QUICK = "network:channels=12:steps=150"


def with_wheeze(seed, start):
    """Four seconds, with a wheeze of one."""
    samples = sound("normal", 32000, seed) // 2
    at = round(8000 * start)
    samples[at : at + 8000] += (6000 * np.sin(np.arange(8000) * (0.3 + seed % 7 / 50))).astype(
        np.int16
    )
    return samples


@pytest.fixture(scope="module")
def takes(tmp_path_factory):
    """As the web page saves them: a label for the whole, and marks. In two folders."""
    root = tmp_path_factory.mktemp("takes")
    for number in range(12):
        start, stem = 0.5 + number / 6, root / f"ward{number % 2}" / f"take{number}"
        wheezy = number % 4 < 2
        samples = with_wheeze(number, start) if wheezy else sound("normal", 32000, number)
        write(stem.with_suffix(".wav"), samples)
        marks = f"0\t4\twheeze\n{start}\t{start + 1}\twheeze\n" if wheezy else "0\t4\tnormal\n"
        stem.with_suffix(".txt").write_text(marks)
    return [root / "ward0", root / "ward1"]


def test_a_network_learns_when_from_marks_in_several_data_sets(stetho, takes, tmp_path):
    path, page = tmp_path / "mine.json", tmp_path / "mine.html"
    ran = stetho("train", *takes, "--classifier", QUICK, "--folds", 2, "-o", path, "--report", page)
    assert (ran.status, "abnormal intervals with an event" in ran.out) == (0, True)
    assert "Whole recordings and their events" in page.read_text("utf-8")
    model = stethokit.load_model(path)
    assert model.training["cross_validation"]["balanced_accuracy"] > 0.9
    assert model.training["clips"] == 12  # the takes, and not their marks

    assert model.classify(sound("normal", 32000, 98)).events == ()  # marks follow the verdict
    result = model.classify(with_wheeze(99, 2))
    longest = max(result.events, key=lambda event: event.end - event.start)
    assert (result.label, longest.event) == ("wheeze", "wheeze")
    assert (longest.start, longest.end) == pytest.approx((2, 3), abs=0.15)
    assert model.classify(sound("normal", 32000, 98)).label == "normal"
    noise = np.random.default_rng(0).integers(-9000, 9000, 32000).astype(np.int16)
    assert model.classify(noise).reason is None  # no one asked for the chest check
    assert stethokit.verify(model).ok


def test_a_network_learns_from_whole_labels_alone(manifest):
    model = stethokit.train(manifest, classifier=QUICK, folds=0, chest_check=True)
    assert "not-a-chest" in model.method.checks
    with pytest.warns(stethokit.StethoWarning):  # it was trained on them
        assert stethokit.evaluate(model, manifest).accuracy > 0.9
    noise = np.random.default_rng(0).integers(-9000, 9000, 32000).astype(np.int16)
    assert model.classify(noise).reason == "noise"


def test_an_adapted_model_keeps_its_labels(stetho, takes, tmp_path):
    path = tmp_path / "mine.json"
    arguments = "--from", "lung", "--classifier", "network:steps=60", "--folds", 0, "-o", path
    ran = stetho("train", *takes, *arguments)
    assert (ran.status, "no recording is labelled crackle" in ran.err) == (0, True)
    assert all(words in ran.out for words in ("adapted from", "Before adapting", "Zhang et al."))
    model, lung = stethokit.load_model(path), stethokit.load_model("lung")
    assert (model.labels, model.method.checks) == (lung.labels, lung.method.checks)
    assert model.method.design.chest.to_json() == lung.method.design.chest.to_json()

    assert stetho("train", *takes, *arguments, "--no-chest-check").status == 0
    model = stethokit.load_model(path)
    assert model.method.checks == ("silence",)
    assert model.classify(with_wheeze(99, 2)).label == "wheeze"
    assert model.classify(sound("normal", 32000, 98)).label == "normal"


def test_marks_count_though_no_take_has_their_class_and_the_rest_are_named(tmp_path, monkeypatch):
    tracks = {"a": "0\t4\tboth\n1\t2\twheeze\n2.5\t3\tcrackle\n", "b": "0\t4\tnormal\n"}
    for seed, (name, track) in enumerate(tracks.items()):
        write(tmp_path / f"{name}.wav", sound("normal", 32000, seed))
        (tmp_path / f"{name}.txt").write_text(track)
    trained, crops_for = [], training.crops_for

    def noted(learner, recordings, seed):
        trained.append([span.label for each in recordings for span in each.annotations])
        return crops_for(learner, recordings, seed)

    monkeypatch.setattr(training, "crops_for", noted)
    stethokit.train(tmp_path, classifier="network:steps=1", start_from="lung", folds=0)
    with pytest.warns(stethokit.StethoWarning, match="marks named crackle, wheeze are not learnt"):
        stethokit.train(tmp_path, classifier="network:channels=4:steps=1", folds=0)
    assert trained == [["wheeze", "crackle"], []]


def test_heart_takes_new_labels_and_goes_on_finding_beats(tmp_path):
    for number in range(8):
        kind, label = (("heart", "quiet"), ("murmur", "rough"))[number % 2]
        write(tmp_path / label / f"{number}.wav", sound(kind, 32000, number))
    model = stethokit.train(tmp_path, classifier="network:steps=80", start_from="heart", folds=0)
    result = model.classify(sound("murmur", 48000, 99))
    assert (model.labels, result.label) == (("quiet", "rough"), "rough")
    rate = np.random.default_rng(99).uniform(65, 110)  # the first draw of the synthesis
    assert result.heart_rate == pytest.approx(rate, abs=3)


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"classifier": "network", "features": "time"}, "takes no features"),
        ({"start_from": "lung", "classifier": "forest"}, "no other classifier"),
        ({"start_from": "lung", "classifier": "network:channels=8"}, "keeps the channels"),
        ({"start_from": VECTORS / "model-v1.json"}, "is a window model"),
        ({"classifier": "network:chanels=8"}, "did you mean 'channels'"),
        ({"classifier": "network", "window": 40}, "window of up to 16"),
        ({"chest_check": True}, "only a stream model has a chest check"),
    ],
)
def test_a_wrong_request_is_refused_before_any_recording_is_read(choices, cause):
    with pytest.raises(UsageError, match=cause):
        stethokit.train("no such folder", **choices)


def test_only_training_a_network_needs_jax(manifest, tmp_path):
    def run(*arguments):
        code = "import sys; sys.modules['jax'] = None; from stethokit.cli import main; main()"
        command = [sys.executable, "-c", code, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True)

    assert run("export", "lung", "--target", "c", "-o", tmp_path / "c").returncode == 0
    refused = run("train", manifest, "--from", "lung", "-o", tmp_path / "mine.json")
    assert (refused.returncode, 'pip install ".[network]"' in refused.stderr) == (1, True)
