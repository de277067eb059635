"""The Arduino example, run on this computer against the stand-in cores of tests/arduino."""

import os
import subprocess
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import stethokit
from stethokit.board import stream
from stethokit.board.pins import ESP32_S3_PINS, PICO_PINS
from stethokit.runtimes.native import Native
from stream_models import random_model
from support import ROOT, altered, need_tool, sound

pytestmark = pytest.mark.cross

STAND_INS = ROOT / "tests" / "arduino"
PINS = {"RP2040": PICO_PINS, "ESP32": ESP32_S3_PINS}
CORES = [*PINS, "SAMD", "RENESAS"]
WINDOW = 8000
WARM_UP = 5632  # samples that an I2S microphone's header leaves out
SOUND = sound("murmur", 12345).astype(np.int32)
STRICT = ["-Wall", "-Wextra", "-Werror", "-std=gnu++11"]


class Run:
    """What the host's reader makes of a sketch's output."""

    def __init__(self, output):
        self.parser = stream.Parser()
        self.messages = self.parser.feed(output)
        self.results, self.events = self.of(stream.Result), self.of(stream.Event)
        self.notices = [notice.message for notice in self.of(stream.Notice)]

    def of(self, kind):
        return [message for message in self.messages if isinstance(message, kind)]

    def stretches(self):
        """The audio between gaps, by its start."""
        found, end = {}, None
        for audio in self.of(stream.Audio):
            if audio.start != end:
                blocks = found[audio.start] = []
            blocks.append(audio.samples)
            end = audio.start + len(audio.samples)
        return {start: np.concatenate(blocks) for start, blocks in found.items()}


class Sketch:
    def __init__(self, model, folder):
        self.model, self.folder = model, folder
        model.export("c", folder)
        model.save(folder / "chest.json")
        subprocess.run([need_tool("cc"), "-c", *folder.glob("*.c")], cwd=folder, check=True)
        self.build = cache(self._build)

    def _build(self, core):
        sources = [STAND_INS / "core.cpp", *self.folder.glob("*.o"), *sketch_of("chest", core)]
        wrap = "-Wl,--wrap=chest_push,--wrap=chest_classify"
        command = [need_tool("c++"), *STRICT, *sources, wrap, "-o", core]
        subprocess.run(command, cwd=self.folder, check=True)
        return self.folder / core

    def settings(self, core, **more):
        pins = PINS.get(core, PICO_PINS)
        levels = SOUND << (4 if core in PINS else 8)  # the I2S header has a gain of 16
        (self.folder / "sound.raw").write_bytes(levels.tobytes())
        settings = {"SECONDS": 6, "SCK": pins.mic_sck, "WS": pins.mic_ws, "SD": pins.mic_sd} | more
        return {"cwd": self.folder, "env": {key: str(value) for key, value in settings.items()}}

    def run(self, core, send=b"", **settings):
        options = self.settings(core, **settings)
        return Run(subprocess.check_output([self.build(core)], input=send, **options))


def sketch_of(name, core):
    sketch = f"examples/{name}_arduino/{name}_arduino.ino"
    return [f"-DARDUINO_ARCH_{core}", "-I.", f"-I{STAND_INS}", "-xc++", sketch]


@pytest.fixture(scope="module")
def streaming(tmp_path_factory):
    model = altered(random_model("heart", channels=8, gated=False), window=WINDOW)
    model = replace(model, name="chest", labels=('é "{\\', "normal"))
    return Sketch(model, tmp_path_factory.mktemp("stream"))


@pytest.fixture(scope="module")
def windowed(model, tmp_path_factory):
    return Sketch(model, tmp_path_factory.mktemp("window"))


def assert_as_on_the_laptop(run, program):
    """Each stretch of the audio, played to the laptop's stream, gives the board's lines."""
    results, events, stretches = [], [], run.stretches()
    for origin, samples in stretches.items():
        laptop, found = Native(program).stream(), []
        ended = origin != max(stretches)  # by a gap
        for at in range(0, len(samples), WINDOW):
            found += laptop.push(part := samples[at : at + WINDOW])
            if len(part) == WINDOW or (ended and len(part) >= 512):
                now = laptop.recent()
                results.append((origin + at, len(part), now.scores, now.heart_rate[0] / 10 or None))
        found += laptop.finish() if ended else []
        names = program.stream.events
        events += [(names[e.kind], origin + e.start, origin + e.end, e.confidence) for e in found]
    assert len(results) >= 3
    assert len(events) >= 3
    assert [(r.start, r.count, r.scores, r.heart_rate) for r in run.results] == results
    assert [(e.name, e.start, e.end, e.confidence * 32768) for e in run.events] == events


def assert_is_the_sound(run, core):
    """At the right times, too. Removing the offset changes an I2S microphone's a little."""
    for start, samples in run.stretches().items():
        first = start + (WARM_UP if core in PINS else 0)
        played = SOUND[(first + np.arange(len(samples))) % len(SOUND)]
        assert np.abs(samples - played).max() < (0.15 * np.abs(SOUND).max() if core in PINS else 16)


@pytest.mark.parametrize("core", CORES)
def test_it_streams_without_a_gap(streaming, core):
    run, program = streaming.run(core, b"s\n"), streaming.model.program
    (hello,) = run.of(stream.Hello)
    assert run.messages[0] == stream.Text("self-test passed")
    assert (hello.model, hello.labels, hello.window) == ("chest", program.labels, WINDOW)
    assert (hello.fingerprint, hello.events) == (program.fingerprint, program.stream.events)
    assert (run.parser.damage(), run.notices, list(run.stretches())) == ("", [], [0])
    assert_is_the_sound(run, core)
    assert_as_on_the_laptop(run, program)


