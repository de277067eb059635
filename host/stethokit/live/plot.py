"""The view in a window: waveform with events, spectrogram, label track, and the last scores."""

import time
import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from stethokit_codegen.program import SAMPLE_RATE

from ..base.console import printable
from ..base.errors import StethoError
from ..model.prediction import Prediction
from .events import Block, Detection, Reading, level
from .interrupts import uninterrupted
from .sound_log import SoundLog

SECONDS = 12

_FFT, _HOP = 256, 128
_COLUMNS = SECONDS * SAMPLE_RATE // _HOP
_TOP_HERTZ = 2000  # chest sounds lie below
_RANGE = 60  # dB, from the loudest point down to black
_FRAME = 0.06  # seconds
_MOST_BARS = 8
_WAVE_LIMIT, _LANES = 1.3, 0.3  # the waveform reaches 1, and the events' lanes lie below it

_BACKGROUND, _PANEL, _INK, _FAINT = "#12161d", "#1a202a", "#e8ecf1", "#8793a3"
_COLOURS = ("#4cc9a0", "#56b4e9", "#f0a848", "#e58fc0", "#e8dc5a", "#a99bf5", "#f07a62", "#9ed36a")
_STYLE = {
    "figure.facecolor": _BACKGROUND,
    "axes.facecolor": _PANEL,
    "axes.edgecolor": _PANEL,
    "axes.labelcolor": _FAINT,
    "text.color": _INK,
    "text.parse_math": False,
    "xtick.color": _FAINT,
    "ytick.color": _FAINT,
    "font.size": 10,
    "toolbar": "none",
}


