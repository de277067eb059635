"""Joins the stethoscope to its hardware, and keeps it going through faults.

A small heap cannot hold both the models and a long take. So the board restarts without the models
to record, and again to get them back. Forgetting their modules would not do: any word that looks
like a pointer to one keeps it in the heap, and an ESP32 never frees native code.
"""

import gc
import select
import sys
import time

import machine
from machine import I2C, Pin, SoftI2C
from micropython import const

from ..firmware.commands import Commands
from ..firmware.console import Console
from ..firmware.display import Display
from ..firmware.microphone import Microphone
from ..firmware.panel import BLINK, FLICKER, OFF, Panel
from ..firmware.port import Port
from ..firmware.stethoscope import Stethoscope
from ..firmware.storage import leave_note, read_note, room, save

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable  # noqa: UP035

    from ..core.plan import Ints

_WORKING_ROOM = const(8192)  # bytes, for a result, its line and a line of audio
_LEAST_TAKE = const(16384)  # bytes: a second, at worst
_LARGEST_TAKE = const(480_000)  # half a minute
_TAKE_UPKEEP = const(20480)  # about: a take's code, and what it leaves free
_KEYS = const(64)  # read at a time, so that an echo of the audio does not hold up listening
_ENOSPC = const(28)
# Milliseconds of sleep when there is nothing to do. Waking less often saves work.
_PAUSE = const(40)
_BEAT_PAUSE = const(20)  # so that the LED misses no beat


