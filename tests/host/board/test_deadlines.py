"""No command hangs on a board, and none is cut short while the board does what was asked."""

import itertools
import json
import os
import socket
import threading
import time
from contextlib import contextmanager, suppress

import pytest

import stethokit
from stethokit import StethoError
from stethokit.board import link, port
from stethokit.live import board as live_board
from support import desktop_board, open_pty

pytestmark = pytest.mark.realtime

HELLO = {"type": "hello", "model": "lung", "models": ["lung"], "labels": ["a"], "window": 8}
HELLO |= {"rate": 8000, "fingerprint": "0"}
RESULT = {"type": "result", "model": "lung", "start": 0, "count": 16000, "label": "a", "lost": 0}
RESULT |= {"confidence": 1, "scores": [1], "reason": None, "heart_rate": None, "took_ms": 1}
RESULT |= {"free": 1}
NOTICE = {"type": "notice", "message": "starting again after a fault"}


def line(message):
    return json.dumps({"version": 1, **message}).encode() + b"\n"


def be_impatient(monkeypatch, seconds=0.3):
    monkeypatch.setattr(link, "_PATIENCE", seconds)
    monkeypatch.setattr(live_board, "_PATIENCE", seconds)
    monkeypatch.setattr(live_board, "_WORK_PATIENCE", seconds)


@contextmanager
def program(says, pause=0.005, url=False):
    """A board that prints those things, and reads nothing."""
    over, (master, end) = threading.Event(), open_pty()
    os.set_blocking(master, False)
    server = socket.create_server(("127.0.0.1", 0))

    def talk():
        client = server.accept()[0] if url else None
        for data in itertools.takewhile(lambda _: not over.wait(pause), says):
            with suppress(OSError):
                client.send(data, socket.MSG_DONTWAIT) if client else os.write(master, data)
        if client:
            client.close()

    thread = threading.Thread(target=talk, daemon=True)
    thread.start()
    try:
        yield f"socket://127.0.0.1:{server.getsockname()[1]}" if url else os.ttyname(end)
    finally:
        over.set()
        thread.join(5)
        server.close()
        os.close(master)
        os.close(end)


@pytest.fixture
def commands(model_file, recording, tmp_path):
    return {
        "flash": ["flash", model_file],
        "verify": ["verify", model_file],
        "classify": ["classify", model_file, recording],
        "bench": ["bench", model_file],
        "check-board": ["check-board"],
        "listen": ["listen", "--duration", 1],
        "record": ["record", tmp_path / "takes", "--label", "a", "--duration", 1],
    }


@pytest.mark.parametrize(
    "name", ["flash", "verify", "classify", "bench", "check-board", "listen", "record"]
)
@pytest.mark.parametrize("says", [b"", b"reading 21.5\r\n"], ids=["silent", "printing"])
def test_a_board_that_does_not_listen(stetho, commands, monkeypatch, name, says):
    be_impatient(monkeypatch)
    with program(itertools.repeat(says)) as name_of_port:
        ran = stetho(*commands[name], "--port", name_of_port)
    assert ran.failed_with("flash it first" if name in ("listen", "record") else "plug it in again")


@pytest.mark.parametrize("name", ["flash", "listen"])
def test_a_program_that_floods_a_socket(stetho, commands, monkeypatch, name):
    be_impatient(monkeypatch, 1)
    monkeypatch.setattr(port, "_PATIENCE", 3)
    with program(itertools.repeat(b"reading 21.5\r\n" * 50), 0.002, url=True) as url:
        ran = stetho(*commands[name], "--port", url)
    assert ran.failed_with("ignores Ctrl-C" if name == "flash" else "flash it first")


def test_a_port_that_only_echoes(model, monkeypatch):
    be_impatient(monkeypatch)
    with pytest.raises(StethoError, match="check that MicroPython is installed"):
        stethokit.flash(model, port="loop://")


@pytest.mark.parametrize("name", ["listen", "record"])
@pytest.mark.parametrize("then", [b"", b"text\n", line(NOTICE), line(HELLO)])
def test_firmware_that_greets_and_never_gets_to_work(stetho, commands, monkeypatch, name, then):
    monkeypatch.setattr(live_board, "_WORK_PATIENCE", 0.3)
    greeted, greet = threading.Event(), live_board.Board._greet
    monkeypatch.setattr(live_board.Board, "_greet", lambda b: (greet(b), greeted.set())[0])
    says = (then if greeted.is_set() else line(HELLO) for _ in itertools.count())
    with program(says, 0.02) as name_of_port:
        ran = stetho(*commands[name], "--port", name_of_port)
    assert (ran.status, "has fallen silent" in ran.err.splitlines()[-1]) == (1, True)


def test_a_recording_of_results_without_sound_ends(stetho, commands):
    with program(itertools.cycle([line(HELLO), line(RESULT)])) as name_of_port:
        ran = stetho(*commands["record"], "--port", name_of_port)
    assert (ran.status, "results but no sound" in ran.err) == (1, True)


