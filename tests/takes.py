"""Sound as a board's microphone would give it, and takes as its firmware writes them."""

import numpy as np

from support import micropython

# An INMP441's noise is at -87 dBFS, and the firmware adds 24 dB. That is 16 steps RMS if full scale
# is a sine's, as its datasheet has it. This is the 3 dB more of the other reading, since the
# datasheet's figure is A-weighted.
HISS = 32768 * 10 ** ((-87 + 24) / 20)


def with_hiss(samples, peak=16384):
    """`check-board` recommends the gain that puts the peak at a quarter to half of full scale."""
    scaled = samples * (peak / np.abs(samples.astype(int)).max())
    noisy = scaled + np.random.default_rng(0).normal(0, HISS, len(samples))
    return np.clip(np.rint(noisy), -32768, 32767).astype(np.int16)


def store_take(folder, samples, room=1 << 20):
    """As the next take in that file system, by the firmware's code on desktop MicroPython."""
    (folder / "sound").write_bytes(samples.astype("<i2").tobytes())
    micropython(f"""
import os
from array import array
from device.micropython.firmware.storage import save
from device.micropython.firmware.take import Take
os.chdir({str(folder)!r})
sound, buffer = memoryview(array("h", open("sound", "rb").read())), array("h", range(999))
take = Take(buffer, {room})
take.borrow(0)
for at in range(0, len(sound) - 127, 128):
    take.push(sound[at : at + 128], True, at)
save(take.file(24))""")
    (folder / "sound").unlink()
    return max((folder / "stetho-takes").iterdir())
