"""Boards and vector files that hold the first version of a shipped model go on working."""

from dataclasses import replace

import pytest

import stethokit
from stethokit import StethoError, StethoWarning
from stethokit.model import loading
from stream_models import random_model
from support import VECTORS, desktop_board, need, sound, write


@pytest.fixture(autouse=True)
def _a_later_version(tmp_path, monkeypatch):
    """So that these tests hold whatever is shipped."""
    (folder := tmp_path / "shipped").mkdir()
    stethokit.load_model("lung-v1").save(folder / "lung-v1.json")
    random_model(channels=8).save(folder / "lung.json")
    monkeypatch.setattr(loading, "_SHIPPED_FOLDER", folder)


def test_old_vectors_are_replayed_with_the_old_version(stetho):
    need("native")
    ran = stetho("verify", "lung", "--vectors", old := VECTORS / "lung-vectors-v1.json")
    assert (ran.status, "normalised samples" in ran.out) == (0, True)
    assert "recorded with lung-v1, an earlier version of lung" in ran.err
    for model, vectors in (("lung", VECTORS / "vectors-v1.json"), (random_model(seed=1), old)):
        with pytest.raises(StethoError, match="recorded with another model than lung"):
            stethokit.verify(model, vectors=vectors)


def test_an_old_board_is_used_as_it_is(stetho, tmp_path):
    old, samples = replace(stethokit.load_model("lung-v1"), name="lung"), sound("wheeze", 16000)
    file = write(tmp_path / "a.wav", samples)
    with desktop_board(tmp_path / "board") as port:
        stethokit.flash(old, port=port, firmware=False)
        with pytest.warns(StethoWarning, match="the board holds lung-v1.*stetho flash lung"):
            said = stethokit.load_model("lung").classify(samples, runtime="board", port=port)
        assert said == old.classify(samples)
        for command in (("verify", "lung", file), ("classify", "lung", file), ("bench", "lung")):
            ran = stetho(*command, "--port", port)
            assert (ran.status, "the board holds lung-v1" in ran.err) == (0, True)
        assert stetho("verify", "lung-v1", file, "--port", port).err == ""
        with pytest.raises(StethoError, match="holds a different model named lung"):
            random_model(seed=1).classify(samples, runtime="board", port=port)
