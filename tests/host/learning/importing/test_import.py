"""An imported network is an ordinary stream model, which gives the float network's scores."""

import json
import sys
import warnings

import numpy as np
import pytest
from scipy.special import expit
from sklearn.metrics import roc_auc_score

import stethokit
from onnx_networks import built, every_layer, logits, our_blocks, saved
from stethokit import StethoError, StethoWarning
from stethokit.features.frames import FRONTENDS
from stethokit.features.reference.stream_frames import stream_frames
from support import sound, write

SOUNDS = ("crackle", "wheeze")


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clips")
    for kind in ("normal", *SOUNDS):
        for seed in range(4):
            write(folder / kind / f"{seed}.wav", sound(kind, 16000, seed))
    return folder


def imported(tmp_path, network, data, sounds=SOUNDS, frames="lung", **more):
    path = saved(tmp_path / "net.onnx", network)
    return stethokit.import_onnx(path, frames=frames, sounds=sounds, data=data, **more)


def score(prediction, name):
    has = [label for label in prediction.scores if label == "both" or name in label.split("+")]
    return sum(prediction.scores[label] for label in has)


@pytest.mark.parametrize("kind", FRONTENDS)
def test_frames_are_in_the_units_of_their_definition(tmp_path, kind):
    samples = sound("wheeze", 8000)
    frames = stethokit.frames(samples, kind)
    assert frames.dtype == np.float32
    assert np.median(np.abs(frames - stream_frames(samples / 1.0, FRONTENDS[kind]))) < 0.01
    assert np.array_equal(stethokit.frames(write(tmp_path / "a.wav", samples), kind), frames)
    assert stethokit.frames(samples[:10], kind).shape == (0, frames.shape[1])
    with pytest.raises(StethoError, match="unknown kind of frame 'gut'"):
        stethokit.frames(samples, "gut")


def uneven(n):
    """Channels whose sizes differ a million times."""
    gains = 10 ** n.rng.uniform(-3, 3, (8, 1))
    x = n.relu(n.op("Mul", n.conv("x", 12, 8, 3), gains))
    x = n.op("Conv", x, n.random(8, 1, 2), group=8, pads=[1, 0])
    return n.conv(n.op("Div", x, gains), 8, 2)


NETWORKS = {
    "every layer": every_layer,
    "one layer": lambda n: n.conv("x", 12, 2),
    "uneven": uneven,
    "logits beyond the bound of pooling": lambda n: n.conv("x", 12, 2, 2, gain=8),
    "a last layer that is a sum": lambda n: n.op("Add", n.conv("x", 12, 2), n.conv("x", 12, 2, 2)),
}


@pytest.mark.parametrize("name", NETWORKS)
def test_a_score_is_the_sigmoid_of_the_mean_logit(tmp_path, data, name):
    network = built(NETWORKS[name])
    model = imported(tmp_path, network, data)
    assert model.labels == ("both", "crackle", "normal", "wheeze")
    for kind in SOUNDS:
        samples = sound(kind, 20000, seed=99)
        expected = expit(logits(network, stethokit.frames(samples, "lung")[:, :12]).mean(axis=0))
        prediction = model.classify(samples)
        assert [score(prediction, name) for name in SOUNDS] == pytest.approx(expected, abs=0.01)


def test_events_are_where_the_logits_are_above_zero(tmp_path, data):
    network, samples = built(lambda n: n.conv("x", 12, 1, 8, gain=4)), sound("wheeze", 32000, 99)
    with pytest.warns(StethoWarning, match="AUC leaves out the clips labelled crackle"):
        model = imported(tmp_path, network, data, "wheeze")
    assert model.labels == ("normal", "wheeze")
    frames = logits(network, stethokit.frames(samples, "lung")[:, :12])[:, 0]
    frontend, marked = FRONTENDS["lung"], np.zeros(len(frames), bool)
    for event in model.classify(samples).events:
        start, end = ((at * 8000 - frontend.first_sample) / 256 for at in (event.start, event.end))
        marked[round(start) : round(end)] = True
    sure = np.minimum(frames[1:], frames[:-1]) > 0.1
    assert sure.any()
    assert marked[1:][sure].all()
    assert not marked[frames < -0.5].any()


