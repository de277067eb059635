"""Floors under the shipped models' scores, on fixed recordings.

`lung` was trained on its recordings here, so they show that it is sound, and not how accurate it
is. `heart` never heard BMD-HS, Yaseen or the manikin.
"""

import csv

import numpy as np
import pytest

import stethokit
from stethokit.datasets.published import sprsound
from support import real_data

pytestmark = pytest.mark.recordings


def results(name, paths):
    model = stethokit.load_model(name)
    return [model.classify(path) for path in paths]


def share_called(label, found):
    assert len(found) >= 6
    return np.mean([result.label == label for result in found])


def marks(result):
    return sum(event.event not in ("S1", "S2") for event in result.events)


def listed(folder, **wanted):
    with (real_data(folder) / "manifest.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if wanted.items() <= row.items()]
    return [real_data(folder) / row["file"] for row in rows]


def test_lung_names_childrens_sounds_and_seldom_marks_the_healthy():
    recordings = sorted(sprsound.recordings(real_data("sprsound")), key=lambda each: each.path)
    found = {
        label: results("lung", [each.path for each in recordings if each.label == label][::step])
        for label, step in (("normal", 13), ("crackle", 5), ("wheeze", 3))
    }
    assert share_called("normal", found["normal"]) >= 0.85
    assert share_called("crackle", found["crackle"]) >= 0.45
    assert share_called("wheeze", found["wheeze"]) >= 0.7
    assert np.mean([marks(r) > 0 for r in found["normal"] if r.label == "normal"]) <= 0.25


def test_lung_takes_no_heartbeat_for_crackles():
    labels = [result.label for result in results("lung", listed("bmd", label="normal"))]
    assert np.isin(labels, ["crackle", "wheeze", "both"]).mean() <= 0.15


def test_heart_finds_valve_disease_in_adults_and_marks_what_it_finds():
    ill, healthy = (results("heart", listed("bmd", label=k)) for k in ("murmur", "normal"))
    assert (share_called("murmur", ill) + share_called("normal", healthy)) / 2 >= 0.78
    assert np.mean([marks(r) >= 5 for r in ill if r.label == "murmur"]) >= 0.75
    assert np.mean([marks(r) > 0 for r in healthy if r.label == "normal"]) <= 0.1


def test_heart_finds_diastolic_murmurs():
    found = results("heart", listed("manikin-hearts", sound="Late Diastolic Murmur"))
    assert share_called("murmur", found) >= 0.5


def test_heart_gives_no_verdict_where_it_mostly_finds_no_beat():
    (result,) = results("heart", real_data("kauh").glob("BP108_*"))
    assert (result.label, result.heart_rate) == ("poor-signal", None)


@pytest.mark.parametrize("name", ["lung", "heart"])
def test_they_refuse_other_sounds_and_hardly_a_chest(name):
    chests = listed("kauh") if name == "lung" else listed("bmd")
    assert share_called("poor-signal", results(name, listed("not-chest")[::4])) >= 0.92
    assert share_called("poor-signal", results(name, chests[::3])) <= 0.04
