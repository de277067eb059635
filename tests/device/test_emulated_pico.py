"""The firmware on the official MicroPython image, through the real machine.I2S, PIO and DMA."""

import base64
import itertools

import numpy as np
import pytest

from stethokit.board import mpy
from stethokit.board.emulator import EmulatorLink, Pico
from stethokit.board.hardware import Hardware
from stethokit.board.parts import FILTERS
from stethokit.board.pins import PICO_PINS
from stethokit.board.rig import I2sMicrophone
from stethokit.deploy.filter_design import listening_taps
from stethokit.deploy.flash import install
from stethokit.deploy.simulation import as_record, event_records, messages, simulate
from stethokit_codegen.sources import micropython_kernels
from stream_models import random_model
from support import altered, micropython, need, sound, write


class Cable:
    """The USB cable, with the frames and the suspend that rp2040py leaves out."""

    def __init__(self, pico, monkeypatch):
        from rp2040py.peripherals import usb

        monkeypatch.setattr(usb, "SIE_WRITECLEAR_MASK", usb.SIE_WRITECLEAR_MASK | usb.SIE_SUSPENDED)
        self._pico, self._usb, self._bits = pico, pico.device.mcu.usb_ctrl, usb
        self._missed = None  # frames, while it is out
        self._alarm = pico.device.mcu.clock.create_alarm(self._each_millisecond)
        self._each_millisecond()

    def _each_millisecond(self):
        self._alarm.schedule(1_000_000)
        if self._missed is None:
            self._usb._sof_frame_number += 1
            return
        self._missed += 1
        if self._missed == 3:
            self._signal(self._bits.SIE_SUSPENDED)

    def _signal(self, bit):
        self._usb._sie_status |= bit
        self._usb._sie_status_updated()

    def pull_for(self, seconds):
        """rp2040py cannot enumerate twice, so the bus comes back as after a host's sleep."""
        waiting, end = [], self._pico.nanoseconds + seconds * 1e9
        self._missed, self._usb.dpram_updated = 0, lambda *transfer: waiting.append(transfer)
        while self._pico.nanoseconds < end:
            self._pico.step()
        self._missed = None
        del self._usb.dpram_updated
        self._signal(self._bits.SIE_RESUME)
        for transfer in waiting:
            self._usb.dpram_updated(*transfer)


def test_a_plain_print_never_returns_once_the_cable_is_out(monkeypatch):
    """Which shows that the next test pulls the cable in earnest."""
    need("pico")
    link = EmulatorLink(Pico())
    cable, led = Cable(link.pico, monkeypatch), link.pico.device.mcu.gpio[PICO_PINS.led]
    link.execute("import machine, time; led = machine.Pin(25, machine.Pin.OUT)")
    link.pico.write(b"while True: print('-' * 99); led.toggle(); time.sleep_ms(5)\x04")
    link.pico.read(1000)
    changes = []
    led.add_listener(lambda *_: changes.append(link.pico.nanoseconds))
    pulled = link.pico.nanoseconds
    cable.pull_for(0.08)
    assert pulled < changes[-1] < pulled + 3e7


def test_from_the_microphones_pins_to_the_serial_port_and_through_a_pulled_cable(
    model, monkeypatch
):
    """One long test, with a short warm-up, as the pins are slow to emulate."""
    need("pico")
    model, played = altered(model, window=1024), sound("wheeze", 2000) // 4
    link = EmulatorLink(Pico())
    install(link, [model.program], Hardware(), self_test=False)
    main = b"import stetho; stetho.part('microphone').WARM_UP = 1024; stetho.app().run()"
    link.write_file("main.py", main)
    slots = itertools.chain(itertools.repeat(0, 1024), (int(sample) << 4 for sample in played))
    I2sMicrophone(link.pico, PICO_PINS, slots)
    cable = Cable(link.pico, monkeypatch)
    link.leave()  # as at power-on
    said = messages(link.pico, patience=3)
    assert next(said)["type"] == "hello"
    link.pico.write(b"s\n")
    audio, results = b"", []
    for message in said:
        audio += base64.b64decode(message.get("data", ""))
        results += [message] if message["type"] == "result" else []
        if message.get("reason") == "no-microphone":  # the recording has run out
            break

    heard = np.frombuffer(audio, np.int16)
    assert np.corrcoef(heard[:1900], played[:1900])[0, 1] > 0.999
    assert [(r["start"], r["lost"]) for r in results] == [(1024 * i, 0) for i in range(3)]
    for result, window in zip(results[:2], model.classify(heard).windows, strict=False):
        assert [score / 32768 for score in result["scores"]] == list(window.scores.values())
    assert results[0]["label"] == "wheeze"

    cable.pull_for(0.35)
    later = next(m for m in said if m["type"] == "result" and m["start"] >= 5 * 1024)
    assert (later["start"], later["lost"]) == (5 * 1024, 0)
    assert later["dropped"] > 0

    link = EmulatorLink(link.pico)  # Ctrl-C, and the prompt is back
    assert all(block.stopped for block in link.pico.device.mcu.pio)


