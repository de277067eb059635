"""The boards that we know, and whether a model fits one."""

import re
from dataclasses import dataclass

from ..base.errors import StethoError, unknown
from .pins import ESP32_S3_PINS, PICO_PINS, Pins

KB = 1024
CLOCK_HZ = 125_000_000  # a Pico's

_HEAP_MARGIN = 24 * KB  # for the interpreter's own objects, and for fragmentation
_C_MARGIN = 32 * KB  # of flash and of RAM, for the rest of a C firmware


@dataclass(frozen=True)
class Room:
    """What a board has to spare, in bytes."""

    board: str
    flash: int
    ram: int

    def require(self, flash: int, ram: int, window: int) -> None:
        """`ram` is without the window's samples, of which there are `window`."""
        smaller = "fewer trees, units or training clips, or a classifier such as mlp or logistic"
        if ram + 2 * window > self.ram:
            buffer = f" and {2 * window // KB} KB for its window" if window else ""
            raise StethoError(
                f"this model needs {ram // KB} KB of RAM{buffer}; "
                f"{self.board} has about {self.ram // KB} KB. Try "
                f"{'a shorter --window' if 2 * window > ram else smaller}, or a larger board"
            )
        if flash > self.flash:
            raise StethoError(
                f"this model needs {flash // KB} KB of flash; {self.board} has about "
                f"{self.flash // KB} KB free. Try {smaller}, or a larger board"
            )


def micropython_room(board: str, storage: int, heap: int) -> Room:
    return Room(board, storage, heap - _HEAP_MARGIN)


@dataclass(frozen=True)
class Profile:
    title: str
    flash: int
    ram: int
    storage: int  # MicroPython's file system
    heap: int  # MicroPython's: measured on the emulated Pico, and estimated for the others
    pins: Pins
    gpios: tuple[int, ...]  # that are free on at least some boards: see reserved.py
    is_rp2: bool

    def room(self, target: str) -> Room:
        if target == "c":
            return Room(self.title, self.flash - _C_MARGIN, self.ram - _C_MARGIN)
        return micropython_room(self.title, self.storage, self.heap)


_PICO_GPIOS = (*range(23), *range(25, 29))
_ESP32_S3_GPIOS = (*range(19), 21, *range(33, 49))  # 19 and 20 are USB, 26 to 32 the flash

PROFILES = {
    "pico": Profile(
        "a Pico", 2048 * KB, 264 * KB, 1400 * KB, 230 * KB, PICO_PINS, _PICO_GPIOS, True
    ),
    "pico2": Profile(
        "a Pico 2", 4096 * KB, 520 * KB, 3064 * KB, 470 * KB, PICO_PINS, _PICO_GPIOS, True
    ),
    "esp32-s3": Profile(
        "an ESP32-S3",
        4096 * KB,
        320 * KB,
        2040 * KB,
        220 * KB,
        ESP32_S3_PINS,
        _ESP32_S3_GPIOS,
        False,
    ),
}
ANY_BOARD = "any"


def recognise(machine: str) -> str | None:
    """The profile for a board's sys.implementation._machine, which is "BOARD with CHIP".

    Other boards with a Pico's chip have other things on its pins, so they get no profile.
    """
    board, _, chip = machine.rpartition(" with ")
    if re.match(r"ESP32-?S3", chip):
        return "esp32-s3"
    if re.search(r"\bPico2?\b", board):
        return {"RP2040": "pico", "RP2350": "pico2"}.get(chip[:6])
    return None


def room_on(board: str, target: str) -> Room:
    if board == ANY_BOARD:
        return Room("any board", 1 << 40, 1 << 40)
    if board not in PROFILES:
        raise unknown("board", board, [*PROFILES, ANY_BOARD])
    return PROFILES[board].room(target)
