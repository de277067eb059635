"""The firmware's side of a stream model, mostly with one that only counts what it is given."""

import base64
import itertools
import json
import zlib

import numpy as np
import pytest

import stethokit
from stethokit.board.stream import Parser
from stethokit.deploy.simulation import as_record, event_records
from stream_models import random_model
from support import altered, desktop_board

# A beat starts every 6,000 samples and lasts 1,000. Its event comes 2,000 after its start.
COUNTER = """
import binascii
class Event:
    name, index, confidence = "S1", 0, 0.5
    def __init__(self, start): self.start, self.end = start, start + 1000
class Result:
    label, confidence, reason, heart_rate = "normal", 1, None, 80
class Stream:
    cost = 30  # microseconds a sample
    def start(self): self.count, self.crc, self.beats, self.events = 0, 0, 0, []
    def push(self, samples):
        m.advance(self.cost * len(samples))
        self.count, self.crc = self.count + len(samples), binascii.crc32(samples, self.crc)
        self.in_beat = self.count % 6000 < 1000
        self.find(2000)
    def finish(self): self.find(1000)
    def find(self, delay):
        if self.count >= 6000 * self.beats + delay:
            self.events.append(Event(6000 * self.beats))
            self.beats += 1
    def next_event(self): return self.events.pop(0) if self.events else None
    def recent(self):
        result = Result()
        result.scores = [self.count, self.crc]
        return result
class counter:
    WINDOW, MIN_SAMPLES, FINGERPRINT, POOR_SIGNAL = 4000, 512, "00", "poor-signal"
    LABELS, EVENTS, Stream = ("normal", "murmur"), ("S1",), Stream
settings.MODELS = ("counter", "chest")
load = lambda name: counter if name == "counter" else stetho.load(name)
"""
END = """
app.stethoscope.end()
app.stethoscope.miss(0)  # sends the last of the audio
app.console.flush()
m.hold(10000)
host.serve()
"""


@pytest.mark.parametrize(
    ("heart", "breathing", "shown"),
    [(80, None, "80 beats/min"), (None, 17.6, "18 breaths/min"), (None, None, "signal good")],
)
def test_a_rate_reaches_the_serial_line_and_the_display(board, heart, breathing, shown):
    rates = f"Result.heart_rate, Result.breathing_rate = {heart}, {breathing}"
    said = board.run(2, rates, COUNTER, "note(row=app._display._shown[7])")
    (result,) = Parser().feed(json.dumps(said["result"][-1] | {"scores": [0, 0]}).encode() + b"\n")
    assert (result.heart_rate, result.breathing_rate) == (heart, breathing)
    assert said["test"][0]["row"] == shown


def test_the_stream_gets_every_sample_in_order(board):
    said = board.run(6, "host.type(b's')", COUNTER)
    heard = b"".join(base64.b64decode(line["data"]) for line in said["audio"])
    assert said["hello"][0]["events"] == ["S1"]
    assert [(r["start"], r["count"], r["scores"], r["lost"]) for r in said["result"]] == [
        (end - 4000, 4000, [end, zlib.crc32(heard[: 2 * end])], 0)
        for end in range(4000, 42000, 4000)
    ]
    assert [(e["model"], e["event"], e["start"], e["end"]) for e in said["event"]] == [
        ("counter", "S1", start, start + 1000) for start in range(0, 40000, 6000)
    ]


@pytest.mark.parametrize(
    ("board", "kind"), [("rp2", "heart"), ("esp32", "lung")], indirect=["board"]
)
def test_a_real_stream_says_what_the_host_does_of_the_same_samples(board, kind):
    model = altered(random_model(kind, gated=False), window=6000)
    with desktop_board(board.root) as port:
        stethokit.flash(model, port=port, board="pico" if board.name == "rp2" else "esp32-s3")
    said = board.run(5.4, "host.type(b's')", after=END)
    *_, last = said["result"]
    heard = b"".join(base64.b64decode(line["data"]) for line in said["audio"])
    expected = model.classify(np.frombuffer(heard, np.int16)[: last["start"] + last["count"]])
    assert len(expected.windows) == 7
    for line, window in zip(said["result"], expected.windows, strict=True):
        assert as_record(line, model.labels).items() >= window.as_row().items()
    rows = event_records(said["event"], said["hello"][0]["events"])
    assert rows == [event.as_row() for event in expected.events] != []


@pytest.mark.parametrize(
    "trouble",
    [
        "at(2.4, lambda: m.hold(400000))",
        "at(1, lambda: setattr(Stream, 'cost', 400))\nat(3, lambda: setattr(Stream, 'cost', 30))",
    ],
)
def test_after_a_loss_it_starts_again_and_keeps_the_time(board, trouble):
    said = board.run(9, trouble, COUNTER)
    results, last = said["result"], said["result"][-1]
    assert sum(r["count"] for r in results) + last["lost"] == last["start"] + last["count"]
    assert 7.7 < (last["start"] + last["count"]) / 8000 < 8.3
    first, second = [r["start"] for r in results if r["scores"][0] == r["count"]]
    assert (first, last["lost"] > 0) == (0, True)
    ended = max(r["start"] + r["count"] for r in results if r["start"] < second)
    starts = [event["start"] for event in said["event"]]
    assert [start for start in starts if start < second] == list(range(0, ended - 999, 6000))
    assert {(start - second) % 6000 for start in starts if start >= second} == {0}


def test_window_and_stream_models_take_turns(board):
    said = board.run(7, "press(2)\npress(4.5)", COUNTER)
    assert [(h["model"], h["events"]) for h in said["hello"][1:]] == [
        ("chest", []),
        ("counter", ["S1"]),
    ]
    assert [r["model"] for r in said["result"]] == ["counter"] * 2 + ["chest"] * 4 + ["counter"] * 4
    assert said["result"][6]["scores"][0] == 4000


def test_the_led_cannot_follow_a_beat_that_no_model_finds(model):
    with pytest.raises(stethokit.StethoError, match="such as heart"):
        stethokit.flash(model, led="beat")


def test_no_microphone_is_no_result(board):
    results = board.run(3, "m.play([0])", COUNTER)["result"]
    assert [r["reason"] for r in results] == ["no-microphone"] * 4


@pytest.mark.parametrize(("follows", "share"), [(True, 1 / 6), (False, 0.06)])
def test_the_led_can_follow_the_beat_and_the_display_names_events(board, follows, share):
    script = """
lit = []
for i in range(300): at(2 + i / 100, lambda: lit.append(m.levels[settings.PINS["led"]]))"""
    before = f"{COUNTER}settings.BEAT_LED = {follows}"
    said = board.run(5.1, script, before, after="note(lit=lit, row=any(m.pages[6]), sent=m.sent)")
    lit = said["test"][0]["lit"]
    assert sum(lit) / 300 == pytest.approx(share, abs=0.05)
    assert sum(b > a for a, b in itertools.pairwise(lit)) == (4 if follows else 3)
    assert (said["test"][0]["row"], said["test"][0]["sent"][6]) == (True, 1)
