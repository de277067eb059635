"""`check_board` on a stand-in with each wiring fault, and on the emulated Pico."""

import io
import itertools
import json
import shutil
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

import stethokit
from stethokit.board import bringup, link
from stethokit.board.bringup import microphone
from stethokit.board.emulator import EmulatorLink, Pico
from stethokit.board.hardware import Hardware
from stethokit.board.pins import PICO_PINS
from stethokit.board.rig import I2sMicrophone
from support import desktop_board, need

WELL_WIRED = {
    **{"microphone": [16, 17, 18], "pace": 1, "dma_frames": 16, "i2s_error": None},
    **{"display": [4, 5], "addresses": [0x3C], "glass": True},
    **{"button": 15, "led": "LED", "led_lit_at": 1, "joined": [], "lacks": []},
}
SPH0645 = {"bits": 18, "offset": -0.06}
COUNT = 16384
RNG = np.random.default_rng


def frames(noise=-80, peak=None, offset=0.0, bits=24, early=0, right=False, gaps=False, tail=None):
    """White noise and a tone, in dBFS. After its word, SD sinks through its pull-down."""
    signal = offset + RNG(0).normal(0, 10 ** (noise / 20) / np.sqrt(2), COUNT)
    if peak is not None:
        signal += 10 ** (peak / 20) * np.sin(2 * np.pi * np.arange(COUNT) / 32)
    words = np.clip(np.round(signal * 2 ** (bits - 1)), -(2 ** (bits - 1)), 2 ** (bits - 1) - 1)
    slots = words.astype(np.int64) << (32 - bits) & 0xFFFFFFFF
    slots |= (slots >> (32 - bits) & 1) * (3 << (30 - bits))
    slots |= RNG(1).integers(0, 256, COUNT) if tail == "noise" else 0
    slots = slots << early & 0xFFFFFFFF if early >= 0 else slots >> -early
    slots *= np.arange(COUNT) % 1000 < 600 if gaps else 1
    both = [np.zeros(COUNT), slots] if right else [slots, np.zeros(COUNT)]
    return np.column_stack(both).astype("<u4").tobytes()


class Bench:
    """A board, and a maker who does as asked and says what can be seen."""

    def __init__(self, folder, port, sound, peak):
        self.folder, self.port, self.root = folder, port, folder / "board"
        self._sound, self._peak, self.has_display = sound, peak, True

    def shows(self, name):
        return (self.folder / name).exists() and (self.folder / name).read_text() == "True"

    def ask(self, question):
        if "loudest" in question:
            (self.folder / "frames").write_bytes(frames(**self._sound, peak=self._peak))
        if "button" in question:
            (self.folder / "press").touch()
        if "fitted" in question:
            return self.has_display
        return self.shows("led" if "LED" in question else "display") or "lit" not in question

    def check(self, **options):
        return stethokit.check_board(self.port, ask=self.ask, **options)

    def files(self):
        return {path: path.is_file() and path.read_bytes() for path in self.root.rglob("*")}

    def plug_in_the_parts(self):
        shutil.copy(Path(__file__).with_name("wired_machine.py"), self.root / "machine.py")
        (self.root / "time.py").write_text("from machine import *")


@pytest.fixture
def bench(tmp_path):
    def build(sound=(), peak=-39, parts=True, **wiring):
        (tmp_path / "bench.json").write_text(json.dumps(WELL_WIRED | wiring))
        (tmp_path / "frames").write_bytes(frames(**dict(sound)))
        (tmp_path / "zeros").write_bytes(bytes(8 * COUNT))
        (tmp_path / "ones").write_bytes(b"\xff" * 8 * COUNT)
        port = stack.enter_context(desktop_board(tmp_path / "board"))
        built = Bench(tmp_path, port, dict(sound), peak)
        if parts:
            built.plug_in_the_parts()
        return built

    with ExitStack() as stack:
        yield build


