"""Single calls of the kernels that have tuned variants, with their answers in NumPy."""

import base64
from dataclasses import dataclass

import numpy as np

from stethokit.runtimes.cortex import Machine, link
from stethokit_codegen.sources import c_kernels

C_CALLS = """#include "kernels.h"

int dense(int32_t *in, size_t inputs, int32_t *out) {
    const int32_t outputs = in[inputs], *biases = in + inputs + 2;
    const uint8_t *shifts = (const uint8_t *)(biases + outputs);
    const sk_frame_layer layer = {
        (int32_t)inputs, outputs, in[inputs + 1], (const int8_t *)shifts + outputs, biases, shifts};
    sk_frame_dense(in, out, &layer);
    return 0;
}

int spectrum(int32_t *in, size_t size, int32_t *out) {
    sk_fft_load(in, in + size, (size_t)in[2 * size + size / 2 + 1], out, size);
    sk_fft(out, size, in + 2 * size);
    sk_untangle(out, size, in + 2 * size, size / 2);
    return 0;
}

int convolution(int32_t *in, size_t channels, int32_t *out) {
    uint16_t *const oldest = (uint16_t *)(in + channels), *const older = oldest + channels;
    sk_frame_convolve(in, (int32_t)channels, (int16_t *)(older + channels), oldest, older, out);
    for (size_t c = 0; c < channels; c++) out[channels + c] = oldest[c];
    return 0;
}

int call(int32_t *in, size_t count, int32_t *out) {
    return (in[0] == 2 ? convolution : in[0] ? spectrum : dense)(in + 1, count, out);
}
"""

# It needs the modules `fft` and `network`. `call` prints the microseconds and the answer.
PYTHON_CALLS = """
import binascii, time
from array import array

def call(text, count, results):
    data = memoryview(binascii.a2b_base64(text))
    x, out = memoryview(array("i", bytes(data[: len(data) & -4]))), array("i", bytes(4 * results))
    if x[0]:
        frame, window, cosines = x[1:], x[1 + count :], x[1 + 2 * count :]
        start = time.ticks_us()
        fft.fft_load(frame, window, count, out, count)
        fft.fft(out, count, cosines)
        fft.untangle(out, count, cosines, count // 2)
    else:
        at, values = 4 * (3 + count + results), x[1:]
        tables = data[at + results :], x[3 + count :], data[at:]
        layer = network.FrameLayer(count, results, x[2 + count], *tables)
        start = time.ticks_us()
        network.frame_dense(values, out, layer)
    print((time.ticks_diff(time.ticks_us(), start), list(out)))
"""


@dataclass
class Call:
    data: bytes
    count: int
    answer: list[int]

    def on_cortex(self, machine):
        """The instructions, if they are counted, and the answer."""
        cost = machine.call(self.data, self.count)[1]
        answer = np.frombuffer(machine.output(4 * len(self.answer)), "<i4")
        return cost.get("instructions"), answer.tolist()

    def in_python(self):
        return f"call({base64.b64encode(self.data)}, {self.count}, {len(self.answer)})\n"


def cortex(cpu, *flags, counting=False):
    files = {"kernels.h": c_kernels(["core/fft", "stream/network"]), "calls.c": C_CALLS}
    return Machine(link(files, "call", cpu, *flags), cpu, counting)


def _words(*parts):
    return np.hstack(parts).astype("<i4").tobytes()


def dense(layer, x, low):
    data = _words(0, x, layer.outputs, low, layer.biases)
    data += layer.shifts.astype(np.uint8).tobytes() + layer.weights.astype(np.int8).tobytes()
    return Call(data, len(x), layer.run(np.array([x]), low)[0].tolist())


def convolution(taps, frames):
    """For C only. Both are [channels, 3], with the oldest first."""
    data = _words(2, frames[:, 2]) + np.hstack([*frames.T[:2], *taps]).astype("<i2").tobytes()
    out = np.clip(((taps * frames).sum(axis=1) + 2048) >> 12, -32767, 32767)
    return Call(data, len(taps), [*out.tolist(), *frames[:, 2].tolist()])


def spectrum(frame, window, length=None):
    """Every butterfly and every bin by the one rule, with no short cut. For C only, zeros stand
    for the values from `length` on."""
    size, half, length = len(frame), len(frame) // 2, length or len(frame)
    cosines = np.rint(32768 * np.cos(2 * np.pi * np.arange(half + 1) / size)).astype(np.int64)

    def rotated(z, k):
        c, s = cosines[k], cosines[np.abs(half // 2 - k)]
        return np.array([z[0] * c + z[1] * s + 16384, z[1] * c - z[0] * s + 16384]) >> 15

    def transform(z):
        if (n := z.shape[1]) == 1:
            return z
        a, b = transform(z[:, ::2]), rotated(transform(z[:, 1::2]), np.arange(0, half, size // n))
        return np.hstack([a + b, a - b])

    a = transform(((frame * window * (np.arange(size) < length) + 16384) >> 15).reshape(half, 2).T)
    b = a[:, -np.arange(half)]
    even = np.array([a[0] + b[0], a[1] - b[1]])
    bins = even + rotated([a[1] + b[1], b[0] - a[0]], np.arange(half))
    return Call(_words(1, frame, window, cosines, length), size, np.abs(bins).T.ravel().tolist())
