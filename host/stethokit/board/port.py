"""Finds, opens and closes a board's serial port, without a reset and without waiting for ever.

pyserial is imported on first use, so that listening to the laptop's own microphone does without it.
"""

import errno
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any

from ..base.errors import RuntimeFault

if sys.platform == "win32":
    _PORT_ERRORS = (OSError,)
else:
    import termios

    _PORT_ERRORS = (OSError, termios.error)  # pyserial lets the second through

_POLL = 0.04  # seconds, after which a read returns what it has
_PATIENCE = 10.0  # for opening, and for a write
_DRAIN = 1.0  # for the last bytes to leave

_MISSING = "there is no such port"
_BUSY = "another program has it open; close that, such as Thonny or a serial monitor"
_CAUSES = {
    errno.ENOENT: _MISSING,
    errno.EACCES: "permission denied (on Linux, join the group dialout)",
    errno.EAGAIN: _BUSY,
    errno.EBUSY: _BUSY,
}
# File not found, path not found; access denied, sharing violation, busy.
_WINDOWS_CAUSES = {2: _MISSING, 3: _MISSING, 5: _BUSY, 32: _BUSY, 170: _BUSY}

_SILICON_LABS = 0x10C4
# USB vendors: Raspberry Pi, Espressif, MicroPython, Arduino and Adafruit; then serial bridges;
# then SparkFun and Seeed, who also make much that is no board.
_BOARD_VENDORS = (0x2E8A, 0x303A, 0xF055, 0x2341, 0x239A)
_BRIDGE_VENDORS = (_SILICON_LABS, 0x1A86, 0x0403)
_OTHER_VENDORS = (0x1B4F, 0x2886)


def find_port() -> str:
    import serial.tools.list_ports

    ports = sorted(serial.tools.list_ports.comports())
    for vendors in (_BOARD_VENDORS, _BRIDGE_VENDORS, _OTHER_VENDORS):
        found = [port.device for port in ports if port.vid in vendors]
        if len(found) == 1:
            return found[0]
        if found:
            raise RuntimeFault(f"found several boards: {', '.join(found)}; choose one with --port")
    raise RuntimeFault(
        "no board found; plug in one that runs MicroPython, with a cable that carries data, or "
        "name its port with --port"
    )


def _vendor(name: str) -> int | None:
    import serial.tools.list_ports

    ports = serial.tools.list_ports.comports(include_links=True)
    name = name.removeprefix("\\\\.\\").lower()
    return next((port.vid for port in ports if port.device.lower() == name), None)


def is_bridge(name: str) -> bool:
    """Whether the port reaches the chip's UART, and not its own USB."""
    return _vendor(name) in _BRIDGE_VENDORS


@contextmanager
def open_port(name: str) -> Iterator[Any]:
    """A device, or a pyserial URL such as socket://127.0.0.1:4321. Its reads are short polls."""
    opening = _in_background(lambda: _open(name))
    try:
        port = opening.result(_PATIENCE)
    except (*_PORT_ERRORS, ValueError) as error:
        cause = _why_not_open(error)
        if not opening.done():
            opening.add_done_callback(_close_unwanted)
            cause = (
                f"it did not open in {_PATIENCE:g} s; check the port, and plug the board in again"
            )
        raise RuntimeFault(f"no board on {name}: {cause}") from None
    try:
        yield port
    finally:
        with suppress(*_PORT_ERRORS):  # among them TimeoutError
            _in_background(lambda: _close(port)).result(3 * _DRAIN)


def _why_not_open(error: Exception) -> str:
    """On Windows, pyserial gives no errno: only the repr of ctypes.WinError() in its message."""
    if found := re.search(r"Error\(\d+, .*, None, (\d+)\)$", str(error)):
        return _WINDOWS_CAUSES.get(int(found[1]), str(error))
    return _CAUSES.get(getattr(error, "errno", 0), str(error))


def _in_background(call: Callable[[], Any]) -> Future[Any]:
    """A driver can block for good in open or close. This thread does not keep the process alive."""
    future: Future[Any] = Future()

    def run() -> None:
        try:
            future.set_result(call())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def _open(name: str) -> Any:
    """An ESP board is held in reset while RTS is set and DTR is not.

    Most drivers set both at once. Windows' for the CP210x does not, so there we set them in turn.
    """
    import serial

    port = serial.serial_for_url(
        name, 115200, timeout=_POLL, write_timeout=_PATIENCE, exclusive=True, do_not_open=True
    )
    if sys.platform == "win32" and _vendor(name) == _SILICON_LABS:
        port.dtr = port.rts = False
        port.open()
        port.dtr = True
        port.rts = True
    else:
        port.open()
    return port


def _close_unwanted(opening: Future[Any]) -> None:
    with suppress(*_PORT_ERRORS, ValueError):
        _close(opening.result())


def _close(port: Any) -> None:
    try:
        with suppress(*_PORT_ERRORS):
            _drain(port)
        with suppress(*_PORT_ERRORS):  # a pty has neither line
            port.rts = False  # first, as Windows would clear DTR first
            port.dtr = False
    finally:
        port.close()


def _drain(port: Any) -> None:
    """What a board does not take is dropped. Linux would wait 30 s for it in close."""
    deadline = time.monotonic() + _DRAIN
    while getattr(port, "out_waiting", 0):
        if time.monotonic() > deadline:
            port.reset_output_buffer()
            return
        time.sleep(0.005)
