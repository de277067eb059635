"""A stream model's file opens as it was saved, and one that could misbehave does not open."""

import json
from functools import reduce
from operator import getitem

import pytest

from fuzz.mutations import sealed, unsealed
from stethokit import StethoError, load_model, verify
from support import FAST_RUNTIMES, VECTORS, need

KEPT, WITH_RULES = VECTORS / "stream-v2.json", VECTORS / "rules-v3.json"


@pytest.mark.parametrize(("kept", "version"), [(KEPT, 2), (WITH_RULES, 3)])
def test_it_is_saved_as_it_was_read(tmp_path, kept, version):
    load_model(kept).save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == kept.read_text()
    assert json.loads(kept.read_text())["version"] == version


@pytest.mark.parametrize("runtime", FAST_RUNTIMES)
def test_the_vectors_of_version_3_replay(runtime):
    need(runtime)
    assert verify(WITH_RULES, runtime=runtime, vectors=VECTORS / "rules-vectors-v3.json").ok


def test_an_edit_fails_the_checksum(tmp_path):
    (tmp_path / "m.json").write_text(KEPT.read_text().replace('"lag": 8', '"lag": 9'))
    with pytest.raises(StethoError, match="checksum does not match"):
        load_model(tmp_path / "m.json")


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("window", 160_001, "window must be 512 to 160000"),
        ("stream/frames", "gut", "unknown kind of frame"),
        ("stream/lag", 65, "lag 0 to 64"),
        ("stream/beats", False, "has 7 outputs, and needs 2"),
        ("stream/marks", ["S1"], "the same name"),
        ("stream/marks", ["a\0b"], "not valid text"),
        ("stream/findings", [], "1 to 16 sounds"),
        ("stream/checks", ["evil()"], "checks are not valid"),
        ("stream/chest_check", None, "checks are not valid"),
        ("stream/network/blocks", [], "1 to 12 blocks"),
        ("stream/network/first/weights", [[1] * 99] * 8, "more features than a frame has"),
        ("stream/network/first/weights/0/0", 128, "weights"),
        ("stream/network/first/biases/0", 1 << 30, "biases"),
        ("stream/network/last/shifts/0", 32, "shifts"),
        ("stream/network/last/shifts", [0], "each row needs a bias"),
        ("stream/network/blocks/0/taps/0/0", 1 << 14, "taps"),
        ("stream/network/blocks/0/taps", [[0, 0, 0]], "must have 8 channels"),
        ("stream/network/blocks/0/dilation", 3, "power of two"),
        ("stream/chest_check/blocks/0/dilation", 128, "dilation"),
        ("stream/rules/hysteresis", 4097, "hysteresis must be a whole number from 0 to 4096"),
        ("stream/rules/shortest_event", 0, "shortest_event"),
        ("stream/rules/jump_cost", 1 << 30, "jump_cost"),
        ("stream/rules/least_cover", 0.5, "least_cover"),
        ("stream/rules/repeat_within", [-1], "repeat_within"),
        ("stream/rules/gates/0/clip_head", 1, "head that the network lacks"),
        ("stream/rules/gates/0/mean_weight", 65537, "mean_weight"),
        ("stream/rules/gates/0/bias", -(1 << 29), "bias"),
        ("stream/rules/breathing", 1, "true or false"),
        ("stream/rules/later", 1, "unknown rule 'later'"),
    ],
)
def test_what_could_overflow_or_overrun_is_refused(tmp_path, path, value, cause):
    *inside, last = (int(key) if key.isdigit() else key for key in path.split("/"))
    document = unsealed(WITH_RULES if "rules" in inside else KEPT)
    reduce(getitem, inside, document)[last] = value
    (tmp_path / "m.json").write_bytes(sealed(document))
    with pytest.raises(StethoError, match=f"damaged or edited: .*{cause}"):
        load_model(tmp_path / "m.json")
