"""Whatever happens during `flash`, the board is left working and nothing of the user's is lost."""

import functools
import itertools
import shutil
from dataclasses import replace

import pytest

import stethokit
from stethokit import StethoError
from stethokit.board import installation, link
from support import desktop_board, micropython

WRITES = ("receive_file", "os.mkdir", "os.rename", "remove(", "drop(")


@pytest.fixture
def board(tmp_path):
    with desktop_board(tmp_path / "board") as port:
        yield port, tmp_path / "board"


def installed(root):
    """The labels and the gain in use, after a self-test and an import of the firmware."""
    code = """
import sys
sys.modules["machine"] = type("Machine", (), dict.fromkeys(["I2C", "I2S", "Pin", "SoftI2C"]))
import chest, stetho
stetho.part("selftest_chest").run()
stetho.part("app")
print(chest.LABELS[0], stetho.part("settings").GAIN, "app().run()" in open("main.py").read())"""
    return micropython(code, root).strip()


class Unplugged:
    """A port that passes on that many more bytes, and is then gone."""

    def __init__(self, port, allowance):
        self._port, self._allowance = port, allowance

    def write(self, data):
        self._port.write(data[: max(self._allowance, 0)])
        self._allowance -= len(data)
        if self._allowance < 0:
            raise OSError("unplugged")

    def __getattr__(self, name):
        return getattr(self._port, name)


@pytest.mark.slow
def test_a_cable_pulled_at_any_step_leaves_the_old_or_the_new(board, model, tmp_path, monkeypatch):
    port, root = board
    compile_files = installation.compile_files
    once = functools.cache(lambda items, abi: compile_files(dict(items), abi))
    monkeypatch.setattr(
        installation, "compile_files", lambda files, abi: once(tuple(files.items()), abi)
    )
    stethokit.flash(model, port=port, gain=6)
    old, new = shutil.copytree(root, tmp_path / "old"), replace(model, labels=("new", "b", "c"))
    execute, states = link.Link.execute, []

    for step in itertools.count():
        writes = itertools.count()

        def cut(self, code, data=b"", seconds=0, step=step, writes=writes):
            if any(word in code for word in WRITES) and "def " not in code and next(writes) == step:
                # In the middle of a file, or before any other step.
                allowance = len(code) + 4 + len(data) // 2 if data else 0
                self._port.port = Unplugged(self._port.port, allowance)
            return execute(self, code, data, seconds)

        monkeypatch.setattr(link.Link, "execute", cut)
        for path in root.iterdir():
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        shutil.copytree(old, root, dirs_exist_ok=True)
        with desktop_board(root) as powered:
            try:
                stethokit.flash(new, port=powered, gain=12)
                break
            except StethoError as error:
                states.append((str(error).startswith("lost the board"), installed(root)))
        if step == 10:
            remains = shutil.copytree(root, tmp_path / "remains")
    assert [state for state, _ in itertools.groupby(states)] == [
        (True, "crackle 1 True"),
        (True, "new 2 True"),
    ]
    assert len(states) > 30

    monkeypatch.setattr(link.Link, "execute", execute)
    with desktop_board(remains) as powered:
        stethokit.flash(new, port=powered, gain=12)
    assert installed(remains) == "new 2 True"


def test_the_users_main_py_is_moved_only_when_asked(stetho, board, model_file):
    port, root = board
    mine = {"main.py": "print('mine')", "main-before-stetho.py": "older", "notes.txt": "notes"}
    for name, text in mine.items():
        (root / name).write_text(text)
    assert stetho("flash", model_file, "--port", port).failed_with("its own main.py")
    assert {path.name for path in root.iterdir()} == set(mine)
    assert stetho("flash", model_file, "--port", port, "--no-firmware").status == 0
    assert (root / "main.py").read_text() == mine["main.py"]
    assert (
        "main-before-stetho1.py"
        in stetho("flash", model_file, "--port", port, "--replace-main").out
    )
    mine["main-before-stetho1.py"] = mine.pop("main.py")
    assert {name: (root / name).read_text() for name in mine} == mine
    assert stetho("flash", model_file, "--port", port).status == 0


def test_a_new_installation_takes_the_old_models_away(board, model):
    port, root = board
    stethokit.flash(model, replace(model, name="second"), port=port)
    stethokit.flash(model, port=port)
    assert not list(root.rglob("*second*"))


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        (["--pin", "mic_ws=20"], "mic_ws must be the GPIO after mic_sck"),
        (["--pin", "button=18"], "both on GPIO 18"),
        (["--pin", "led=40"], "no such free GPIO"),
        (["--pin", "speaker=3"], "unknown pin 'speaker'"),
        (["--pin", "led"], "NAME=GPIO"),
        (["--gain", "20"], "steps of 6"),
    ],
)
def test_wiring_that_cannot_work_is_refused(stetho, board, model_file, options, problem):
    port, root = board
    assert stetho("flash", model_file, "--port", port, *options).failed_with(problem, 2)
    assert not list(root.iterdir())


def test_a_profile_and_the_users_own_pins_reach_the_board(stetho, board, model_file):
    port, root = board
    options = ["--board", "esp32-s3", "--pin", "mic_sd=10", "--microphone", "sph0645"]
    assert stetho("flash", model_file, "--port", port, *options).status == 0
    code = "import stetho; s = stetho.part('settings')\n"
    code += "print(s.PINS['mic_sck'], s.PINS['mic_sd'], len(s.DECIMATOR))"
    assert micropython(code, root).split() == ["4", "10", "31"]
