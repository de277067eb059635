"""A private sound server, a virtual display, and a board that speaks the stream on a pty."""

import base64
import json
import os
import select
import subprocess
import sys
import threading
import zlib

import numpy as np
import pytest

from host.live.room import private_room, running, until
from stethokit.base.errors import StethoError
from stethokit.live import microphone
from stethokit.live.devices import Device
from support import need_tool, open_pty, sound


@pytest.fixture
def wait_for():
    return until


@pytest.fixture
def start():
    """Starts `stetho` as a process of its own. Use it in a `with`."""

    def run(*arguments, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return running([sys.executable, "-m", "stethokit", *arguments], **pipes | options)

    return run


@pytest.fixture
def room():
    need_tool("pulseaudio")
    need_tool("paplay")
    with private_room() as room:
        probe = [sys.executable, "-c", "import sounddevice as s; s.query_devices('pulse')"]
        if subprocess.run(probe, env=room.env, capture_output=True).returncode:
            pytest.skip("needs sounddevice, PortAudio and ALSA's PulseAudio plugin")
        yield room


@pytest.fixture
def display():
    """The environment for a process that opens a window."""
    xvfb = need_tool("Xvfb")
    pytest.importorskip("tkinter")
    command = [
        xvfb,
        "-displayfd",
        "1",
        "-noreset",
        "-nolisten",
        "tcp",
        "-screen",
        "0",
        "1200x700x24",
    ]
    with running(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        number = server.stdout.readline().strip()
        assert number, "Xvfb did not start"
        yield os.environ | {"DISPLAY": f":{number}", "MPLBACKEND": "tkagg"}
        server.terminate()  # so that it removes its socket
        server.wait()


class Status:
    input_underflow = False

    def __init__(self, overflow):
        self.input_overflow = overflow


@pytest.fixture
def fake_microphone(monkeypatch):
    """PortAudio with one device, which delivers these samples and is then unplugged."""

    def install(samples, rate=8000, overflow_at=(), refusals=()):
        refusals = iter(refusals)

        class Library:
            class PortAudioError(Exception):
                pass

            class RawInputStream:
                active = False

                def __init__(self, samplerate, blocksize, callback, **_):
                    if (refusal := next(refusals, None)) or samplerate != rate:
                        raise Library.PortAudioError(refusal or "Invalid sample rate")
                    self.step, self.callback = blocksize, callback

                def start(self):
                    values = (np.asarray(samples) / 32768).astype(np.float32)
                    for at in range(0, len(values), self.step):
                        piece = values[at : at + self.step]
                        overflow = any(at <= place < at + self.step for place in overflow_at)
                        self.callback(piece.tobytes(), len(piece), None, Status(overflow))

                def close(self, ignore_errors):
                    pass

        devices = [Device(3, "Test microphone", "ALSA", rate, True)]
        monkeypatch.setattr(microphone, "portaudio", lambda: Library)
        monkeypatch.setattr("stethokit.live.devices.input_devices", lambda: devices)

    return install


def _line(kind, **fields):
    return json.dumps({"version": 1, "type": kind, **fields}).encode() + b"\r\n"


class FakeBoard(threading.Thread):
    """Runs two models on an endless wheeze, in windows of 1,000 samples."""

    LABELS = {"lung": ["normal", "wheeze"], "heart": ["normal", "murmur", "other"]}  # noqa: RUF012
    BLOCK = 250
    samples = sound("wheeze", 80000)

    def __init__(self, running=True, flashed=True, fingerprint="00ff", tamper=lambda line: line):
        super().__init__()
        self.master, self.end = open_pty()
        os.set_blocking(self.master, False)
        self.port, self.heard = os.ttyname(self.end), b""
        self.running, self.flashed = running, flashed
        self.fingerprint, self.tamper = fingerprint, tamper
        self.model, self.streaming, self.over = "lung", False, False
        self.position = self.sequence = 0

    def run(self):
        try:
            while not self.over:
                if select.select([self.master], [], [], 0.005)[0]:
                    for letter in os.read(self.master, 100):
                        self.heard += bytes([letter])
                        (self.obey if self.running else self.repl)(chr(letter))
                if self.running and self.heard:
                    self.step()
        except StethoError:  # from `tamper`: the cable is pulled
            pass
        finally:
            os.close(self.master)

    def send(self, data):
        while data and not self.over:
            if select.select([], [self.master], [], 0.05)[1]:
                data = data[os.write(self.master, data) :]

    def say(self, kind, **fields):
        self.send(self.tamper(_line(kind, **fields)))

    def hello(self):
        model = {"model": self.model, "models": list(self.LABELS), "window": 1000, "rate": 8000}
        self.say("hello", **model, labels=self.LABELS[self.model], fingerprint=self.fingerprint)

    def repl(self, letter):
        if letter == "\r":
            self.send(b"\r\nSyntaxError: invalid syntax\r\n>>> ")
        elif letter != "\x04":
            self.send(letter.encode())
        elif self.flashed:
            self.send(b"\r\nMPY: soft reboot\r\n")
            self.running = True
            self.hello()
        else:
            self.send(b"\r\nMPY: soft reboot\r\nMicroPython v1.25.0\r\n>>> ")

    def obey(self, letter):
        if len(self.heard) == 1:
            self.send(b'0, "free": 90000}\r\n')  # the end of a line that began unheard
        if letter == "n":
            self.model = "heart" if self.model == "lung" else "lung"
        if letter in "?n":
            self.hello()
        if letter in "sx":
            self.streaming = letter == "s"

    def step(self):
        start, self.position = self.position, self.position + self.BLOCK
        if self.streaming:
            data = self.samples[start % len(self.samples) :][: self.BLOCK].astype("<i2").tobytes()
            packed = {"data": base64.b64encode(data).decode(), "crc": zlib.crc32(data)}
            self.say("audio", sequence=self.sequence, start=start, **packed)
            self.sequence += 1
        if self.position % 1000 == 0:
            labels, is_heart = self.LABELS[self.model], self.model == "heart"
            self.say(
                "result", model=self.model, start=self.position - 1000, count=1000,
                label=labels[1], confidence=0.75, scores=[8192, 24576, 0][: len(labels)],
                reason=None, heart_rate=72.5 if is_heart else None, lost=0, took_ms=310, free=90000,
            )  # fmt: skip


@pytest.fixture
def fake_board():
    boards = []

    def plug_in(**options):
        boards.append(FakeBoard(**options))
        boards[-1].start()
        return boards[-1]

    yield plug_in
    for board in boards:
        board.over = True
        board.join()
        os.close(board.end)
