"""The whole firmware on the emulated Pico, from the microphone's pins on.

    python tests/benchmarks/firmware.py lung [bell|diaphragm|wide]

With `lung,heart`, both are flashed and the first is measured.

Prints the share of time in which the processor is busy for one window: from one result to the next,
or for a stream model, whose work is even, from the first sample to a result after 2 s at most. With
a filter, also the listening output's delay, and its longest silence.
"""

import itertools
import sys

import numpy as np

from stethokit import load_model
from stethokit.audio.synthesis import chest_sound
from stethokit.board.emulator import EmulatorLink, Pico
from stethokit.board.hardware import Hardware
from stethokit.board.pins import PICO_PINS
from stethokit.board.rig import I2sMicrophone
from stethokit.deploy.flash import install
from stethokit.deploy.simulation import messages

# The firmware's pause becomes a loop whose turns are counted.
# Each turn is timed first with nothing else running. Whatever interrupts one counts as busy.
SET_UP = """
import sys, time, stetho

@micropython.asm_thumb
def spin(r0):
    label(again)
    sub(r0, 1)
    bne(again)

class Idle:
    turns, sleep = 0, time.sleep

    def sleep_ms(self, ms):
        for _ in range(ms):
            spin(41000)
            self.turns += 1

def clock():
    times = time.ticks_us(), idle.turns * turn
    app.console.say("clock", {"us": times[0], "idle_us": times[1]})

def first_block(block, alive):
    del scope.hear
    clock()
    scope.hear(block, alive)

def conclude(*result):
    own_conclude(*result)
    clock()

idle, began = Idle(), time.ticks_us()
idle.sleep_ms(50)
turn = time.ticks_diff(time.ticks_us(), began) // 50
app = stetho.app()
scope = app.stethoscope
sys.modules[type(app).__module__].time = idle
stetho.part("microphone").WARM_UP = 512  # this microphone is awake at once
own_conclude, scope.conclude = scope.conclude, conclude
if hasattr(scope.model, "Stream"):
    scope.hear, scope.model.WINDOW = first_block, min(scope.model.WINDOW, 16000)
if app._settings.LISTENING:
    stetho.part("headphones")
"""


class Dac:
    """Keeps the left slots that the board sends, and when each ended."""

    def __init__(self, pico):
        gpio = pico.device.mcu.gpio
        self._pico, self._select, self._data = pico, gpio[PICO_PINS.out_ws], gpio[PICO_PINS.out_sd]
        self._word, self._right = 0, False
        self.samples, self.times = [], []
        gpio[PICO_PINS.out_sck].add_listener(self._on_clock)

    def _on_clock(self, state, before):
        if state == 1:
            self._word = (self._word << 1 | self._data.output_value) & 0xFFFFFFFF
            if (right := self._select.output_value) and not self._right:
                self.samples.append((self._word ^ 1 << 31) - (1 << 31) >> 16)
                self.times.append(self._pico.nanoseconds / 1e9)
            self._right = right


def main(names, headphones=None):
    models, link, spoken = list(map(load_model, names.split(","))), EmulatorLink(Pico()), []
    model = models[0]
    pico, kind = link.pico, "heart" if model.program.gives_heart_rate else "crackle"
    sound = chest_sound(kind, 80000, np.random.default_rng(0)) // 4

    def slots():
        for sample in itertools.cycle(sound.tolist()):
            spoken.append(pico.nanoseconds / 1e9)
            yield sample << 4

    install(
        link, [each.program for each in models], Hardware(headphones=headphones), self_test=False
    )
    link.reset()
    with link.mirrored("stetho/a"):
        link.execute(SET_UP)
    I2sMicrophone(pico, PICO_PINS, slots())
    dac = Dac(pico) if headphones else None
    pico.write(b"print(); app.run()\x04")
    marks = []
    for message in messages(pico, patience=20):
        print(message, flush=True)
        if message["type"] == "clock":
            marks.append((message["us"], message["idle_us"]))
        if len(marks) == 2:
            break
    elapsed, idle = np.diff(marks, axis=0)[0]
    print(f"{names}: busy for {1 - idle / elapsed:.1%} of the time, emulated")
    if dac:
        listening_figures(dac, sound, spoken)


def listening_figures(dac, sound, spoken):
    out, times = np.array(dac.samples[::2], float), np.array(dac.times[::2])
    first = np.flatnonzero(out)[0]
    gaps = np.diff(np.flatnonzero(out))
    for title, at in (("at the start", first + 800), ("while it classifies", len(out) - 1600)):
        part, played = out[at : at + 1500], sound[: len(spoken)].astype(float)
        energy = np.correlate(played**2, np.ones(len(part))) * (part @ part)
        likeness = np.correlate(played, part) / np.sqrt(energy)  # or a loud breath would win
        delay = (times[at] - spoken[likeness.argmax()]) * 1e3
        print(f"delay {title}: {delay:.0f} ms, emulated (correlation {likeness.max():.2f})")
    print(f"longest silence after the start: {(gaps.max() - 1) / 8:.2f} ms")


if __name__ == "__main__":
    main(*sys.argv[1:])
