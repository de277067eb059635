"""classify --events, and its label tracks."""

import numpy as np
import pytest

import stethokit
from stream_models import random_model
from support import sound, write


@pytest.fixture(scope="module")
def heart(tmp_path_factory):
    path = tmp_path_factory.mktemp("stream") / "beats.json"
    random_model("heart", channels=8, gated=False).save(path)
    return path


@pytest.fixture
def take(tmp_path):
    return write(tmp_path / "take.wav", sound("murmur", 20000))


def test_a_row_for_each_event(stetho, heart, take):
    events = stethokit.load_model(heart).classify(take).events
    rows = stetho("classify", heart, take, "--events", "--format", "json").json
    assert list(rows[0]) == ["file", "start", "end", "event", "confidence"]
    assert [(r["start"], r["end"], r["event"]) for r in rows] == [
        (e.start, e.end, e.event) for e in events
    ]
    assert all(0 <= row["start"] < row["end"] <= 2.5 for row in rows)
    as_csv = stetho("classify", heart, take, "--events", "--format", "csv").csv
    assert as_csv == [{key: str(value) for key, value in row.items()} for row in rows]
    assert len(stetho("classify", heart, take, "--events").out.splitlines()) == len(rows) + 1


def test_no_events_is_said_and_keeps_the_header(stetho, tmp_path):
    model = random_model(channels=8)
    model.method.design.network.last.biases[:] = -(1 << 29)
    model.save(tmp_path / "deaf.json")
    file = write(tmp_path / "quiet.wav", np.zeros(9000, np.int16))
    ran = stetho("classify", tmp_path / "deaf.json", file, "--events", "--format", "csv")
    assert (ran.status, ran.out) == (0, "file,start,end,event,confidence\n")
    assert ran.err == f"{file}: poor-signal (silence); no events\n"


def test_requests_that_cannot_be_met(stetho, heart, model_file, take):
    assert stetho("classify", model_file, take, "--events").failed_with("chest finds no events", 2)
    assert stetho("classify", heart, take, "--events", "--timeline").failed_with("choose one", 2)
    assert stetho("classify", heart, take, "--overwrite").failed_with("goes with --audacity", 2)
    assert stetho("classify", heart, take, "--audacity", take).failed_with("not a folder")


def test_tracks_are_read_back_as_a_data_set(stetho, heart, take):
    ran = stetho("classify", heart, take, "--audacity", take.parent)
    assert (ran.status, ran.err) == (0, f"Wrote 1 label track to {take.parent}\n")
    said, data = stethokit.load_model(heart).classify(take), stethokit.load_dataset(take.parent)
    assert take.with_suffix(".txt").read_text().startswith(f"0.000000\t2.500000\t{said.label}\n")
    assert [clip.label for clip in data.wholes or data.clips] == [said.label]
    timed = sorted((c.start, c.end, c.label) for c in (*data.clips, *data.events) if c.is_part)
    assert timed == sorted((e.start, e.end, e.event) for e in said.events)


def test_a_window_model_writes_its_verdict(stetho, model_file, recording):
    assert stetho("classify", model_file, recording, "--audacity", recording.parent).status == 0
    assert recording.with_suffix(".txt").read_text() == "0.000000\t1.125000\twheeze\n"


def test_labels_that_are_there_are_replaced_only_when_asked(stetho, heart, take):
    (track := take.with_suffix(".txt")).write_text("0\t1\tmine\n")
    command = ("classify", heart, take, "--audacity", take.parent)
    assert stetho(*command).failed_with("already there, and was kept")
    assert track.read_text() == "0\t1\tmine\n"
    assert stetho(*command, "--overwrite").status == 0
    assert "mine" not in track.read_text()
    assert stetho(*command).status == 0  # nothing would change


def test_two_recordings_of_one_name_do_not_share_a_track(stetho, heart, take, tmp_path):
    other = write(tmp_path / "other" / "take.wav", sound("heart", 9000))
    ran = stetho("classify", heart, take, other, "--audacity", tmp_path / "out", "--overwrite")
    assert (ran.status, "that of another recording" in ran.err) == (1, True)
    assert (tmp_path / "out" / "take.txt").read_text().startswith("0.000000\t2.500000")


def test_classify_takes_a_folder(stetho, tmp_path):
    (tmp_path / "ann").mkdir()
    files = [write(tmp_path / name, sound("wheeze", 4000)) for name in ("a.wav", "ann/b.wav")]
    (tmp_path / "a.txt").write_text("0\t1\twheeze\n")
    rows = stetho("classify", "lung", tmp_path, "--format", "json").json
    assert [row["file"] for row in rows] == list(map(str, files))
    (tmp_path / "empty").mkdir()
    ran = stetho("classify", "lung", tmp_path / "empty")
    assert (ran.status, "no recordings in this folder" in ran.err) == (1, True)


@pytest.mark.parametrize("command", ["classify", "verify", "evaluate"])
@pytest.mark.parametrize(
    ("typed", "meant"), [("lungs", "lung"), ("Heart.json", "heart"), ("lung_v2", "lung-v2")]
)
def test_a_mistyped_model_gets_a_suggestion(stetho, command, typed, meant):
    assert f"did you mean the shipped model '{meant}'?" in stetho(command, typed, "x.wav").err
    assert "did you mean" not in stetho(command, "mine.json", "x.wav").err