def test_a_slow_reader_does_not_count_against_the_board(monkeypatch):
    monkeypatch.setattr(live_board, "_WORK_PATIENCE", 1)
    says = itertools.cycle([line(HELLO), line(NOTICE), line(RESULT)])
    with program(says, 0.1) as name, live_board.open_board(name) as board:
        events = board.events(audio=False)
        next(events)
        time.sleep(1.2)
        assert len(list(itertools.islice(events, 20))) == 20


@pytest.fixture
def connection(tmp_path, monkeypatch):
    with desktop_board(tmp_path) as name, link.connect(name) as opened:
        be_impatient(monkeypatch, 0.5)
        yield opened


@pytest.mark.parametrize("code", ["while True: time.sleep(1)", "while True: print('x' * 50)"])
def test_code_that_never_ends(connection, code):
    with pytest.raises(StethoError, match=r"did not answer in \d s.*plug it in again"):
        connection.execute(code)
    with pytest.raises(StethoError, match="lost the board"):
        connection.execute("pass")


def test_long_work_is_waited_for_when_it_is_announced(connection):
    assert connection.evaluate("time.sleep(1) or 7", seconds=30) == 7


def test_a_long_copy_goes_on_while_it_makes_progress(connection):
    slow = "for data in receive(1800, 180): time.sleep(0.1); n += len(data)"
    assert connection.execute(f"n = 0\n{slow}\nprint(n)", bytes(1800)).strip() == "1800"


def test_a_pause_in_a_copy_is_waited_out_only_behind_a_url(connection, tmp_path):
    slow = "time.sleep(0.8); receive_file('a', 3, 180)"
    name, connection.name = connection.name, "socket://an-emulator"
    connection.execute(slow, b"abc")
    assert (tmp_path / "a").read_bytes() == b"abc"
    connection.name = name
    with pytest.raises(StethoError, match="lost the board"):
        connection.execute(slow, b"abc")


def test_a_slow_model_gets_time_for_its_window(tmp_path, model, recording, monkeypatch):
    execute, allowed = link.Link.execute, {}

    def note(self, code, data=b"", seconds=0):
        allowed[code] = seconds
        return execute(self, code, data, seconds)

    monkeypatch.setattr(link.Link, "execute", note)
    with desktop_board(tmp_path / "board") as name:
        (test,) = stethokit.flash(model, port=name).tests
        model.classify(recording, runtime="board", port=name)
    assert allowed["session.classify()"] == 30 * model.window
    # A vector counts as a second at least, as a stream model's are longer than a short window.
    assert test.window < 1
    assert allowed["print(repr((selftest.run(session.buffer))))"] == 30 * test.vectors


def test_stray_output_is_not_taken_for_an_answer(connection):
    with pytest.raises(StethoError, match="timer or thread"):
        connection.evaluate("print('reading 21.5') or 1")


class Repl:
    """A board's raw REPL by script, on a clock of its own. It stops after so many bytes."""

    def __init__(self, allowance, then):
        self.allowance, self.then, self.now = allowance, then, 0.0
        self.waiting, self.code = bytearray(), b""

    def write(self, data):
        if data == b"\r\x01":
            self.waiting += b"raw REPL; CTRL-B to exit\r\n>"
        elif data.startswith(b"print(6 * 7"):
            self.waiting += b"OK42!\x04\x04>"
        elif data == b"\x05A\x01":
            self.waiting, self.code = self.waiting + b"R\x01\xff\x7f", b"#"
        elif data != b"\x04":
            self.code += data if self.code else b""
        elif self.code:
            answer = b"'rp2'" * (b"platform" in self.code)
            answer += b", (1, 25, 0)" * (b"version" in self.code)
            self.waiting, self.code = self.waiting + b"\x04" + answer + b"\x04\x04>", b""
        else:
            self.waiting += b"OK\r\nMPY: soft reboot\r\nraw REPL; CTRL-B to exit\r\n>"

    def inWaiting(self):
        return len(self.waiting) if self.allowance else 0

    def read(self, size):
        self.now += 0.001 if self.inWaiting() else 0.04
        if not self.allowance:
            if isinstance(self.then, Exception):
                raise self.then
            return self.then
        self.allowance -= 1
        data, self.waiting = bytes(self.waiting[:1]), self.waiting[1:]
        return data


@pytest.mark.parametrize("then", [b"", b".", OSError("unplugged")])
def test_a_board_may_stop_chatter_or_vanish_after_any_byte(then):
    for allowance in itertools.count():
        board = Repl(allowance, then)
        try:
            link.Link(board, "port", lambda board=board: board.now)
            break
        except StethoError as error:
            message = str(error)
        assert "plug it in again" in message or "boot.py" in message
        assert board.now < 45
    assert allowance > 150
