"""How long a take lasts in a Pico's heap, and that it comes back exactly."""

import json

import numpy as np

from stethokit import load_model
from stethokit.board.emulator import EmulatorLink, Pico
from stethokit.board.hardware import Hardware
from stethokit.board.takes import StoredTakes
from stethokit.deploy.flash import install
from stethokit.deploy.simulation import messages
from support import need, sound
from takes import with_hiss

UNUSED_FLASH = 8 << 20  # a Pico has 2 MB, and its emulator 16
# The firmware as it is, with the sound entering after the microphone's driver, as the pins are slow
# to emulate. tests/benchmarks/take.py goes through them.
MAIN = f"""
import stetho, uctypes
app, at = stetho.app(), {0x10000000 + UNUSED_FLASH}
block, scope = app._microphone._block, app.stethoscope

def hear():
    global at
    uctypes.bytearray_at(uctypes.addressof(block), 256)[:] = uctypes.bytearray_at(at, 256)
    scope.hear(block)
    at += 256

def step():
    if scope.has_models and not scope.position:
        app._panel.held = True
    hear()
    return type(scope).step(scope) or True

scope.step = step
app.run()
"""


def fullest_pico(*names):
    """The fullest heaps that the manual shows: two models, and the listening output."""
    link, programs = EmulatorLink(Pico()), [load_model(name).program for name in names]
    install(link, programs, Hardware(headphones="bell"), self_test=False)
    link.pico.processor.pios = []  # I2S takes its memory, but its clock stands still
    return link


def test_the_shipped_window_models_start_and_promise_fifteen_seconds():
    need("pico")
    link = fullest_pico("lung-v1", "heart-v1")
    link.reset()
    assert (
        len(json.loads(link.execute("import stetho; n = stetho.app().rehearse()"))["models"]) == 2
    )
    assert link.evaluate("n") >= 15 * 8000


def test_fifteen_seconds_come_back_exactly_and_so_do_the_models():
    need("pico")
    link = fullest_pico("lung", "heart")
    played = with_hiss(np.concatenate([sound("murmur", 80_000), sound("wheeze", 170_000) // 4]))
    link.pico.device.mcu.flash[UNUSED_FLASH : UNUSED_FLASH + played.nbytes] = played.tobytes()
    link.write_file("main.py", MAIN.encode())
    link.leave()
    said = []
    for message in messages(link.pico, patience=20):
        if message["type"] != "event":
            said.append(message.get("message", message["type"])[:12])
        if message["type"] == "result" or len(said) > 5:
            break
    assert said == ["hello", "hello", "saved take 1", "hello", "result"]

    take = StoredTakes(EmulatorLink(link.pico)).read("0001.flac")
    assert len(take) >= 15 * 8000
    assert np.array_equal(take, played[: len(take)])