def named(checkup, status):
    return [check.name for check in checkup.checks if check.status == status]


def assert_at_rest(board):
    assert not any(map(board.shows, ("led", "display", "clocking")))
    assert (board.folder / "driven").read_text() == "[]"


@pytest.mark.parametrize(
    ("wiring", "sound", "options", "rate", "noise"),
    [
        ({}, {}, {}, 8000, -80),
        # At 16 kHz, half of the noise lies above 4 kHz.
        ({}, SPH0645, {"microphone": "sph0645"}, 16000, -83),
        (
            {"microphone": [4, 5, 6], "display": [8, 9], "button": 0, "led": 2, "dma_frames": 256},
            {},
            {"board": "esp32-s3"},
            8000,
            -80,
        ),
    ],
)
def test_a_good_board_is_measured_and_left_as_it_was(bench, wiring, sound, options, rate, noise):
    board = bench(sound, **wiring)
    before = board.files()
    checkup = board.check(**options)
    assert len(named(checkup, "passed")) == 11, checkup
    assert (checkup.ok, checkup.complete, checkup.flashed) == (True, True, False)
    assert checkup["sample rate"].value == pytest.approx(rate, abs=0.1)
    assert checkup["noise floor"].value == pytest.approx(noise, abs=1)
    assert checkup["clipping"].value == pytest.approx(-39, abs=0.5)
    assert (checkup.gain, checkup["gain"].advice) == (30, "Flash with --gain 30.")
    assert board.files() == before
    assert_at_rest(board)


SCK, WS, SD = "SCK (GP16, pin 21)", "WS (GP17, pin 22)", "SD (GP18, pin 24)"
SDA, SCL, BUTTON = "SDA (GP4, pin 6)", "SCL (GP5, pin 7)", "wire (GP15, pin 20)"
FAULTS = {
    "SCK to ground": ({"joined": [[16, "GND"]]}, "shorts", f"{SCK} is held low"),
    "WS to 3V3": ({"joined": [[17, "3V3"]]}, "shorts", f"{WS} is held high"),
    "SCK to WS": ({"joined": [[16, 17]]}, "shorts", f"{SCK} and {WS} are joined"),
    "WS to SD": ({"joined": [[17, 18]]}, "shorts", f"{WS} and {SD} are joined"),
    "SDA to SCL": ({"joined": [[4, 5]]}, "shorts", f"{SDA} and {SCL} are joined"),
    "SCL to ground": ({"joined": [[5, "GND"]]}, "shorts", f"{SCL} is held low"),
    "SD to ground": ({"joined": [[18, "GND"]]}, "microphone", f"{SD} for a bridge to GND"),
    "SD to 3V3": ({"joined": [[18, "3V3"]]}, "microphone", f"{SD} for a bridge to 3V3"),
    "no microphone": ({"microphone": []}, "microphone", "nothing drives its data line"),
    "SCK and WS swapped": ({"microphone": [17, 16, 18]}, "microphone", f"{WS} are neither open"),
    "L/R high": ({"sound": {"right": True}}, "microphone", "L/R, or SEL, to GND"),
    "a loose joint": ({"sound": {"gaps": True}}, "microphone", "A joint is loose"),
    "a slow clock": ({"pace": 0.98}, "sample rate", "7,840.0 Hz"),
    "a late bit": ({"sound": {"early": -1}}, "alignment", "1 bit late"),
    "garbled data": ({"sound": {"noise": -6}}, "noise floor", "microphone's GND"),
    "too much gain": ({"peak": -20}, "clipping", "--gain 12"),
    "overload": ({"peak": 3}, "clipping", "itself clips"),
    "a blocked sound hole": ({"peak": None}, "gain", "sound hole"),
    "SDA and SCL swapped": ({"display": [5, 4]}, "display wires", f"Swap {SDA}"),
    "SDA open": ({"display": [None, 5]}, "display wires", f"Check {SDA}."),
    "SCL open": ({"display": [4, None]}, "display wires", f"Check {SCL}."),
    "display without ground": ({"addresses": []}, "display wires", "display's GND"),
    "display without power": ({"display": []}, "display wires", "VCC and GND"),
    "the other address": ({"addresses": [0x3D]}, "display wires", "address resistor"),
    "another module": ({"addresses": [0x27]}, "display wires", "only 0x27"),
    "broken glass": ({"glass": False}, "display", "not seen lit"),
    "button turned": ({"joined": [[15, "GND"]]}, "button", f"{BUTTON} for a bridge"),
    "button open": ({"button": None}, "button", f"{BUTTON}, and that its other leg"),
    "LED elsewhere": ({"led": 3}, "LED", "--pin led=GPIO"),
    "no I2S": ({"i2s_error": "no free state machines"}, "sample rate", "no free state machines"),
}


