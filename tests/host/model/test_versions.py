"""Boards and vector files that hold an earlier version of a shipped model go on working."""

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
    for name in ("lung-v1", "lung-v2"):
        stethokit.load_model(name).save(folder / f"{name}.json")
    random_model(channels=8).save(folder / "lung.json")
    monkeypatch.setattr(loading, "_SHIPPED_FOLDER", folder)


@pytest.mark.parametrize(("version", "stage"), [(1, "normalised samples"), (2, "frame features")])
def test_old_vectors_are_replayed_with_the_old_version(stetho, version, stage):
    need("native")
    ran = stetho("verify", "lung", "--vectors", old := VECTORS / f"lung-vectors-v{version}.json")
    assert (ran.status, stage in ran.out) == (0, True)
    assert f"recorded with lung-v{version}, an earlier version of lung" in ran.err
    for model, vectors in (("lung", VECTORS / "vectors-v1.json"), (random_model(seed=1), old)):
        with pytest.raises(StethoError, match="recorded with another model than lung"):
            stethokit.verify(model, vectors=vectors)


@pytest.mark.parametrize("name", ["lung-v1", pytest.param("lung-v2", marks=pytest.mark.slow)])
def test_an_old_board_is_used_as_it_is(stetho, tmp_path, name):
    old, samples = replace(stethokit.load_model(name), name="lung"), sound("wheeze", 16000)
    file = write(tmp_path / "a.wav", samples)
    with desktop_board(tmp_path / "board") as port:
        stethokit.flash(old, port=port, firmware=False)
        with pytest.warns(StethoWarning, match=f"the board holds {name}.*stetho flash lung"):
            said = stethokit.load_model("lung").classify(samples, runtime="board", port=port)
        assert said == old.classify(samples)
        for command in (("verify", "lung", file), ("classify", "lung", file), ("bench", "lung")):
            ran = stetho(*command, "--port", port)
            assert (ran.status, f"the board holds {name}" in ran.err) == (0, True)
        assert stetho("verify", name, file, "--port", port).err == ""
        with pytest.raises(StethoError, match="holds a different model named lung"):
            random_model(seed=1).classify(samples, runtime="board", port=port)
