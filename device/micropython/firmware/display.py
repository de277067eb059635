"""An SSD1306 of 128 by 64 pixels on I2C."""

import time

import framebuf
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ADDRESS = const(0x3C)
_BAR = const(3)  # the page that is sent with every result. Others are sent when they change.
_EVENTS = const(6)
_LINGER = const(1500)  # milliseconds for which an event is shown at least
# Off; 64 rows; turned to match the pins' side; charge pump on; page addressing; on.
_SET_UP = b"\x00\xae\xa8\x3f\xa1\xc8\xda\x12\x8d\x14\x20\x02\xaf"


def _rate(report: "dict[str, Any]") -> str:
    if report["heart_rate"]:
        return "%d beats/min" % round(report["heart_rate"])
    if report["breathing_rate"]:
        return "%d breaths/min" % round(report["breathing_rate"])
    return ""


class Display:
    """A row of text is a page, drawn and sent by itself: 128 bytes of RAM, and 3 ms on the bus."""

    def __init__(self, bus: "Any") -> None:
        self._bus = bus
        self._page = bytearray(129)
        self._page[0] = 0x40
        self._canvas = framebuf.FrameBuffer(memoryview(self._page)[1:], 128, 8, framebuf.MONO_VLSB)
        self._shown: dict[int, str] = {}  # empty until the display has been set up
        self._events: dict[str, int] = {}  # when each was last heard

    def show(self, report: "dict[str, Any]") -> bool:
        """False if the display does not answer. It is set up again when it next does."""
        reason = report["reason"]
        rows = {0: report["model"], 2: report["label"], _EVENTS: self._recent_events()}
        rows[5] = reason or "%d%% sure" % (100 * report["confidence"])
        rows[7] = _rate(report) or ("" if reason else "signal good")
        return self._draw(rows, report["confidence"])

    def tell(self, heading: str, detail: str) -> None:
        self._draw({2: heading, 5: detail}, 0)

    def show_event(self, name: str) -> None:
        self._events[name] = time.ticks_ms()
        if self._shown and (text := self._recent_events()) != self._shown.get(_EVENTS):
            rows = dict(self._shown)
            rows[_EVENTS] = text
            self._draw(rows, None)

    def _recent_events(self) -> str:
        now = time.ticks_ms()
        for name in [k for k, at in self._events.items() if time.ticks_diff(now, at) > _LINGER]:
            del self._events[name]
        return " ".join(sorted(self._events))

    def _draw(self, rows: "dict[int, str]", bar: "float | None") -> bool:
        try:
            if not self._shown:
                self._bus.writeto(_ADDRESS, _SET_UP)
            for page in range(8):
                if page == _BAR:
                    if bar is None:
                        continue
                elif self._shown and rows.get(page, "") == self._shown.get(page, ""):
                    continue
                self._canvas.fill(0)
                self._canvas.text(rows.get(page, ""), 0, 0)
                if page == _BAR and bar:
                    self._canvas.fill_rect(0, 3, int(128 * bar), 4, 1)
                self._bus.writeto(_ADDRESS, bytes((0, 0xB0 + page, 0x00, 0x10)))
                self._bus.writeto(_ADDRESS, self._page)
        except OSError:
            rows = {}
        self._shown = rows
        return bool(rows)