@pytest.mark.slow
@pytest.mark.parametrize(("fault", "check", "words"), FAULTS.values(), ids=FAULTS)
def test_each_fault_fails_one_check_which_names_the_wire(bench, fault, check, words):
    board = bench(**fault)
    checkup = board.check()
    assert (named(checkup, "failed"), checkup.ok) == ([check], False), checkup
    assert words in " ".join(str(checkup).split())
    assert len(checkup.checks) == 11
    bus_is_shorted = check == "shorts" and (SCK in words or WS in words)
    if check == "microphone" or bus_is_shorted:
        assert {*microphone.NAMES[2:]} <= {*named(checkup, "not checked")}
        assert checkup.gain is None
    if bus_is_shorted:
        assert not (board.folder / "clocking").exists()
    if check != "LED":
        assert_at_rest(board)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "part", "check", "status", "words"),
    [
        ({"sound": SPH0645 | {"early": 1}}, "sph0645", "alignment", "warning", "1 bit early"),
        ({"sound": SPH0645 | {"early": -1}}, "sph0645", "alignment", "failed", "1 bit late"),
        ({"sound": {"offset": 0.02, "early": -1}}, "inmp441", "alignment", "failed", "1 bit late"),
        ({"sound": SPH0645}, "inmp441", "alignment", "warning", "--microphone sph0645"),
        ({"sound": {"tail": "noise"}}, "inmp441", "alignment", "not checked", "stray bits"),
        ({"sound": {"noise": -45}}, "inmp441", "noise floor", "warning", "-45 dBFS"),
        ({"led_lit_at": 0}, "inmp441", "LED", "warning", "inverted"),
    ],
)
def test_finer_findings(bench, fault, part, check, status, words):
    checkup = bench(**fault).check(microphone=part)
    assert (checkup[check].status, checkup.ok) == (status, status != "failed"), checkup
    assert words in checkup[check].found + checkup[check].advice


def test_a_dark_led_of_ones_own_is_named_with_its_pin(bench):
    assert "the LED (GP2, pin 4): its long leg" in bench().check(pins={"led": 2})["LED"].advice


def test_a_board_built_without_a_display_has_no_fault(bench):
    board = bench(display=[])
    board.has_display = False
    checkup = board.check()
    assert (checkup.ok, named(checkup, "not checked")) == (True, ["display wires", "display"])


def test_what_needs_a_person_is_not_passed_without_one(stetho, bench):
    port = bench().port
    ran = stetho("check-board", "--port", port, "--format", "json")
    (report,) = ran.json
    skipped = [check["name"] for check in report["checks"] if check["status"] != "passed"]
    assert skipped == ["clipping", "gain", "display", "button", "LED"]
    assert (ran.status, report["ok"], report["complete"], report["gain"]) == (0, True, False, None)
    text = stetho("check-board", "--port", port).out
    assert text.endswith("passed: 6, not checked: 5\n")
    assert all(words in text for words in (stethokit.__version__, "MicroPython 1.", "mic_sd=18"))
    assert text.isascii()
    assert max(map(len, text.splitlines())) <= 100


