"""What `listen` shows of a stream model."""

import io
import tracemalloc

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import ImageColor

from stethokit.live import plot
from stethokit.live.events import Block, Detection, Reading
from stethokit.live.streaming import streamed
from stethokit.live.terminal import Panel
from stethokit.model.prediction import Prediction, SoundEvent
from stream_models import random_model
from support import altered, need, sound, write

JSON = ("--format", "json")


@pytest.fixture(scope="module")
def beats():
    return altered(random_model("heart", channels=8, gated=False), window=8000)


@pytest.fixture
def beats_file(beats, tmp_path):
    beats.save(tmp_path / "beats.json")
    return tmp_path / "beats.json"


def test_a_file_gives_the_timeline_and_events_of_classify(stetho, beats_file, tmp_path):
    file = write(tmp_path / "a.wav", sound("murmur", 21000))
    lines = stetho("listen", beats_file, "--file", file, "--events", *JSON).json
    results = stetho("listen", beats_file, "--file", file, *JSON).json
    assert results == [line for line in lines if "label" in line]
    events = sorted(
        (line for line in lines if "event" in line),
        key=lambda e: (e["start"], e["event"] != "murmur"),
    )
    for heard, option in ((results, "--timeline"), (events, "--events")):
        rows = stetho("classify", beats_file, file, option, *JSON).json
        assert len(rows) >= 3
        for ours, theirs in zip(heard, rows, strict=True):
            assert {**ours, "file": str(file)}.items() >= theirs.items()
    assert len(stetho("listen", beats_file, "--file", file, "--events").out.splitlines()) == len(
        lines
    )


def test_a_window_model_has_no_events(stetho, model_file, recording):
    assert stetho("listen", model_file, "--file", recording, "--events").failed_with("no events", 2)


def test_the_stream_starts_anew_after_lost_samples(beats):
    before, after = sound("heart", 11000), sound("murmur", 16000)
    blocks = [Block(0, before), Block(20000, before[:200], True), Block(20200, before[:200], True)]
    said = list(streamed([*blocks, Block(20400, after)], beats.program))
    results = [event.prediction for event in said if isinstance(event, Reading)]
    spans = [(result.start, result.end, result.reason) for result in results]
    assert spans == [
        (0, 1, None),
        (1, 2.525, "lost-samples"),
        (2.55, 3.55, None),
        (3.55, 4.55, None),
    ]
    fresh = beats.classify(after)
    assert [result.scores for result in results[2:]] == [w.scores for w in fresh.windows]
    starts = sorted(event.sound.start for event in said if isinstance(event, Detection))
    expected = [e.start for e in beats.classify(before).events] + [
        2.55 + e.start for e in fresh.events
    ]
    assert starts == pytest.approx(expected)


def test_a_microphone_is_followed_and_verified(stetho, beats_file, fake_microphone, tmp_path):
    need("native")
    fake_microphone(sound("murmur", 24000), overflow_at=[9000])
    lines = stetho("listen", beats_file, "--duration", 2.5, "--events", *JSON).json
    assert [line["reason"] for line in lines if "label" in line] == [
        None,
        "lost-samples",
        None,
        None,
    ]
    assert any("event" in line for line in lines)
    kept = tmp_path / "live.json"
    ran = stetho("verify", beats_file, "--live", "--duration", 2, "--record", kept)
    assert (ran.status, "all 2 vectors" in ran.out, "events" in ran.out) == (0, True, True)
    assert stetho("verify", beats_file, "--vectors", kept).out == ran.out


def test_the_terminal_view_has_a_lane_for_each_sound(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("LINES", "24")
    panel = Panel(stream := io.TextIOWrapper(io.BytesIO(), "ascii"), "a", "m", ["x"], ["S1", "S2"])
    panel.show(Block(0, np.zeros(48000, np.int16)))
    for start, end in ((0.1, 0.2), (3.01, 3.04), (5.5, 5.8)):
        panel.show(Detection("m", SoundEvent(start, end, "S1", 0.9)))

    def lanes():
        panel.erase()
        stream.buffer.seek(0), stream.buffer.truncate()
        panel.draw()
        lines = stream.buffer.getvalue().decode().replace("\x1b[K", "").splitlines()
        return [line.split() for line in lines if line.startswith("S")]

    assert lanes() == [["S1", "." * 10 + "#" + "." * 24 + "###..", "3"], ["S2", "." * 40, "0"]]
    panel.show(Reading("other", Prediction("x", 1.0, {"x": 1.0}, 0, 1), None))
    assert lanes() == []


def test_the_plot_marks_a_sound_where_it_was():
    canvas = FigureCanvasAgg(figure := Figure((11, 5.6)))
    view = plot.Plot(figure, "a", "m", ["normal", "wheeze"], ["crackle", "wheeze"])
    view.show(Block(0, np.zeros(48000, np.int16)))
    view.show(Detection("m", SoundEvent(1, 2, "wheeze", 0.9)))
    view.draw()
    pixels, wave = np.asarray(canvas.buffer_rgba())[::-1, :, :3], figure.axes[0]
    (left, bottom), (right, top) = wave.bbox.get_points().astype(int)
    marked = (pixels[bottom:top, left:right] == ImageColor.getrgb(plot._COLOURS[1])).all(axis=-1)
    seconds = np.flatnonzero(marked.any(axis=0)) / (right - left) * plot.SECONDS - plot.SECONDS
    assert (seconds.min(), seconds.max()) == pytest.approx((-5, -4), abs=0.05)


def test_memory_does_not_grow(beats):
    samples, used = sound("murmur", 8000), []
    tracemalloc.start()
    try:
        for event in streamed((Block(8000 * i, samples.copy()) for i in range(100)), beats.program):
            if isinstance(event, Reading) and event.prediction.end in (20, 100):
                used.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert used[1] - used[0] < 50_000  # of 1,280,000 bytes of sound
