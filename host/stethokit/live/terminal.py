"""The view in a terminal, which is drawn over itself."""

import os
import shutil
import sys
import time
from collections.abc import Sequence
from typing import TextIO

import click
from rich.cells import cell_len, set_cell_size

from stethokit_codegen.program import SAMPLE_RATE

from ..base.console import printable
from .events import FLOOR, Block, Detection, Reading, level
from .sound_log import SoundLog

_FRAME = 0.1  # seconds
_METER_FLOOR = -80.0  # dBFS
_FALL = 30.0  # dB a second
_CELL = 0.1  # seconds of a sound's lane
_CLIP_HOLD = SAMPLE_RATE
_VIRTUAL_TERMINAL = 4  # Windows' ENABLE_VIRTUAL_TERMINAL_PROCESSING
_COLOURS = ("cyan", "magenta", "green", "blue", "bright_red", "bright_yellow")


def can_redraw(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb" and _obeys_escapes(stream)


def _obeys_escapes(stream: TextIO) -> bool:
    """A Windows console does so only when asked, and an old one refuses."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        console, mode = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno())), ctypes.c_ulong()
        kernel = ctypes.windll.kernel32
        return bool(
            kernel.GetConsoleMode(console, ctypes.byref(mode))
            and kernel.SetConsoleMode(console, mode.value | _VIRTUAL_TERMINAL)
        )
    return True


def describe(reading: Reading | Detection) -> str:
    """One line, for a log."""
    if isinstance(reading, Detection):
        sound = reading.sound
        span = f"{sound.start:10.2f} to {sound.end:.2f} s"
        return f"{span}  {printable(sound.event)}  {sound.confidence:.0%}"
    said = reading.prediction
    parts = [f"{said.start:7.1f} to {said.end:.1f} s", printable(said.label)]
    parts.append(f"({printable(said.reason)})" if said.reason else f"{said.confidence:.0%}")
    if said.heart_rate is not None:
        parts.append(f"{said.heart_rate:.0f} bpm")
    if said.breathing_rate is not None:
        parts.append(f"{said.breathing_rate:.0f} breaths/min")
    if reading.level is not None:
        parts.append(f"{reading.level:.0f} dBFS")
    return "  ".join(parts)


class Panel:
    """A title and a level meter, and with labels also the last reading and the latest sounds.

    It writes its own escape codes, since a layout library would take more time than the model.
    """

    def __init__(
        self,
        stream: TextIO,
        source: str,
        model: str = "",
        labels: Sequence[str] = (),
        sounds: Sequence[str] = (),
    ) -> None:
        self._stream, self._source, self._model, self._labels = stream, source, model, labels
        self._unicode = (stream.encoding or "").lower().startswith("utf")
        self._plain = bool(os.environ.get("NO_COLOR"))
        self._reading: Reading | None = None
        self._log = SoundLog(model, sounds)
        self._level, self._samples, self._clipped_until = FLOOR, 0, 0
        self._shown: list[str] = []
        self._due = 0.0

    def show(self, event: Block | Reading | Detection) -> None:
        self._log.note(event)
        if isinstance(event, Reading):
            self._reading, self._model = event, event.model
            self._labels = list(event.prediction.scores)
        elif isinstance(event, Block) and (count := len(event.samples)):
            self._level = max(level(event.samples), self._level - _FALL * count / SAMPLE_RATE)
            self._samples += count
            if event.clipped:
                self._clipped_until = self._samples + _CLIP_HOLD
        if not isinstance(event, Block) or time.monotonic() >= self._due:
            self.draw()

    def draw(self) -> None:
        width, height = shutil.get_terminal_size()
        self._replace(self._lines(width, height)[: max(1, height - 1)])
        self._due = time.monotonic() + _FRAME

    def erase(self) -> None:
        """Makes way for a line that is to stay."""
        self._replace([])

    def _replace(self, lines: list[str]) -> None:
        if lines != self._shown:
            up = f"\x1b[{len(self._shown)}A" if self._shown else ""
            body = "".join(f"{line}\x1b[K\n" for line in lines)
            # Wrapping is off meanwhile, so that a line is one row however narrow the terminal is.
            self._stream.write(f"\r{up}\x1b[?7l{body}\x1b[?7h\x1b[J")
            self._stream.flush()
            self._shown = lines

    def _lines(self, width: int, height: int) -> list[str]:
        labels = [printable(label) for label in self._labels]
        sounds = [printable(name) for name in self._log.names]
        left = min(max([10, *map(cell_len, labels + sounds)]), max(10, width // 3))
        length = max(5, min(40, width - left - 23))

        def row(name: str, text: str) -> str:
            return f"{set_cell_size(name, left)}  {text}"

        minutes, seconds = divmod(self._samples // SAMPLE_RATE, 60)
        title = printable(f"{self._model} on {self._source}" if self._model else self._source)
        clipping = self._samples < self._clipped_until
        meter = self._bar(1 - self._level / _METER_FLOOR, length, "red" if clipping else "green")
        flag = self._style(" clipping", "red") if clipping else ""
        lines = [
            f"{self._style(title, bold=True)}  {minutes}:{seconds:02}  Ctrl-C stops",
            row("level", f"{meter} {self._level:4.0f} dBFS{flag}"),
        ]
        if not labels:
            return lines
        said = self._reading.prediction if self._reading else None
        if said is None:
            lines += [row("signal", "waiting for the first window"), row("label", "-")]
        else:
            colour = "yellow" if said.reason else "green"
            share = "" if said.reason else f"  {said.confidence:.0%}"
            lines.append(row("signal", self._style(printable(said.reason or "good"), colour)))
            lines.append(row("label", self._style(printable(said.label), bold=True) + share))
            if said.heart_rate is not None:
                lines.append(row("heart rate", f"{said.heart_rate:.0f} bpm"))
            elif said._of_heart:
                lines.append(row("heart rate", "-"))
            if said.breathing_rate is not None:
                lines.append(row("breathing", f"{said.breathing_rate:.0f} breaths/min"))
            elif said._of_breaths:
                lines.append(row("breathing", "-"))
        scores = list(said.scores.values()) if said else [0.0] * len(labels)
        room = max(0, height - len(lines) - 2)
        lines.append("")
        for index in sorted(sorted(range(len(scores)), key=lambda i: -scores[i])[:room]):
            bar = self._bar(scores[index], length, _COLOURS[index % len(_COLOURS)])
            lines.append(row(labels[index], f"{bar} {scores[index]:4.0%}"))
        if sounds and height - len(lines) > 3:
            lines += ["", row("events", f"{f'the last {length * _CELL:g} s':{length}} in all")]
            for shown, name in zip(sounds, self._log.names, strict=True):
                lines.append(row(shown, f"{self._lane(name, length)} {self._log.counts[name]:4}"))
        return lines

    def _lane(self, name: str, length: int) -> str:
        """Cells stand for fixed times, so that a mark keeps its width as it moves."""
        first, marked = round(self._log.now / _CELL) - length, set[int]()
        for sound in self._log.latest:
            if sound.event == name:
                start, end = round(sound.start / _CELL), round(sound.end / _CELL)
                marked.update(range(max(start, first), min(max(end, start + 1), first + length)))
        names = list(dict.fromkeys([*self._labels, *self._log.names]))
        colour = _COLOURS[names.index(name) % len(_COLOURS)]
        return "".join(self._bar(first + cell in marked, 1, colour) for cell in range(length))

    def _bar(self, share: float, length: int, colour: str) -> str:
        full, empty = "█·" if self._unicode else "#."
        count = round(min(1, max(0, share)) * length)
        return self._style(full * count, colour) + empty * (length - count)

    def _style(self, text: str, colour: str | None = None, bold: bool | None = None) -> str:
        return text if self._plain or not text else click.style(text, fg=colour, bold=bold)
