import json
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import stethokit
from stethokit import StethoWarning
from stethokit.datasets import Clip
from stethokit.measuring.table import Measured, Table
from stethokit.scoring.leaks import fingerprints, warn_about_leaks, warn_about_overlap
from support import sound, write


def row(number, label, patient=None, recorder=None, rate=8000, length=8000, digest=None):
    clip = Clip(Path(f"{number}.wav"), label, patient or f"p{number}", recorder=recorder)
    return Measured(clip, np.zeros((1, 1), np.int32), [length], digest or str(number), rate, [0])


def leaks(rows):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = warn_about_leaks(Table(list(rows), 8000))
    assert found == [str(warning.message) for warning in caught]
    return found


@pytest.mark.parametrize(
    ("name", "key", "values"),
    [
        ("recorder", "recorder", ("phone", "clinic")),
        ("sample rate", "rate", (4000, 44100)),
        ("clip length", "length", (8000, 24000)),
    ],
)
@pytest.mark.parametrize(("count", "every"), [(12, 2), (200, 10)])
def test_a_property_that_predicts_the_label(name, key, values, count, every):
    ill = [number % every == 0 for number in range(count)]
    (found,) = leaks(row(i, "ab"[x], **{key: values[x]}) for i, x in enumerate(ill))
    assert found.startswith(f"the {name} predicts the label")
    assert "100%" in found


def test_no_alarm_for_few_patients_or_a_recorder_for_each():
    assert not leaks(row(i, "ab"[i % 2], f"p{i % 4}", "xy"[i % 2]) for i in range(400))
    assert not leaks(row(i, "ab"[i % 2], recorder=f"r{i}") for i in range(400))


@pytest.mark.parametrize("count", [6, 20, 60, 600])
def test_chance_seldom_raises_an_alarm(count):
    rng, alarms = np.random.default_rng(count), 0
    for _ in range(50):
        draws = rng.integers([3, 3, 2, 30000], size=(count, 4)).tolist()
        alarms += len(
            leaks(
                row(i, "abc"[label], None, "xyz"[recorder], 4000 << rate, 1000 + length)
                for i, (label, recorder, rate, length) in enumerate(draws)
            )
        )
    assert alarms <= 1


def test_identical_audio():
    assert not leaks([row(1, "a", "p", digest="same"), row(2, "a", "p", digest="same")])
    patients, labels = leaks([row(1, "a", digest="same"), row(2, "b", digest="same")])
    assert "different patients" in patients
    assert labels.endswith("the first: 1.wav (a) and 2.wav (b)")


def test_fingerprints_are_short_and_name_nobody():
    text = json.dumps(fingerprints(Table([row(i, "a", "Patient Zero") for i in range(1000)], 8000)))
    assert len(text) < 7000
    assert "Zero" not in text


@pytest.mark.parametrize("seen", [{}, [], 3, {"patients": 1, "audio": ""}, {"patients": "é"}])
def test_a_damaged_record(seen):
    with pytest.warns(StethoWarning, match="damaged"):
        warn_about_overlap(Table([row(1, "a")], 8000), seen)


def test_evaluate_notices_what_was_trained_on(model, manifest, tmp_path):
    write(tmp_path / "new.wav", sound("wheeze", seed=5000))
    write(tmp_path / "copy.flac", stethokit.load_dataset(manifest).audio()[0])
    for name, rows in {
        "clean": "new.wav,wheeze,q",
        "leaky": "new.wav,wheeze,p3\ncopy.flac,normal,q",
    }.items():
        (tmp_path / f"{name}.csv").write_text(f"file,label,patient\n{rows}")
    assert not stethokit.evaluate(model, tmp_path / "clean.csv").cautions
    with pytest.warns(StethoWarning, match="trained on"):
        patients, audio = stethokit.evaluate(model, tmp_path / "leaky.csv").cautions
    assert patients.startswith("1 of 2 patient IDs")
    assert audio.endswith("copy.flac")
    assert not stethokit.evaluate(replace(model, training={}), tmp_path / "leaky.csv").cautions
