"""A whole take on the emulated Pico with both shipped models, from power-on and through its pins.

    python tests/benchmarks/take.py RECORDING [bell|diaphragm|wide]

The recording goes round, at half of full scale and with a microphone's hiss. Prints the take's
length, and checks each sample. Takes a few minutes.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from stethokit import load_audio, load_model
from stethokit.board.emulator import EmulatorLink, Pico
from stethokit.board.hardware import Hardware
from stethokit.board.pins import PICO_PINS
from stethokit.board.rig import I2sMicrophone
from stethokit.board.takes import StoredTakes
from stethokit.deploy.flash import install
from stethokit.deploy.simulation import messages
from support import micropython
from takes import with_hiss

# In samples that the microphone has given. It is silent until the take has begun, so that the
# firmware's offset filter starts from rest.
PRESS, RELEASE, SILENCE = 6400, 15_500, 21_500
CONDITION = """
from array import array
from device.micropython.firmware.conditioner import Conditioner
raw, block = memoryview(array("i", open({path!r}, "rb").read())), array("h", range(128))
conditioner = Conditioner(4, [])
with open({path!r}, "wb") as file:
    for at in range(0, len(raw) - 127, 128):
        conditioner.process(raw[at : at + 128], block, False)
        file.write(block)
"""


def conditioned(slots):
    """What the firmware makes of those 24-bit samples."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sound")
        path.write_bytes((slots << 8).tobytes())
        micropython(CONDITION.format(path=str(path)))
        return path.read_bytes()


def main(recording, headphones=None):
    slots = with_hiss(np.resize(load_audio(recording), 40 * 8000)).astype(np.int32) << 4
    slots[:SILENCE] = 0
    link, programs = EmulatorLink(Pico()), [load_model(name).program for name in ("lung", "heart")]
    pico, button = link.pico, link.pico.device.mcu.gpio[PICO_PINS.button]
    install(link, programs, Hardware(headphones=headphones), self_test=False)

    def microphone():
        """It works the button too, as it knows the time."""
        for count, slot in enumerate(slots.tolist()):
            if count in (PRESS, RELEASE):
                button.set_input_value(count == RELEASE)
            yield slot

    button.set_input_value(True)
    I2sMicrophone(pico, PICO_PINS, microphone())
    link.leave()
    is_saved = False
    for message in messages(pico, patience=40):
        print(message, flush=True)
        is_saved |= message.get("message", "").startswith("saved take")
        if is_saved and message["type"] == "result":
            break

    stored = StoredTakes(EmulatorLink(pico))
    take = stored.read("0001.flac")
    exact = stored.exact_counts["0001.flac"] or len(take)
    assert take[:exact].tobytes() in conditioned(slots)
    print(f"{len(take) / 8000:.1f} s, of which {exact / 8000:.1f} s are exact, emulated")


if __name__ == "__main__":
    main(*sys.argv[1:])
