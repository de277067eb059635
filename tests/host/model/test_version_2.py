"""The first stream models that were shipped still give what they gave then."""

import json

import numpy as np
import pytest

import stethokit
from stethokit.model.vectors import load_vectors
from support import FAST_RUNTIMES, ROOT, VECTORS, need

pytestmark = pytest.mark.parametrize("name", ["lung", "heart"])


@pytest.mark.parametrize("runtime", FAST_RUNTIMES)
def test_their_vectors_replay(name, runtime):
    need(runtime)
    vectors = VECTORS / f"{name}-vectors-v2.json"
    assert stethokit.verify(f"{name}-v2", runtime=runtime, vectors=vectors).ok


def test_whole_clips_get_the_recorded_results(name):
    model = stethokit.load_model(f"{name}-v2")
    vectors = load_vectors(VECTORS / f"{name}-vectors-v2.json", model.program)
    clips = {vector.name: vector.samples for vector in vectors}
    clips["joined"] = np.concatenate([*clips.values()] * 2)

    def row(said):
        scores = [32768 * score for score in said.scores.values()]
        return [said.label, said.reason, said.heart_rate, said.start, said.end, scores]

    def rows(whole):
        events = [[e.event, e.start, e.end, 32768 * e.confidence] for e in whole.events]
        return [row(whole), *map(row, whole.windows), *events]

    recorded = json.loads((VECTORS / f"{name}-results-v2.json").read_text())
    assert {key: rows(model.classify(samples)) for key, samples in clips.items()} == recorded


def test_they_are_saved_as_they_were_read(name, tmp_path):
    kept = ROOT / f"host/stethokit/shipped/{name}-v2.json"
    stethokit.load_model(kept).save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == kept.read_text()