def test_the_signal_path_in_thumb_gives_the_bits_of_viper():
    need("pico")
    script = f"""
import binascii
for taps in {[listening_taps(*band) for band in FILTERS.values()]}:
    ear = listening.Listening(array("i", taps))
    for period in (2, 9, 128, 0, 256, 1, 0):  # full-scale squares and steps, and quieter noise
        square = [32767 if 2 * (i % (period or 1)) < period else -32768 for i in range(128)]
        block = array("h", square if period else [i * i * 37 % 4001 - 2000 for i in range(128)])
        print(binascii.crc32(ear.process(block)), binascii.crc32(ear._filtered), list(ear._state))
for gain, taps in ((0, []), (4, []), (8, [65536, 131072, 65536])):
    it, out = conditioner.Conditioner(gain, array("i", taps)), array("h", range(128))
    for pair in ((0, -1), (255, -256), (0, 256), (-257, 0), (2**31 - 1, -(2**31)), (9999999, 77)):
        alive = it.process(array("i", (pair[0], pair[0], pair[1], pair[0]) * 64), out, gain == 4)
        print(alive, binascii.crc32(out), list(it._state))
"""
    link = EmulatorLink(Pico())
    link.execute("import os; os.mkdir('ear')")
    files = mpy.compile_files(micropython_kernels(["firmware/listening"]), mpy.PICO)
    link.write_files({f"ear/{name}": data for name, data in files.items()})
    link.execute("from ear import conditioner, listening, thumb_band, thumb_conditioner")
    assert link.evaluate("conditioner._amplify is thumb_conditioner._amplify")
    assert link.evaluate("listening._band is thumb_band._band")
    portable = (
        "from array import array\nfrom device.micropython.firmware import conditioner, listening"
    )
    assert link.execute(script).split() == micropython(portable + script).split()


def test_simulate_says_what_classify_does(stetho, model_file, tmp_path):
    need("pico")
    file = write(
        tmp_path / "a.wav",
        np.r_[sound("wheeze", seed=5), np.zeros(4000, np.int16), sound(count=900)],
    )
    expected = stetho("classify", model_file, file, "--timeline", "--format", "json").json
    simulated = stetho("simulate", model_file, file, "--format", "json").json
    assert [row["label"] for row in simulated] == ["wheeze", "poor-signal", "crackle"]
    for ours, theirs in zip(expected, simulated, strict=True):
        assert {key: theirs[key] for key in ours if key != "file"} | {"file": str(file)} == ours


def test_simulate_gives_a_streams_timeline_and_events():
    need("pico")
    model, samples = altered(random_model("heart", gated=False), window=4000), sound("heart", 7000)
    said, expected = list(simulate(model, samples)), model.classify(samples)
    results, events = ([m for m in said if m["type"] == kind] for kind in ("result", "event"))
    for result, window in zip(results, expected.windows, strict=True):
        timeline = {"start": window.start, "end": window.end, **window.as_row()}
        assert as_record(result, model.labels).items() >= timeline.items()
    rows = event_records(events, model.program.events)
    assert rows == [event.as_row() for event in expected.events] != []


@pytest.mark.parametrize(("content", "cause"), [(None, "micropython.org"), (b"text", "not a UF2")])
def test_a_missing_image_says_where_to_get_it(
    stetho, model_file, recording, tmp_path, content, cause
):
    pytest.importorskip("rp2040py")
    if content:
        (tmp_path / "image.uf2").write_bytes(content)
    ran = stetho("simulate", model_file, recording, "--image", tmp_path / "image.uf2")
    assert (ran.status, cause in ran.err.splitlines()[-1]) == (1, True)
