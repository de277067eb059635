"""A board through Web Serial."""

import json
import zlib

import numpy as np
import pytest
import serial

import stethokit
from host.live.test_with_firmware import MAIN
from stethokit.board import stream
from support import desktop_board, sound
from web.browsing import encoded

SAMPLES = sound("murmur", 32 * 512)


def line(kind, **fields):
    return json.dumps({"version": 1, "type": kind, **fields}) + "\r\n"


def hello(model="heart", **more):
    known = {"models": ["heart", "lung", "own"], "labels": ["murmur", "normal"], "window": 8000}
    return line("hello", **known | {"model": model, "rate": 8000, "fingerprint": "00"} | more)


def result(start, model="heart", **more):
    said = {"label": "murmur", "scores": [24576, 8192], "reason": None, "heart_rate": 71.5}
    return line("result", model=model, start=start, count=8000, **said | more)


def audio(start, at=0, crc=None):
    data = SAMPLES[at : at + 512].tobytes()
    return line("audio", start=start + at, data=encoded(data), crc=crc or zlib.crc32(data))


def say(tab, *lines):
    tab.page.evaluate("(data) => port.say(data)", encoded("".join(lines).encode()))
    tab.settle()


def heard(tab):
    return tab.page.evaluate("[port.heard, (port.heard = '')][0]")


@pytest.fixture
def tab(browse):
    """Connected, with a clock that moves only when the test moves it."""
    tab = browse("serial_port.js")
    tab.page.evaluate("""() => {
        setInterval = (tick) => (window.tick = tick);
        clearInterval = () => (window.tick = () => {});
        window.wait = (seconds) => Array.from({ length: seconds }, () => tick());
    }""")
    tab.press("b")
    assert heard(tab) == "?\n"
    return tab


def test_the_firmware_itself_is_followed(tab, models, tmp_path):
    with desktop_board(tmp_path) as port:
        stethokit.flash(models["heart"], port=port)
    (tmp_path / "sound").write_bytes(SAMPLES.tobytes())
    parser, said = stream.Parser(), {stream.Audio: [], stream.Event: [], stream.Result: []}
    tab.press("r")
    with desktop_board(tmp_path, "-c", MAIN) as name, serial.Serial(name, timeout=0.2) as port:
        port.write(b"?\n")
        while len(said[stream.Result]) < 2:
            data = port.read(1 << 16)
            tab.page.evaluate("(data) => port.say(data)", encoded(data))
            port.write(heard(tab).encode())
            for message in parser.feed(data):
                said.get(type(message), []).append(message)
    since, shown = said[stream.Audio][0].start, tab.results()
    assert shown["Timeline"][-1]["label"] == said[stream.Result][-1].label
    events = [(f"{(event.end - since) / 8000:.3f}", event.name) for event in said[stream.Event]]
    assert [(row["end"], row["event"]) for row in shown["Events"]][-10:] == events[-10:]
    tab.press("r")
    recorded = tab.save(tmp_path / "saved").samples()
    for block in said[stream.Audio]:
        assert np.array_equal(recorded[block.start - since :][: len(block.samples)], block.samples)


def test_a_board_from_before_events_is_shown_and_recorded(tab, tmp_path):
    say(tab, 'half a line"}\r\nMicroPython v1.25\r\n{"version": 1, "type": "new"}\nnull\n', hello())
    assert heard(tab) == "s\n"
    tab.press("r")
    say(tab, *(audio(80000, at) for at in range(0, len(SAMPLES), 512)), result(88000))
    assert (tab.text("label"), tab.text("rate")) == ("murmur", "72")
    (row,) = tab.results()["Timeline"]
    assert list(row.values()) == ["1.000", "2.000", "murmur", "0.750", "0.250", "71.5", ""]
    tab.press("r")
    assert tab.page.is_hidden("#notice")
    assert np.array_equal(tab.save(tmp_path / "saved").samples(), SAMPLES)
    tab.click("board", "board")  # back to it, and off
    tab.page.wait_for_function("() => !port.isOpen")
    assert heard(tab) == "x\n"


