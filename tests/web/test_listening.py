"""The microphone; pausing, looking back and replaying; and what a browser may lack."""

import base64
import io

import numpy as np
import pytest
import soundfile
from scipy import signal

from stethokit.board.parts import FILTERS
from support import sound, write
from web.browsing import PHONE, PROJECTOR, as_shown

KEEP_STREAMS = """
const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
navigator.mediaDevices.getUserMedia = async (wishes) => (window.stream = await ask(wishes));
"""
KEEP_BLOBS = """
const address = URL.createObjectURL;
URL.createObjectURL = (blob) => address((window.blob = blob));
window.lastBlob = async () => new Uint8Array(await blob.arrayBuffer()).toBase64();
"""
KEEP_PLAYED = """
window.played = [];
AudioBufferSourceNode.prototype.start = function (at) {
    played.push({ at, sound: [...this.buffer.getChannelData(0)] });
};
"""


def listening(browse, **options):
    tab = browse("fast_microphone.js", **options)
    tab.listen()
    return tab


def test_a_recording_played_into_the_microphone_comes_out_the_same(browse, played, tmp_path):
    tab = browse(script=KEEP_STREAMS, viewport=PHONE)
    tab.page.get_by_role("button", name="Listen through").click()
    tab.wait_for("state", "live")
    settings = tab.page.evaluate("stream.getAudioTracks()[0].getSettings()")
    processing = ("echoCancellation", "noiseSuppression", "autoGainControl")
    assert [settings[name] for name in processing] == [False] * 3
    tab.click("record")
    tab.wait_for("record", "Stop 0:03")
    tab.click("record")
    recorded = tab.save(tmp_path / "saved").samples()

    # In pieces, since a busy computer makes the browser drop or repeat some sound.
    heard, found = played.astype(float), []
    energy = signal.fftconvolve(heard**2, np.ones(1600), "valid")
    for piece in recorded[: len(recorded) // 1600 * 1600].astype(float).reshape(-1, 1600):
        products = signal.correlate(heard, piece, "valid")
        likeness = products / np.sqrt(energy * (piece @ piece) + 1)
        found.append((likeness.max(), (products / energy)[likeness.argmax()]))
    assert sum(likeness > 0.98 and 0.95 < gain < 1.05 for likeness, gain in found) >= 3

    tab.click("microphone", "microphone")  # back to it, and off
    assert tab.page.evaluate("stream.active") is False


def test_live_results_are_those_of_the_command_line(browse, models):
    samples, tab = sound("murmur", 3 * 32000), listening(browse)
    assert tab.text("label") == "listening…"
    tab.feed(samples)
    tab.press("Space")
    assert tab.text("state") == "paused"
    tab.feed(samples)  # passes unheard
    for name, model in models.items():
        tab.choose(name)
        shown, said = tab.results(), model.classify(samples)
        assert shown["Timeline"] == as_shown(said)["Timeline"]
        events = [tuple(row.values()) for row in shown.get("Events", [])]
        assert sorted(events) == sorted(tuple(e.as_row(True).values()) for e in said.events)
    assert tab.text("label") == said.windows[-1].label


def test_looking_back_pauses_and_shows_what_was_said_then(browse):
    tab = listening(browse)
    tab.feed(np.concatenate([np.zeros(64000, np.int16), sound("murmur", 96000)]))
    assert tab.in_view() == "0:14 to 0:20"
    tab.page.mouse.move(600, 400)
    tab.page.mouse.wheel(-300, 0)
    tab.wait_for("state", "paused")
    tab.press("Home")
    assert (tab.in_view(), tab.text("label")) == ("0:00 to 0:06", "silence")
    tab.press("-", "End")
    assert tab.in_view() == "0:11 to 0:20"
    tab.press("Space")
    tab.feed(sound("murmur", 96000))
    assert (tab.text("state"), tab.in_view()) == ("live", "0:23 to 0:32")
    assert tab.results()["Timeline"][-1]["end"] == "32.000"


def test_an_hour_of_listening_does_not_grow_the_memory(browse):
    tab, minute = listening(browse, viewport=PHONE), sound("murmur", 60 * 8000)
    tools = tab.page.context.new_cdp_session(tab.page)

    def used_after(minutes):
        for _ in range(minutes // 10):
            tab.feed(minute, 10)
            tab.settle()
        tools.send("HeapProfiler.collectGarbage")
        heap = tools.send("Runtime.getHeapUsage")
        models = tab.page.evaluate("memories.map((memory) => memory.buffer.byteLength)")
        nodes = tools.send("Memory.getDOMCounters")["nodes"]
        return heap["usedSize"] + heap["backingStorageSize"], models, nodes

    (early, *others), (late, *others_later) = used_after(10), used_after(50)
    assert tab.in_view() == "59:57 to 60:00"
    assert late - early < 200_000  # its events alone would take 1 MB
    assert others == others_later
    tab.press("Home")
    assert tab.in_view() == "55:00 to 55:03"


def test_a_stretch_is_replayed_through_each_filter_and_at_half_speed(browse, tmp_path):
    pitches = np.array([50, 400, 3000])
    tones = np.sin(2 * np.pi * np.outer(np.arange(48000) / 8000, pitches)).sum(axis=1) / 99
    tab = browse(script=KEEP_BLOBS)
    tab.open(write(tmp_path / "tones.wav", tones))
    box = tab.page.locator("#scope").bounding_box()
    tab.page.mouse.move(300, box["y"] + 0.35 * box["height"])
    tab.page.mouse.down()
    tab.page.mouse.move(700, box["y"] + 0.35 * box["height"])
    tab.page.mouse.up()
    tab.press("h")
    for name, (low, high) in FILTERS.items():
        tab.page.select_option("#filter", name)
        tab.click("replay")
        assert tab.text("replay-text") == "Stop"
        assert tab.page.evaluate("[speaker.playbackRate, speaker.preservesPitch]") == [0.5, True]
        wav = base64.b64decode(tab.page.evaluate("lastBlob()"))
        tab.click("replay")
        replayed, _ = soundfile.read(io.BytesIO(wav))
        assert 2 < len(replayed) / 8000 < 2.2
        assert np.abs(replayed).max() == pytest.approx(0.7, abs=0.1)
        levels = np.abs(np.fft.rfft(replayed[4000:12000]))[pitches]
        assert list(levels > levels.max() / 2) == list((low < pitches) & (pitches < high))


def test_headphones_get_all_the_sound_filtered_and_never_too_loud(browse):
    tab = listening(browse, script=KEEP_PLAYED)
    tab.page.select_option("#filter", "bell")
    tab.click("headphones")
    times = np.arange(2000) / 8000
    faint = 100 * (np.sin(2 * np.pi * 80 * times) + np.sin(2 * np.pi * 2000 * times))
    for block in (faint, 160 * faint):
        tab.feed(block.astype(np.int16))
    tab.click("headphones")
    tab.feed(faint.astype(np.int16))
    quiet, knock = tab.page.evaluate("played")
    assert knock["at"] >= quiet["at"] + 0.25 - 1e-9
    low, high = np.abs(np.fft.rfft(quiet["sound"]))[[20, 500]] / 1000
    assert low > 20 * 100 / 32768 > 20 * high
    assert 0.45 < np.abs(knock["sound"]).max() <= 0.5


@pytest.mark.parametrize(
    "interruption",
    [
        "contexts[0].suspend()",
        "stream.getTracks()[0].dispatchEvent(new Event('mute'))",
        "Object.defineProperty(contexts[0], 'currentTime', { value: 1 })",
    ],
    ids=["context stopped", "track muted", "clock stalled"],
)
def test_an_interruption_ends_the_recording_and_nothing_is_joined(browse, tmp_path, interruption):
    tab, samples = listening(browse, script=KEEP_STREAMS), sound("murmur", 12000)
    tab.press("r")
    tab.feed(samples)
    tab.page.evaluate(f"void {interruption}")
    tab.wait_for("notice", "was interrupted")
    tab.feed(samples)
    assert tab.page.is_hidden("#pause")
    assert np.array_equal(tab.save(tmp_path / "saved").samples(), samples)


@pytest.mark.parametrize("viewport", [PHONE, PROJECTOR], ids=["phone", "projector"])
def test_every_control_fits_and_can_be_reached_by_keyboard(browse, viewport):
    tab = listening(browse, viewport=viewport)
    tab.page.evaluate("document.documentElement.style.fontFamily = 'DejaVu Sans'")  # a wide one
    tab.press("r")
    tab.feed(sound("murmur", 40000))
    tab.press("r", "ArrowDown", "ArrowRight")
    usable = """[...document.querySelectorAll("button, select, input, [tabindex]")]
        .filter((one) => one.offsetParent && !one.disabled)"""
    boxes = tab.page.evaluate(f"{usable}.map((one) => one.getBoundingClientRect().toJSON())")
    assert all(box["left"] >= 0 and box["right"] <= viewport["width"] for box in boxes)
    cut_off = "(one) => one.matches('button') && one.scrollWidth > one.offsetWidth"
    assert not tab.page.evaluate(f"{usable}.some({cut_off})")
    tab.page.evaluate("reached = new Set(); onkeyup = () => reached.add(document.activeElement)")
    for _ in range(len(boxes) + 2):
        tab.page.keyboard.press("Tab")
    assert len(boxes) > 20
    assert tab.page.evaluate(f"{usable}.every((one) => reached.has(one))")
    assert "Not a medical device" in tab.page.inner_text("footer")
    if viewport == PROJECTOR:
        assert tab.page.evaluate("document.documentElement.scrollHeight") == viewport["height"]


@pytest.mark.parametrize(
    ("lack", "control", "explanation"),
    [
        ("", "first-microphone", "The microphone was refused. Allow it"),
        ("delete Navigator.prototype.mediaDevices", "first-microphone", "cannot record"),
        ("delete Navigator.prototype.serial", "first-board", "Use Chrome or Edge"),
        ("delete window.WebAssembly", "help", "WebAssembly turned off"),
    ],
)
def test_a_refusal_or_a_missing_feature_is_explained(browse, lack, control, explanation):
    tab = browse(script=lack, allowed=False, viewport=PHONE)
    tab.click(control)
    tab.wait_for("notice", explanation)
    assert tab.page.is_visible("#welcome")