def test_the_oldest_format_that_can_hold_it_is_written(tmp_path, data):
    for make, version in (our_blocks, 2), (every_layer, 3):
        model = imported(tmp_path, built(make), data)
        model.save(tmp_path / "m.json")
        assert json.loads((tmp_path / "m.json").read_text())["version"] == version
        again = stethokit.load_model(tmp_path / "m.json")
        assert again.program.fingerprint == model.program.fingerprint


def test_other_sounds_and_frames_without_labels_and_with_the_chest_check(tmp_path):
    files = [write(tmp_path / "in" / f"{seed}.wav", sound("murmur", 9000, seed)) for seed in (0, 1)]
    network = built(lambda n: every_layer(n, sounds=3))
    with pytest.warns(StethoWarning, match="without labels"):
        model = imported(tmp_path, network, files[0].parent, "a, b,c", "heart", chest_check=True)
    assert model.labels == ("a", "a+b", "a+b+c", "a+c", "b", "b+c", "c", "normal")
    assert model.training["import"]["sounds"]["b"]["float_auc"] is None
    assert model.training["import"]["sounds"]["b"]["largest_difference"] < 0.01
    assert model.classify(np.random.default_rng(0).normal(0, 0.1, 32000)).label == "poor-signal"


def test_a_layer_that_saturates_is_named(tmp_path, data, stetho):
    def make(n):
        x = n.gru(n.swap(n.op("Mul", "x", 15.0), 2, 0, 1), 12, 2, name="memory")
        return n.swap(x, 1, 2, 0)

    with warnings.catch_warnings(action="ignore"):
        imported(tmp_path, built(make), data).save(tmp_path / "m.json")
    assert "Saturates: node 'memory' (GRU)." in stetho("info", tmp_path / "m.json").out


@pytest.mark.parametrize(
    ("sounds", "cause"),
    [
        ("crackle", "gives 2 logits a frame, so it needs as many sounds, not 1"),
        ("crackle,", "name 1 to 8 sounds"),
        ("a,A", "the same name"),
        ("normal,murmur", "one output for each abnormal sound"),
        ("a,both", "two at once"),
    ],
)
def test_sounds_that_cannot_be_are_refused(tmp_path, data, sounds, cause):
    with pytest.raises(StethoError, match=cause):
        imported(tmp_path, built(our_blocks), data, sounds)


def test_data_that_are_not_there_are_not_taken_for_unlabelled(tmp_path):
    with pytest.raises(StethoError, match="gone: no such file"):
        imported(tmp_path, built(our_blocks), tmp_path / "gone")


def test_without_the_extra_it_says_what_to_install(tmp_path, data, monkeypatch):
    monkeypatch.setitem(sys.modules, "stethokit.learning.importing.reading", None)
    with pytest.raises(StethoError, match=r'pip install "\.\[onnx\]"'):
        imported(tmp_path, built(our_blocks), data)


@pytest.mark.slow
def test_the_command_reports_and_other_commands_take_its_model(tmp_path, data, stetho):
    network, out = saved(tmp_path / "net.onnx", built(our_blocks)), tmp_path / "m.json"
    command = "import", network, "--frames", "lung", "--sounds", "crackle,wheeze", "--data", data
    assert stetho(*command, "-o", network).failed_with("overwrite the network", 2)
    ran = stetho(*command, "-o", out)
    assert (ran.status, ran.err) == (0, "")
    for words in "float AUC", "No layer saturates", "esp32-s3", "imported from":
        assert words in ran.out

    (record,) = stetho(*command, "-o", out, "--format", "json").json
    wheeze = record["import"]["sounds"]["wheeze"]
    dataset, model = stethokit.load_dataset(data), stethokit.load_model(out)
    scores = np.array([score(model.classify(clip), "wheeze") for clip in dataset.audio()])
    has = np.array(dataset.labels) == "wheeze"
    assert wheeze["integer_auc"] == pytest.approx(roc_auc_score(has, scores))
    assert all(board["fits"] and board["ram"] > 4000 for board in record["boards"])

    assert "float AUC" in stetho("info", out).out
    assert "Accuracy" in stetho("evaluate", out, data).out
    adapted = stetho("train", data, "--from", out, "-o", tmp_path / "n.json")
    assert (adapted.status, "was imported from ONNX" in adapted.err) == (2, True)