def test_the_questions_stay_out_of_the_report(stetho, bench, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("\n\n\ny\nn\ny\nn\n"))
    ran = stetho("check-board", "--port", bench().port, "--ask")
    assert ran.err.count("Is the whole display lit?") == 2  # Enter alone is no answer
    assert (ran.status, "FAILED       gain" in ran.out, "?" in ran.out) == (1, True, False)


def test_a_flashed_board_is_checked_as_it_was_flashed(bench, model):
    board = bench(SPH0645, peak=-15, parts=False, microphone=[16, 17, 20], button=14)
    stethokit.flash(model, port=board.port, microphone="sph0645", gain=6, pins={"mic_sd": 20})
    board.plug_in_the_parts()
    before = board.files()
    checkup = board.check(pins={"button": 14})
    assert (checkup.ok, checkup.complete, checkup.flashed) == (True, True, True), checkup
    assert (checkup.microphone, checkup.gain) == ("sph0645", 6)
    assert board.files() == before
    (board.root / "stetho" / "a" / "settings.mpy").write_bytes(b"damaged")
    assert named(board.check(), "failed") == ["microphone", "button"]


def test_ctrl_c_at_a_question_leaves_the_board_at_rest(bench):
    board = bench()

    def leave(question):
        if "LED" in question:
            raise KeyboardInterrupt
        return True

    with pytest.raises(KeyboardInterrupt):
        stethokit.check_board(board.port, ask=leave)
    assert_at_rest(board)


def test_a_board_lost_midway_keeps_what_was_measured(bench, monkeypatch):
    board, read = bench(), link._TimedPort.read

    def unplugged_once_lit(port, size):
        if board.shows("display"):
            raise OSError("unplugged")
        return read(port, size)

    monkeypatch.setattr(link._TimedPort, "read", unplugged_once_lit)
    checkup = board.check()
    assert (checkup.ok, checkup.gain) == (False, 30)
    assert "lost the board" in checkup["display"].advice
    assert named(checkup, "not checked") == ["button", "LED"]


@pytest.mark.parametrize(
    ("options", "problem"),
    [(["--gain", "20"], "steps of 6"), (["--pin", "mic_ws=20"], "the GPIO after mic_sck")],
)
def test_wrong_options_are_refused(stetho, bench, options, problem):
    assert stetho("check-board", "--port", bench().port, *options).failed_with(problem, 2)


def test_on_the_emulated_pico_through_its_pins(monkeypatch):
    """With short times, as the pins are slow to emulate."""
    need("pico")
    for name, value in {"_WARM_UP": 0.1, "_QUIET_FRAMES": 512, "_LOUD": 0.04}.items():
        monkeypatch.setattr(microphone, name, value)
    pico, loudness = Pico(), [0.0]
    noise = itertools.cycle(RNG(0).normal(0, 2**23 * 1e-4 / np.sqrt(2), 4096))
    samples = (round(next(noise) + loudness[0] * np.sin(i / 3)) for i in itertools.count())
    I2sMicrophone(pico, PICO_PINS, samples)

    def ask(question):
        loudness[0] = 2**23 * 10 ** (-27 / 20) * ("loudest" in question)
        if "LED" in question:
            return pico.device.mcu.gpio[PICO_PINS.led].output_value
        return "Ready" in question

    connection = EmulatorLink(pico)
    checkup = bringup.examine(connection, Hardware(), ask)
    assert named(checkup, "passed") == ["shorts", *microphone.NAMES, "LED"], checkup
    assert checkup["sample rate"].value == pytest.approx(8000, abs=4)
    assert checkup["noise floor"].value == pytest.approx(-80, abs=1.5)
    assert checkup["clipping"].value == pytest.approx(-27, abs=0.2)
    assert (checkup.ok, checkup.gain) == (True, 18)
    assert connection.evaluate("__import__('os').listdir()") == []
    assert all(block.stopped for block in pico.device.mcu.pio)
