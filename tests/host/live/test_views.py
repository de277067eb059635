import io
import os
import shlex
import signal
import subprocess
import sys
import tempfile

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import ImageColor, ImageGrab

from skips import skip_without
from stethokit.live import plot
from stethokit.live.events import Block, Reading
from stethokit.live.terminal import Panel
from stethokit.model.prediction import Prediction
from support import need_tool, sound, write


@pytest.fixture
def terminal(wait_for):
    """Runs stetho in a tmux of its own, and gives the screen with all that scrolled off it."""
    with tempfile.TemporaryDirectory() as folder:
        tmux = [need_tool("tmux"), "-u", "-f", os.devnull, "-S", f"{folder}/socket"]

        def screen():
            capture = [*tmux, "capture-pane", "-p", "-S", "-"]
            text = subprocess.run(capture, capture_output=True, encoding="utf-8").stdout
            return "status" in text and text

        def run(*arguments, width=80):
            command = shlex.join([sys.executable, "-m", "stethokit", *map(str, arguments)])
            size = ["-x", str(width), "-y", "24"]
            shell = ["sh", "-c", f"{command}; echo status $?; sleep 120"]
            subprocess.run([*tmux, "new-session", "-d", *size, *shell], check=True)
            return wait_for(screen).strip().splitlines()

        yield run
        subprocess.run([*tmux, "kill-server"])


@pytest.mark.parametrize("width", [80, 30])
def test_the_terminal_view_updates_in_place(terminal, model_file, tmp_path, width):
    file = write(tmp_path / "a.wav", np.concatenate([sound("crackle"), sound("wheeze")]))
    lines = terminal("listen", model_file, "--file", file, width=width)
    names = ["chest", "level", "signal", "label", "", "crackle", "normal", "wheeze", "status"]
    assert [line.partition(" ")[0] for line in lines] == names
    assert (lines[3].split()[1], lines[-1]) == ("wheeze", "status 0")


def test_a_board_has_the_same_view(terminal, fake_board):
    text = "\n".join(terminal("listen", "heart", "--port", fake_board().port, "--duration", 1))
    assert all(words in text for words in ("murmur  75%", "72 bpm", "dBFS", "status 0"))
    assert "-100 dBFS" not in text


def test_many_strange_labels_fit_a_plain_terminal(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.setenv("LINES", "10")
    scores = {f"class {i}": 0.0 for i in range(50)} | {"\x1b[2J": 1.0}
    stream = io.TextIOWrapper(io.BytesIO(), "ascii")
    Panel(stream, "a").show(Reading("m", Prediction("\x1b[2J", 1.0, scores, 0, 1), None))
    shown = stream.buffer.getvalue()
    assert (shown.count(b"\n"), shown.count(b"\\x1b[2J"), b"\x1b[2J" in shown) == (9, 2, False)


def has_colour(pixels, colour):
    return (np.asarray(pixels)[..., :3] == ImageColor.getrgb(colour)).all(axis=-1)


def test_the_plot_puts_a_tone_and_its_label_where_they_belong():
    canvas = FigureCanvasAgg(figure := Figure((11, 5.6)))
    view = plot.Plot(figure, "a", "m", ["x", "y"])
    tone = (9000 * np.sin(2 * np.pi * 500 * np.arange(16000) / 8000)).astype(np.int16)
    view.show(Block(0, tone))
    view.show(Reading("m", Prediction("y", 1.0, {"x": 0.0, "y": 1.0}, 0, 2), -10))
    view.show(Reading("m", Prediction("x", 1.0, {"x": 1.0, "y": 0.0}, 2, 4), -10))
    view.show(Block(40000, 0 * tone[:8000]))  # after three lost seconds
    view.draw()
    pixels, (_, spectrum, track, _) = np.asarray(canvas.buffer_rgba())[::-1], figure.axes

    def at(axes, x, y):
        column, row = axes.transData.transform((x, y)).astype(int)
        return pixels[row, column, :3].astype(int)

    assert at(spectrum, -5, 500).sum() > 500
    assert max(at(spectrum, -5, 1000).sum(), at(spectrum, -2, 500).sum()) < 30
    coloured = [has_colour(at(track, x, 0.2), plot._COLOURS[1]) for x in (-6.5, -5.5, -4.5, -3.5)]
    assert coloured == [False, True, True, False]
    assert has_colour(at(track, -3.5, 0.2), plot._COLOURS[0])


def test_the_window_opens_and_ctrl_c_closes_it(display, start, model_file, tmp_path, wait_for):
    file = write(tmp_path / "a.wav", np.tile(sound("wheeze"), 400))
    with start("listen", model_file, "--file", file, "--plot", env=display) as process:

        def shows_wheezes():
            assert process.poll() is None, process.stderr.read()
            screen = ImageGrab.grab(xdisplay=display["DISPLAY"])
            return has_colour(screen, plot._COLOURS[2]).sum() > 2000

        wait_for(shows_wheezes)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, "wheeze" in out, "Traceback" in err) == (0, True, False)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["agg", "tkagg"])
def test_without_a_display_the_plot_says_so(start, model_file, recording, backend):
    if backend == "tkagg" and sys.platform != "linux":
        skip_without("a system that can lack a display")
    env = {k: v for k, v in os.environ.items() if "DISPLAY" not in k} | {"MPLBACKEND": backend}
    with start("listen", model_file, "--file", recording, "--plot", env=env) as process:
        _, err = process.communicate()
    assert process.returncode == 1
    assert err.splitlines()[-1].startswith("error: --plot needs a display")
