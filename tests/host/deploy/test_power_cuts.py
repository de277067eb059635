"""`flash` on a board with FAT, with the power cut at every step."""

import shutil
from dataclasses import replace

import pytest

import stethokit
from stethokit.board.installation import Installation
from stethokit.board.link import connect
from support import ROOT, desktop_board, micropython

pytestmark = pytest.mark.slow

# Runs main.py as power-on would, as far as the firmware's own code.
POWER_ON = """
import stetho, chest
class App:
    def run(self): print(chest.FINGERPRINT, stetho.part("settings").GAIN)
stetho.app = App
exec(open("main.py").read())
"""


def names(root):
    return sorted(path.name for path in (*root.iterdir(), *(root / "stetho").iterdir()))


def flash_with_cuts(root, model, **options):
    """Gives a copy of the board for each step."""
    cuts = root.parent / "cuts"
    cuts.mkdir()
    with desktop_board(root) as port:
        stethokit.flash(model, port=port, **options)
    return sorted(cuts.rename(root.parent / f"cuts-of-{root.name}").iterdir())


@pytest.fixture
def root(tmp_path):
    (tmp_path / "board").mkdir()
    shutil.copy(ROOT / "tests" / "device" / "fake_fat.py", tmp_path / "board" / "os.py")
    return tmp_path / "board"


def test_every_cut_leaves_the_old_installation_or_the_new(root, model, tmp_path):
    newer = replace(model, labels=("a", "b", "c"))
    with desktop_board(root) as port:
        stethokit.flash(model, port=port, gain=6)
    cuts = flash_with_cuts(root, newer, gain=12)
    started = [micropython(POWER_ON, cut).split() for cut in cuts]
    old, new = [model.program.fingerprint, "1"], [newer.program.fingerprint, "2"]
    switch = started.index(new)
    assert started == [old] * switch + [new] * (len(cuts) - switch)
    assert not (cuts[switch] / "stetho" / "__init__.py").exists()  # FAT's moment without it

    for cut, (fingerprint, _) in [*zip(cuts, started, strict=True)][switch - 3 : switch + 3]:
        with desktop_board(cut) as port, connect(port) as link:
            assert Installation(link).models == {"chest": fingerprint}

    # Flashing again from that very moment is as safe, and leaves nothing behind.
    again = cuts[switch].rename(tmp_path / "again")
    started = [micropython(POWER_ON, cut).split() for cut in flash_with_cuts(again, model, gain=6)]
    assert started == [new] * started.index(old) + [old] * started.count(old)
    assert names(again) == ["__init__.py", "a", "chest.py", "main.py", "os.py", "stetho"]


def test_no_cut_of_a_first_flash_loses_the_users_program(root, model):
    (root / "main.py").write_text("mine")
    cuts = flash_with_cuts(root, model, replace_main=True)
    for cut in cuts:
        assert "mine" in [path.read_text() for path in cut.glob("main*.py")]
    (without,) = [cut for cut in cuts if not (cut / "main.py").exists()]
    with desktop_board(without) as port:
        stethokit.flash(model, port=port)
    assert micropython(POWER_ON, without).split() == [model.program.fingerprint, "4"]
    assert names(without) == ["b" if name == "a" else name for name in names(root)]
