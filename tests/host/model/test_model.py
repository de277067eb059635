import json
import os

import numpy as np
import pytest

import stethokit
from stethokit import StethoError, load_model
from stethokit.base.files import digest
from support import VECTORS, need, sound


def rewrite(source, target, **changes):
    """An edit by someone who also mends the checksum."""
    document = json.loads(source.read_text()) | changes
    del document["checksum"]
    target.write_text(json.dumps(document | {"checksum": digest(document)}))
    return target


def test_a_saved_model_opens_unchanged(model, model_file, tmp_path):
    model.save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == model_file.read_bytes()


def test_a_model_of_format_version_1_opens_whole(tmp_path):
    model = load_model(VECTORS / "model-v1.json")
    assert (model.labels, model.window, len(model.features)) == (
        ("crackle", "normal", "wheeze"),
        8,
        54,
    )
    assert model.training["cross_validation"]["folds"] == 5


def test_a_short_clip_is_one_window_and_a_long_one_is_pooled_by_length(model):
    assert len(model.classify(sound("wheeze", 600)).windows) == 1
    whole = model.classify(np.r_[sound("wheeze"), np.zeros(4000, np.int16), sound("crackle", 1000)])
    assert [(w.end, w.reason) for w in whole.windows] == [
        (0.5, None),
        (1, "silence"),
        (1.125, None),
    ]
    first, last = (w.scores["wheeze"] for w in whole.windows[::2])
    assert whole.scores["wheeze"] == pytest.approx(0.8 * first + 0.2 * last, abs=1e-4)


def test_classify_leaves_the_callers_samples_alone(model):
    samples = sound()
    model.classify(samples)
    assert samples.tolist() == sound().tolist()


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"version": 99}, "version 99, newer .* upgrade"),
        ({"format": "other"}, "not a stethokit model file"),
        ({"labels": ["a", "b"]}, "2 labels for 3 scores"),
        ({"labels": ["a", "b", 3]}, "a label must be a text"),
        ({"window": "1; evil()"}, "the window must be"),
        ({"features": [{"family": "time", "options": {}, "columns": ["*/"]}]}, "columns of time"),
        ({"features": [{"family": "time", "options": {}, "columns": ["mav"]}]}, "1 values"),
        ({"classifier": [{}]}, "'kind' is missing"),
    ],
)
def test_an_edited_model_is_refused(model_file, tmp_path, changes, problem):
    with pytest.raises(StethoError, match=f"m.json: .*{problem}"):
        load_model(rewrite(model_file, tmp_path / "m.json", **changes))


def test_damage_is_refused(model_file, tmp_path):
    text, path = model_file.read_text(), tmp_path / "m.json"
    damages = {
        text[:500]: "damaged",
        text.replace("4000", "4001"): "checksum",
        "[" * 10**5: "nests",
    }
    for damaged, problem in damages.items():
        path.write_text(damaged)
        with pytest.raises(StethoError, match=problem):
            load_model(path)


def test_a_failed_save_leaves_the_old_file(model, tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "m.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(StethoError, match="no space left"):
        model.save(tmp_path / "m.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_vectors_are_recorded_and_replayed(model, recording, tmp_path):
    need("native")
    assert stethokit.verify(model, [recording], record=tmp_path / "v.json").vectors == 3
    recording.unlink()
    assert stethokit.verify(model, vectors=tmp_path / "v.json").ok

    entries = json.loads((tmp_path / "v.json").read_text())["vectors"]
    entries[1]["features"][4] += 1
    (mismatch,) = stethokit.verify(
        model, vectors=rewrite(tmp_path / "v.json", tmp_path / "w.json", vectors=entries)
    ).mismatches
    assert (mismatch.vector, mismatch.where) == ("wheeze.wav at 0.5 s", "msld-a.d2.mobility")
    assert mismatch.expected == mismatch.got + 1
    with pytest.raises(StethoError, match="recorded with another model"):
        stethokit.verify(model, vectors=VECTORS / "vectors-v1.json")
