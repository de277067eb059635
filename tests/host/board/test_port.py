"""Finding, opening and closing a port."""

import os
import threading

import pytest
import serial.tools.list_ports

from stethokit import StethoError
from stethokit.board import link, port
from stethokit.live.board import open_board
from support import open_pty


def plug(monkeypatch, **vendors):
    ports = [serial.tools.list_ports_common.ListPortInfo(name, True) for name in vendors]
    for found in ports:
        found.vid = vendors[found.device]
    monkeypatch.setattr(serial.tools.list_ports, "comports", lambda **_: ports)


def test_the_port_is_found_by_its_usb_vendor(monkeypatch):
    plug(monkeypatch, modem=None, bridge=0x10C4, pico=0x2E8A)
    assert port.find_port() == "pico"
    plug(monkeypatch, modem=None, sparkfun=0x1B4F)
    assert port.find_port() == "sparkfun"
    plug(monkeypatch, one=0x2E8A, two=0x303A)
    with pytest.raises(StethoError, match="several boards: one, two"):
        port.find_port()


class EspBoard(serial.SerialBase):
    """Is reset whenever RTS is set and DTR is not. Its driver is Windows' for a CP210x."""

    out_waiting = 0

    def __init__(self, opens_in_turn):
        super().__init__()
        self.opens_in_turn, self.lines, self.resets = opens_in_turn, {"dtr": 0, "rts": 0}, 0

    def _set(self, **lines):
        self.lines |= lines
        self.resets += self.lines["rts"] and not self.lines["dtr"]

    def open(self):
        if self.opens_in_turn:
            self._set(rts=self.rts)
        self._set(rts=self.rts, dtr=self.dtr)
        self.is_open = True

    def close(self):
        self._set(dtr=False)
        self._set(rts=False)
        self.is_open = False

    def _update_rts_state(self):
        self._set(rts=self.rts)

    def _update_dtr_state(self):
        self._set(dtr=self.dtr)

    def write(self, data):
        assert self.lines == {"dtr": True, "rts": True}  # a Pico is mute without DTR
        raise OSError("that is far enough")

    def reset_output_buffer(self):
        self.out_waiting = 0


@pytest.fixture
def esp(monkeypatch):
    def attach(opens_in_turn=False):
        board = EspBoard(opens_in_turn)
        monkeypatch.setattr(serial, "serial_for_url", lambda *_, **__: board)
        return board

    return attach


@pytest.mark.parametrize("opener", [link.connect, open_board])
@pytest.mark.parametrize(("system", "vendor"), [("win32", 0x10C4), ("win32", 0x1A86), ("linux", 0)])
def test_an_esp_board_is_not_reset(esp, monkeypatch, opener, system, vendor):
    board = esp(opens_in_turn=vendor == 0x10C4)
    plug(monkeypatch, COM7=vendor)
    monkeypatch.setattr(port, "sys", type("System", (), {"platform": system}))
    with pytest.raises(StethoError, match="lost the board"), opener("com7"):
        pass
    assert (board.resets, board.is_open, any(board.lines.values())) == (0, False, False)


def test_an_open_that_blocks_is_given_up_and_closed_later(esp, monkeypatch):
    board, may_open, closed = esp(), threading.Event(), threading.Event()
    board.open, board.close = may_open.wait, closed.set
    monkeypatch.setattr(port, "_PATIENCE", 0.1)
    with pytest.raises(StethoError, match="did not open"), port.open_port("bluetooth"):
        pass
    may_open.set()
    assert closed.wait(30)


def test_what_the_board_never_takes_does_not_hold_up_closing(esp, monkeypatch):
    board, unblocked, closed = esp(), threading.Event(), threading.Event()
    board.out_waiting, board.close = 5, lambda: (closed.set(), unblocked.wait())
    monkeypatch.setattr(port, "_DRAIN", 0.05)
    with port.open_port("port"):
        pass
    assert closed.wait(30)
    assert board.out_waiting == 0
    unblocked.set()


def test_a_write_that_blocks_and_a_port_that_vanishes(monkeypatch):
    monkeypatch.setattr(port, "_PATIENCE", 1)
    master, end = open_pty()
    with port.open_port(os.ttyname(end)) as opened:
        with pytest.raises(OSError, match="Write timeout"):
            opened.write(bytes(1 << 20))
        os.close(master)
        with pytest.raises(StethoError, match="lost the board"):
            link.Link(opened, "port")
    assert not opened.is_open
    os.close(end)


@pytest.mark.parametrize(
    ("windows_error", "cause"),
    [
        ("PermissionError(13, 'Access is denied.', None, 5)", "another program has it open"),
        ("PermissionError(13, 'Accès refusé.', None, 5)", "another program has it open"),
        (
            "FileNotFoundError(2, 'Das System kann die Datei nicht finden.', None, 2)",
            "no such port",
        ),
        ("OSError(22, 'The semaphore timeout period has expired.', None, 121)", "semaphore"),
    ],
)
def test_a_port_that_windows_does_not_open(esp, windows_error, cause):
    """The messages are made as serialwin32.py makes them, in the user's language."""

    def refuse():
        raise serial.SerialException(f"could not open port 'COM7': {windows_error}")

    esp().open = refuse
    with pytest.raises(StethoError, match=f"no board on COM7: .*{cause}"), port.open_port("COM7"):
        pass