class Plot:
    """The axes stand still, so a frame redraws only what moves on them."""

    def __init__(
        self,
        figure: Any,
        source: str,
        model: str,
        labels: Sequence[str],
        sounds: Sequence[str] = (),
    ) -> None:
        self._figure, self._source, self._model, self._labels = figure, source, model, labels
        self._samples = np.zeros(_COLUMNS * _HOP + _FFT, np.int16)
        self._end = 0  # the index of the sample after those
        self._readings: deque[Prediction] = deque(maxlen=200)
        self._log = SoundLog(model, sounds)
        self._background: Any = None
        self._due, self._changed, self.is_open = 0.0, True, True
        self._lay_out()
        figure.canvas.mpl_connect("draw_event", self._keep_background)
        figure.canvas.mpl_connect("close_event", lambda _: setattr(self, "is_open", False))

    def show(self, event: Block | Reading | Detection) -> None:
        self._log.note(event)
        if isinstance(event, Reading):
            self._readings.append(event.prediction)
            self._model, self._labels = event.model, list(event.prediction.scores)
            self._changed = True
        elif isinstance(event, Detection):
            self._changed = True
        elif len(event.samples):
            if event.start < self._end:  # the board has started afresh
                self._readings.clear()
            size = len(self._samples)
            gap = np.zeros(min(max(0, event.start - self._end), size), np.int16)
            self._samples = np.concatenate([self._samples, gap, event.samples])[-size:]
            self._end, self._changed = event.end, True
        if self.is_open and (began := time.monotonic()) >= self._due:
            with uninterrupted():  # a toolkit's callback would swallow it
                if self._changed:
                    self.draw()
                self._figure.canvas.flush_events()
            # Half the time at most goes on drawing, or a slow display would fall behind the sound.
            self._due = began + max(_FRAME, 2 * (time.monotonic() - began))

    def draw(self) -> None:
        canvas = self._figure.canvas
        if self._background is None:
            canvas.draw()
        canvas.restore_region(self._background)
        for artist in chain(self._events(), self._sound(), self._track(), self._scores()):
            self._figure.draw_artist(artist)
        canvas.blit(self._figure.bbox)
        self._changed = False

    def _keep_background(self, _: Any) -> None:
        self._background = self._figure.canvas.copy_from_bbox(self._figure.bbox)
        self._changed = True

    def _lay_out(self) -> None:
        figure, moving = self._figure, {"animated": True}
        margins = {"left": 0.065, "right": 0.98, "top": 0.9, "bottom": 0.09}
        grid = figure.add_gridspec(
            3,
            2,
            width_ratios=(4, 1),
            height_ratios=(3, 5, 0.9),
            hspace=0.08,
            wspace=0.05,
            **margins,
        )
        wave, spectrum, track = (figure.add_subplot(grid[row, 0]) for row in range(3))
        for axes in (wave, spectrum, track):
            axes.set_xlim(-SECONDS, 0)
            axes.tick_params(length=0, labelbottom=axes is track)
        wave.set(ylim=(-_WAVE_LIMIT, _WAVE_LIMIT), yticks=[], ylabel="waveform")
        spectrum.set(ylim=(0, _TOP_HERTZ), yticks=range(0, _TOP_HERTZ + 1, 500), ylabel="Hz")
        track.set(ylim=(0, 1), yticks=[], xlabel="seconds", ylabel="label")
        (self._wave,) = wave.fill([0], [0], color=_INK, linewidth=0.4, **moving)
        self._marks = wave.broken_barh([], (0, 1), linewidth=0, **moving)
        self._key = wave.text(0, 1.04, "", transform=wave.transAxes, ha="right", **moving)
        extent = (-SECONDS, 0, 0, _TOP_HERTZ)
        self._spectrum = spectrum.imshow(
            [[0]], "magma", vmin=-_RANGE, vmax=0, extent=extent, origin="lower", aspect="auto",
            interpolation="bilinear", interpolation_stage="data", **moving,
        )  # fmt: skip
        (self._span,) = track.barh(0, 1, 1, align="edge", ec=_BACKGROUND, lw=2, **moving)
        self._name = track.text(0, 0.47, "", ha="center", va="center", color=_BACKGROUND, **moving)
        self._name.set(clip_on=True, weight="bold")
        side = figure.add_subplot(grid[:, 1], xlim=(0, 1), ylim=(13, 0))
        side.set_axis_off()
        self._verdict = side.text(0, 0.7, "", size=19, weight="bold", **moving)
        self._detail = side.text(0, 1.1, "", color=_FAINT, va="top", linespacing=1.6, **moving)
        (self._bar,) = side.barh(0, 1, 0.25, align="edge", lw=0, **moving)
        self._caption = side.text(0, 0, "", **moving)
        self._title = figure.text(margins["left"], 0.935, "", size=13, **moving)

    def _events(self) -> Iterator[Any]:
        """Each kind shades the waveform, has a lane of its own under it, and a key above it."""
        log, right = self._log, 1.0
        for lane, name in reversed(list(enumerate(log.names[:_MOST_BARS]))):
            spans = [(s.start - log.now, s.end - log.now) for s in log.latest if s.event == name]
            height = _LANES / min(len(log.names), _MOST_BARS)
            top, colour = -_WAVE_LIMIT + _LANES - lane * height, self._colour(name)
            for low, high, alpha in ((-_WAVE_LIMIT, _WAVE_LIMIT, 0.25), (top - height, top, 1)):
                boxes = [
                    [(a, low), (b, low), (b, high), (a, high)] for a, b in spans if b > -SECONDS
                ]
                self._marks.set(verts=boxes, facecolor=colour, alpha=alpha)
                yield self._marks
            self._key.set(x=right, text=f"■ {printable(name)[:18]}", color=colour)
            yield self._key
            right -= self._key.get_window_extent().width / self._key.axes.bbox.width + 0.02

    def _sound(self) -> Iterator[Any]:
        ahead = self._end % _HOP  # whole columns only, or the picture would shimmer as it moves
        shown = self._samples[_HOP - ahead : len(self._samples) - ahead].astype(np.float32)
        shown -= shown.mean()
        columns = shown[-_COLUMNS * _HOP :].reshape(_COLUMNS, _HOP) / max(np.abs(shown).max(), 32)
        times = np.linspace(-SECONDS, 0, _COLUMNS)
        outline = np.r_[times, times[::-1]], np.r_[columns.max(axis=1), columns.min(axis=1)[::-1]]
        self._wave.set_xy(np.column_stack(outline))
        frames = sliding_window_view(shown, _FFT)[::_HOP] * np.hanning(_FFT)
        size = np.abs(np.fft.rfft(frames))[:, : _FFT * _TOP_HERTZ // SAMPLE_RATE + 1]
        self._spectrum.set_data(20 * np.log10(size.T / max(size.max(), 2000) + 1e-9))
        self._title.set_text(printable(f"{self._model} on {self._source}"))
        yield from (self._wave, self._spectrum, self._title)

    def _track(self) -> Iterator[Any]:
        """The same two artists are moved from window to window, and drawn at each."""
        now = max([self._end / SAMPLE_RATE, *(said.end for said in self._readings)])
        for said in self._readings:
            if said.end - now > -SECONDS:
                length = said.end - said.start
                self._span.set(x=said.start - now, width=length, facecolor=self._colour(said.label))
                yield self._span
                if letters := int(length * 6.5) if length >= 0.5 else 0:
                    name = printable(said.reason or said.label)[:letters]
                    self._name.set(x=said.end - now - length / 2, text=name)
                    yield self._name

    def _scores(self) -> Iterator[Any]:
        said = self._readings[-1] if self._readings else None
        details = [f"level: {level(self._samples[-SAMPLE_RATE // 2 :]):.0f} dBFS"]
        if said:
            details.append(f"signal: {printable(said.reason or 'good')}")
            if said.heart_rate is not None:
                details.append(f"heart rate: {said.heart_rate:.0f} bpm")
            if said.breathing_rate is not None:
                details.append(f"breathing: {said.breathing_rate:.0f} breaths/min")
        verdict = said.label if said else "listening"
        self._verdict.set(text=printable(verdict), color=self._colour(verdict))
        self._detail.set_text("\n".join(details))
        yield from (self._verdict, self._detail)
        scores = said.scores if said else dict.fromkeys(self._labels, 0.0)
        best = sorted(scores, key=lambda label: -scores[label])[:_MOST_BARS]
        for row, label in enumerate(label for label in scores if label in best):
            top = 4.2 + 1.15 * row
            self._caption.set(y=top - 0.15, text=f"{printable(label)[:18]}  {scores[label]:.0%}")
            yield self._caption
            for width, colour in ((1, _PANEL), (scores[label], self._colour(label))):
                self._bar.set(y=top, width=width, facecolor=colour)
                yield self._bar

    def _colour(self, label: str) -> str:
        order = sorted(self._labels, key=lambda name: name != "normal")  # which is green
        order += [name for name in self._log.names if name not in order]
        return _COLOURS[order.index(label) % len(_COLOURS)] if label in order else _FAINT


@contextmanager
def open_plot(
    source: str, model: str, labels: Sequence[str], sounds: Sequence[str]
) -> Iterator[Plot]:
    from matplotlib import pyplot

    no_window = StethoError(
        "--plot needs a display, and Tk or Qt to draw on it (on Debian, install python3-tk)"
    )
    settings: Any = _STYLE
    with pyplot.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        try:
            figure = pyplot.figure("stetho listen", figsize=(11, 5.6), dpi=100)
        except ImportError:
            raise no_window from None
        try:
            if not (
                figure.canvas.required_interactive_framework
                and hasattr(figure.canvas, "restore_region")
            ):
                raise no_window
            plot = Plot(figure, source, model, labels, sounds)
            pyplot.show(block=False)
            yield plot
        finally:
            pyplot.close(figure)