@pytest.mark.parametrize("core", CORES)
def test_sound_that_overflows_its_queue_is_counted_and_not_joined(streaming, core):
    run = streaming.run(core, b"s\n", STALL_AT=2.3, STALL=1)
    before, after = run.stretches()
    last = run.results[-1]
    assert (before, last.dropped, run.parser.malformed) == (0, 1, 1)
    assert 8000 - 128 < last.lost <= 8000 + 5 * 128  # the stall's second, in whole blocks
    assert last.start + last.count == sum(result.count for result in run.results) + last.lost
    assert run.notices == [f"lost {last.lost} samples, {last.lost} in all"]
    assert after in [result.start for result in run.results]
    assert_is_the_sound(run, core)


def test_both_sides_of_a_gap_are_judged_as_on_the_laptop(streaming):
    run = streaming.run("RP2040", b"s\n", STALL_AT=2.3, STALL=1, DELIVERS=1)
    assert len(run.stretches()) == 2
    assert_as_on_the_laptop(run, streaming.model.program)


@pytest.mark.parametrize("core", ["SAMD", "ESP32"])
def test_a_uart_refuses_the_audio_and_loses_nothing(streaming, core):
    run = streaming.run(core, b"s\n", BAUD=115200)
    assert [notice.code for notice in run.of(stream.Notice)] == [stream.NO_AUDIO]
    assert [(r.start, r.lost) for r in run.results] == [(i * WINDOW, 0) for i in range(5)]
    assert run.events
    assert not run.stretches()


def test_an_echo_of_its_own_lines_is_no_command(streaming):
    run = streaming.run("RP2040", b'{"type":"sss?"}\r\nsx?"}\r\n?')
    assert (len(run.of(stream.Hello)), run.stretches()) == (2, {})


def test_a_microphone_on_other_pins_is_named(streaming):
    run = streaming.run("RP2040", SD=19)
    assert {(r.label, r.reason) for r in run.results} == {("poor-signal", "no-microphone")}
    assert [notice[:37] for notice in run.notices] == ["no sound on the microphone's data pin"]


@pytest.mark.parametrize(
    ("core", "setting", "cause"),
    [
        ("RP2040", {"BUSY": 1}, "I2S did not start"),
        ("ESP32", {"BUSY": 1}, "I2S did not start"),
        ("RENESAS", {"BUSY": 1}, "no timer is free"),
        ("OTHER", {"READING": 126}, "analogRead is too slow"),
    ],
)
def test_a_microphone_that_cannot_start_gives_no_result(streaming, core, setting, cause):
    run = streaming.run(core, SECONDS=9, **setting)
    assert [notice.startswith(cause) for notice in run.notices] == [True, True]
    assert not run.results


def test_an_unknown_core_takes_turns(streaming):
    run = streaming.run("OTHER", b"s\n", BAUD=115200, READING=112)
    assert run.of(stream.Notice)[0].code == stream.NO_AUDIO
    assert [result.count for result in run.results] == [WINDOW] * len(run.results)
    last = run.results[-1]
    assert last.start == 3 * WINDOW + last.lost
    assert run.events


@pytest.mark.parametrize("core", ["RP2040", "SAMD"])
def test_a_window_model_goes_on_sampling_while_it_classifies(windowed, core):
    run, program = windowed.run(core, b"s\n"), windowed.model.program
    (samples,) = run.stretches().values()
    starts = range(0, len(samples) - program.window + 1, program.window)
    scores = [Native(program).run(samples[at : at + program.window].copy()).scores for at in starts]
    assert len(scores) >= 4
    assert [(r.start, r.scores) for r in run.results] == list(zip(starts, scores, strict=True))


def test_a_window_model_on_an_unknown_core_gets_whole_windows(windowed):
    run = windowed.run("OTHER", BAUD=115200)
    assert len(run.results) >= 4
    assert {result.count for result in run.results} == {windowed.model.window_samples}


def test_listen_reads_it_on_a_port(streaming, stetho):
    import pty

    board, port = pty.openpty()  # which echoes until the host opens it, as a real one does
    options = streaming.settings("RP2040", SECONDS=600, PACE=4)
    process = subprocess.Popen([streaming.build("RP2040")], stdin=board, stdout=board, **options)
    try:
        model, name = streaming.folder / "chest.json", os.ttyname(port)
        ran = stetho("listen", model, "--port", name, "--duration", 3, "--format", "json")
    finally:
        process.kill()
        process.wait()
        os.close(board)
        os.close(port)
    assert ran.status == 0
    assert ran.err == f"Listening to the board on {name}, with chest. Ctrl-C stops.\n"
    assert len([row for row in ran.json if row.get("label") in streaming.model.labels]) >= 2


@pytest.mark.parametrize("name", ["lung", "heart"])
def test_a_shipped_model_fits_a_board_of_32_kb(name, tmp_path):
    """An UNO R4 leaves least: its linker keeps 9 KB for heap and stack, and we allow its core 6."""
    stethokit.load_model(name).export("c", tmp_path)
    sources = [f"{name}.c", f"{name}_selftest.c", *sketch_of(name, "RENESAS")]
    only_used = ["-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections,-e,_Z4loopv"]
    alone = ["-Wl,-u,_Z5setupv,--unresolved-symbols=ignore-all", "-nostdlib", "-fno-exceptions"]
    command = [need_tool("arm-none-eabi-gcc"), "-mcpu=cortex-m4", "-Os", *only_used, *alone]
    subprocess.run([*command, *sources], cwd=tmp_path, check=True)
    sizes = subprocess.check_output(["arm-none-eabi-size", "a.out"], cwd=tmp_path, text=True)
    _, data, zeroed = map(int, sizes.splitlines()[1].split()[:3])
    assert 8 * 1024 < data + zeroed <= (32 - 9 - 6) * 1024
