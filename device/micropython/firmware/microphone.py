"""An I2S microphone, read in the background."""

import time

from machine import I2S, Pin
from micropython import const

from ..core.words import sample_buffer, words
from ..firmware.conditioner import BLOCK, Conditioner
from ..firmware.loss import LossMeter
from ..firmware.warm_up import WARM_UP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable  # noqa: UP035

    from ..core.plan import Ints

_CAPACITY = const(1280)  # 160 ms: far longer than a kernel call or a garbage collection
_STALL = const(1_000_000)  # microseconds


class Microphone:
    """For each block of 16 ms, calls `hear(block, alive, behind)` or `miss(count)`."""

    def __init__(
        self,
        settings: "Any",
        hear: "Callable[[Ints, bool, int], None]",
        miss: "Callable[[int], None]",
    ) -> None:
        self._pins, self._hear, self._miss = settings.PINS, hear, miss
        self._conditioner = Conditioner(settings.GAIN, settings.DECIMATOR)
        self._raw = words(self._conditioner.factor * BLOCK)
        self._block = sample_buffer(BLOCK)
        self._i2s: I2S | None = None
        self.counted_to: int | None = None  # in ticks_ms: when the last sample passed on was heard
        # MicroPython swallows whatever a callback raises, Ctrl-C too. It is kept for the main loop.
        self.error: BaseException | None = None

    def start(self) -> None:
        factor, pins = self._conditioner.factor, self._pins
        self._meter, self._warming, self.error = LossMeter(_CAPACITY), WARM_UP // BLOCK, None
        self._last = time.ticks_us()

        self._i2s = I2S(
            0,
            sck=Pin(pins["mic_sck"]),
            ws=Pin(pins["mic_ws"]),
            sd=Pin(pins["mic_sd"], Pin.IN, Pin.PULL_DOWN),
            mode=I2S.RX,
            bits=32,
            format=I2S.MONO,
            rate=8000 * factor,
            ibuf=8 * factor * _CAPACITY,  # it keeps both slots of each frame
        )
        self._i2s.irq(self._on_block)  # type: ignore[arg-type]  # the stub omits its argument
        self._i2s.readinto(self._raw)

    def stop(self) -> None:
        i2s, self._i2s = self._i2s, None
        if i2s:
            i2s.deinit()

    def stalled(self) -> bool:
        last = self._last  # before the clock is read, as the callback may move it on
        return time.ticks_diff(time.ticks_us(), last) > _STALL

    def _on_block(self, i2s: I2S) -> None:
        try:
            return self._take(i2s)  # without a jump after it, at which Ctrl-C could slip out
        except BaseException as error:
            self.error = error

    def _take(self, i2s: I2S) -> None:
        if i2s is not self._i2s:
            return
        now = time.ticks_us()
        elapsed, self._last = time.ticks_diff(now, self._last), now
        alive = self._conditioner.process(self._raw, self._block, self._warming > 0)
        i2s.readinto(self._raw)
        lost, behind = self._meter.block(elapsed), self._meter.behind
        heard_at = time.ticks_add(time.ticks_ms(), -(behind // 1000))
        if self._warming:
            self._warming -= 1
            if self._warming:
                return
            if self.counted_to is not None:  # after a restart
                self._miss(max(0, 8 * time.ticks_diff(heard_at, self.counted_to)))
        elif lost:
            self._miss(lost)
        else:
            self._hear(self._block, alive, behind)
        self.counted_to = heard_at
