"""The LED and the button."""

import time

from machine import Pin
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# For the LED: a period, and for how much of it it is lit, in milliseconds.
OFF, ON, WINK, BLINK, FLICKER = (1, 0), (1, 1), (1000, 60), (1000, 500), (200, 100)

# For the button, in ticks.
_SHORT = const(2)
_LONG = const(62)  # a second


class Panel:
    """The LED flickers for a poor signal, winks once a second for normal, and is otherwise on."""

    def __init__(self, pins: "dict[str, Any]") -> None:
        self._led = Pin(pins["led"], Pin.OUT, value=0)
        self._button = Pin(pins["button"], Pin.IN, Pin.PULL_UP)
        self.pattern = OFF
        self.beat: bool | None = None  # if not None, shown in place of any pattern but FLICKER
        self._down = _LONG  # so a button that is down from the start does nothing
        self.pressed = self.held = False

    def show(self, report: "dict[str, Any]") -> None:
        normal = report["label"].lower() == "normal"
        self.pattern = FLICKER if report["reason"] else WINK if normal else ON

    def tick(self) -> None:
        """Called for each block. A short press counts when it ends, and a long one at once."""
        pattern = self.pattern
        if self.beat is None or pattern == FLICKER:
            self._led.value(time.ticks_ms() % pattern[0] < pattern[1])
        else:
            self._led.value(self.beat)
        if not self._button.value():
            self._down += 1
            self.held = self.held or self._down == _LONG
        elif self._down:
            self.pressed = self.pressed or _SHORT <= self._down < _LONG
            self._down = 0

    def stop(self) -> None:
        self._led.value(0)