def test_damage_costs_only_itself_and_is_owned_up_to(tab, tmp_path):
    say(tab, hello(events=["murmur", "S1", "S2"]))
    tab.press("r")
    say(tab, audio(8000), audio(8000, 512, crc=1), result(8000, scores=[1, "2"]))
    tab.page.evaluate("port.fail('BufferOverrunError')")
    event = line("event", model="heart", event="S1", start=8800, end=9200, confidence=0.5)
    say(tab, audio(8000, 1024), event)
    expected = {"start": "0.100", "end": "0.150", "event": "S1", "confidence": "0.500"}
    assert tab.results() == {"Events": [expected]}
    tab.page.evaluate("port.fail('NetworkError')")
    tab.wait_for("notice", "The board was lost")
    assert "lost from this recording" in tab.text("notice")
    recorded = tab.save(tmp_path / "saved").samples()
    assert np.array_equal(recorded, np.r_[SAMPLES[:512], [0] * 512, SAMPLES[1024:1536]])


def test_a_verdict_looks_as_sure_as_it_is(tab):
    say(tab, hello())
    looks = {}
    for start, share in enumerate((0.55, 0.85, 0.999)):
        scores = [round(32768 * share), round(32768 * (1 - share))]
        say(tab, result(8000 * start, scores=scores))
        look = "getComputedStyle(label).fontWeight + getComputedStyle(label, ':after').content"
        looks[tab.text("certainty")] = tab.page.evaluate(look)
    assert looks == {"borderline, 55%": '400"?"', "likely, 85%": "500none", "clear, 99%": "700none"}


def test_a_boards_breathing_rate_is_shown(tab):
    say(tab, hello("lung"), audio(0), result(0, "lung", heart_rate=None, breathing_rate=17.6))
    assert (tab.page.inner_text("#breathing-rate"), tab.page.is_hidden("#pulse")) == ("18", True)
    assert tab.results()["Timeline"][0]["breathing_rate"] == "17.6"


def test_a_board_without_sound_gives_its_verdicts_even_after_a_restart(tab):
    say(tab, hello(), line("notice", message="<b>too slow</b>", code="no-audio"))
    assert "The board says: <b>too slow</b>" in tab.text("notice")
    say(tab, result(80000), result(88000), result(96000), hello(), result(0), result(8000))
    assert [row["end"] for row in tab.results()["Timeline"]] == ["1.000", "2.000", "3.000"]
    assert tab.page.is_disabled("#record")


def test_the_boards_models_are_the_choice(tab):
    say(tab, hello(), audio(0), result(0))
    tab.choose("own")
    say(tab, hello("lung"))
    say(tab, hello("own"))
    assert heard(tab) == "s\nn\nn\ns\n"
    assert tab.page.inner_text("#models [aria-pressed=true]") == "own"
    say(tab, result(8000, "lung"))  # a switch that we missed
    assert (heard(tab), tab.results()) == ("?\n", {})


def test_a_board_at_its_prompt_is_restarted(tab):
    for said, answer in [("?", "\r"), ("\r\nSyntaxError\r\n>>> ", "\x04"), ("soft reboot\r\n", "")]:
        say(tab, said)
        tab.page.evaluate("wait(1)")
        assert heard(tab) == answer
    tab.page.evaluate("wait(30)")
    tab.wait_for("notice", "Flash the board first")
    tab.page.wait_for_function("() => !port.isOpen")


@pytest.mark.parametrize(
    ("said", "explanation"),
    [
        (hello(), "fallen silent"),
        (hello() + "MemoryError\r\n>>> ", "firmware has stopped"),
        (hello(version=2), "version 2, newer than this page"),
        (hello(rate=16000), "16000 Hz"),
    ],
    ids=["silent", "stopped", "newer", "rate"],
)
def test_a_board_that_cannot_be_followed_is_let_go(tab, said, explanation):
    say(tab, said)
    tab.page.evaluate("wait(40)")
    tab.wait_for("notice", explanation)
    tab.page.wait_for_function("() => !port.isOpen")


def test_a_busy_port_is_explained_and_no_choice_is_no_fault(browse):
    tab = browse("serial_port.js")
    tab.page.evaluate("port.refusal = 'open'")
    tab.press("b")
    tab.wait_for("notice", "Close other programs")
    tab.page.evaluate("port.refusal = 'choice'")
    tab.press("b")
    assert tab.page.is_hidden("#notice")