class App:
    """`settings` is the module that `stetho flash` writes. `load` imports a model by name."""

    def __init__(self, settings: "Any", load: "Callable[[str], Any]") -> None:
        self._settings, self._port = settings, Port()
        self.console = Console(self._port, settings.AUDIO_QUEUE)
        self._panel = Panel(settings.PINS)
        self._display = Display(_bus(settings.PINS))
        self._display_answers = False
        note, free = read_note(), _free()
        self.stethoscope = Stethoscope(
            settings, load, self.console, self._show, self._display.show_event, note
        )
        self._restarts_for_takes = _free() < _LARGEST_TAKE
        self._freed_for_takes = free - _free() if self._restarts_for_takes else 0
        if not self._restarts_for_takes:
            _take_class()  # now, while an ESP32 is sure to have room for its native code
        self._microphone = Microphone(settings, self._hear, self._miss)
        if note:
            self._microphone.counted_to, self._panel.pattern = (
                note["counted_to"],
                tuple(note["pattern"]),
            )
            self.console.streaming = note["streaming"]
        self._headphones: Any = None
        self._commands, self._keys = Commands(), select.poll()
        self._keys.register(sys.stdin, select.POLLIN)

    def run(self) -> None:
        """Until Ctrl-C. After any other fault it says so, waits a second, and starts again."""
        while True:
            try:
                self._start()
                if not (self.stethoscope.has_models or self.stethoscope.take):
                    self._record()
                self._serve()
            except Exception as error:
                self.console.notice("starting again after a fault: %r" % error)
            finally:
                self._stop()
                self.console.flush()
            time.sleep(1)

    def rehearse(self) -> int:
        """For `stetho flash`: takes as much memory as running does, and lets it go.

        Returns about how many samples of chest sound a take can have, at 9 bits each.
        """
        try:
            self._start()
            [bytearray(2048) for _ in range(_WORKING_ROOM // 2048)].clear()
            size = 2 * len(self._settings.BUFFER) + _free() + self._freed_for_takes - _TAKE_UPKEEP
            return min(8 * min(size, self._disk_room) // 9, _LARGEST_TAKE // 2)
        finally:
            self._stop()
            self.console.flush()

    def _start(self) -> None:
        self._disk_room = room(self._settings.DISK_RESERVE)
        if self._settings.LISTENING:
            try:
                from ..firmware.headphones import Headphones

                gc.collect()
                self._headphones = Headphones(self._settings)
            except (OSError, ValueError) as error:
                self.console.notice("the listening output did not start: %r" % error)
        gc.collect()  # so that the rings fill holes in the heap, and make none
        try:
            self._microphone.start()
        except MemoryError:  # its ring needs the hole more
            self._open_hole()
            self._microphone.start()
        self._open_hole()

    def _open_hole(self) -> None:
        """Most calls allocate their frame, and MicroPython searches from the heap's start for room.

        A hole there spares each of them a walk past the models.
        """
        self._settings.HOLE = None
        gc.collect()

    def _stop(self) -> None:
        self._microphone.stop()
        self._stop_headphones()
        self._panel.stop()

    def _stop_headphones(self) -> None:
        headphones, self._headphones = self._headphones, None
        if headphones:
            headphones.stop()

    # ---- In the microphone's callback ----

    def _hear(self, block: "Ints", alive: bool, behind: int) -> None:
        if self._headphones:
            try:
                self._headphones.play(block, behind)
            except OSError as error:
                self._stop_headphones()
                self.console.notice("the listening output failed, and is off: %r" % error)
        self.stethoscope.hear(block, alive)
        self._panel.tick()
        if self.console.streaming and self._port.never_waits:
            self.console.pump()  # the main loop may be classifying for a long time yet

    def _miss(self, count: int) -> None:
        if self._headphones:
            self._headphones.pause()
        self.stethoscope.miss(count)

    # ---- In the main loop ----

    def _serve(self) -> None:
        stethoscope, panel, follows_beat = self.stethoscope, self._panel, self._settings.BEAT_LED
        while True:
            busy = self._read_keys()
            if panel.pressed or panel.held:
                self._obey_button()
            if stethoscope.take and stethoscope.take.is_over:
                self._end_take()
            busy |= stethoscope.step()
            if follows_beat:
                panel.beat = stethoscope.listener.in_beat
            if not (self.console.pump() or busy):
                if self._microphone.stalled():
                    raise OSError("the microphone's bus has stopped")
                time.sleep_ms(_BEAT_PAUSE if follows_beat else _PAUSE)

    def _read_keys(self) -> bool:
        """Returns whether more may be waiting."""
        for _ in range(_KEYS):
            typed = self._keys.poll(0)
            if self._microphone.error:  # before reading: what follows Ctrl-C is meant for the REPL
                raise self._microphone.error
            if typed:
                self._port.wake()
                letters = self._commands.feed(chr(sys.stdin.buffer.read(1)[0]))
            else:
                letters = self._commands.nothing_came()
            for letter in letters:
                self.stethoscope.command(letter)
            if not typed:
                return False
        return True

    def _obey_button(self) -> None:
        held, self._panel.held, self._panel.pressed = self._panel.held, False, False
        if self.stethoscope.take:
            self._end_take()
        elif held:
            self._begin_take()
        else:
            self.stethoscope.next_model()

    def _show(self, report: "dict[str, Any]") -> None:
        self._panel.show(report)
        answered, self._display_answers = self._display_answers, self._display.show(report)
        if answered and not self._display_answers:
            self.console.notice("the display has stopped answering; check its wires")

    # ---- Takes ----

    def _begin_take(self) -> None:
        if self._disk_room < _LEAST_TAKE:
            self._refuse_take("storage is full")
        elif self._restarts_for_takes:
            self._display.tell("get ready", "")
            self._restart(for_take=True)
        else:
            self._record()

    def _record(self) -> None:
        take = _take_class()(self._settings.BUFFER, self._disk_room)
        self.stethoscope.listen(take)  # it records while it borrows room for the rest
        sending = _WORKING_ROOM + self._settings.AUDIO_QUEUE
        take.borrow(sending if self.console.streaming else _WORKING_ROOM // 2)
        self._display.tell("recording", "for about %d s" % (take.expected // 8000))
        self._panel.pattern = BLINK

    def _end_take(self) -> None:
        take = self.stethoscope.take
        self._stop()
        try:
            self._save(take)
        except ValueError as error:
            self._refuse_take(str(error))
        except Exception as error:
            is_full = isinstance(error, OSError) and error.errno == _ENOSPC
            self._refuse_take("storage is full" if is_full else repr(error))
        take.release()
        if not self.stethoscope.has_models:
            self._restart(for_take=False)
        self.stethoscope.listen()
        self._start()

    def _restart(self, for_take: bool) -> None:
        """Never returns. A note carries the model's place and the counts over."""
        self._stop()
        note = self.stethoscope.as_note(for_take)
        note["counted_to"], note["pattern"] = self._microphone.counted_to, self._panel.pattern
        note["streaming"] = self.console.streaming
        try:
            leave_note(note)
        except OSError as error:
            self.console.notice("restarting afresh, as a note could not be written: %r" % error)
        machine.soft_reset()

    def _save(self, take: "Any") -> None:
        number = save(take.file(6 * self._settings.GAIN))
        length = "%.1f s%s" % (take.count / 8000, ", cut short" if take.was_cut else "")
        self._display.tell("saved take %d" % number, length)
        self._panel.pattern = OFF
        self.console.notice("saved take %d: %s" % (number, length))

    def _refuse_take(self, cause: str) -> None:
        self._display.tell("take not saved", cause)
        self._panel.pattern = FLICKER
        self.console.notice("the take was not saved: " + cause)


def _free() -> int:
    gc.collect()
    return gc.mem_free()


def _take_class() -> "Any":
    """Imported late, so that its code need not share a small heap with the models."""
    from ..firmware.take import Take

    return Take


def _bus(pins: "dict[str, Any]") -> "Any":
    sda, scl = Pin(pins["display_sda"]), Pin(pins["display_scl"])
    for number in (0, 1):
        try:
            # A stuck bus costs 10 ms. The stub omits the argument.
            return I2C(number, sda=sda, scl=scl, freq=400_000, timeout=10_000)  # type: ignore[call-overload]
        except ValueError:  # those pins belong to the other block, or to none
            pass
    return SoftI2C(sda=sda, scl=scl)
