"""Each variant of the dense, convolution and FFT kernels is exact, at any shape and size."""

import ast

import numpy as np
import pytest

from kernel_calls import PYTHON_CALLS, convolution, cortex, dense, spectrum
from pico_models import pico_with, put
from stethokit_codegen.stream.network import BIAS_LIMIT, MAX_INPUTS, FrameLayer
from support import micropython, need

CPUS = ["cortex-m0plus", "cortex-m4", "cortex-m33"]


@pytest.fixture(scope="module")
def calls():
    rng, calls = np.random.default_rng(0), []
    for outputs, inputs in (1, 1), (3, 16), (4, 3), (9, 6), (4, 4), (8, 12), (4, 80), (6, 167):
        weights, biases = rng.integers(-127, 128, (outputs, inputs)), rng.integers(-99, 99, outputs)
        layer = FrameLayer(weights, biases, rng.integers(6, 12, outputs))
        calls.append(dense(layer, rng.integers(-32767, 32768, inputs), -32767 * (inputs % 2)))
    signs = np.array([1, -1, 1, -1, -1])  # the largest sums, saturated and not
    weights = np.outer(127 * signs, np.ones(MAX_INPUTS, int))
    layer = FrameLayer(weights, -BIAS_LIMIT * signs, np.array([0, 0, 20, 20, 16]))
    calls.append(dense(layer, np.full(MAX_INPUTS, -32767), -32767))

    impulse = 8192 * (np.arange(32) == 1)  # whose products fall half-way between two integers
    calls.append(spectrum(impulse, np.full(32, 32768)))
    for size in 8, 16, 128:  # the largest total that the FFT takes
        frame = ((1 << 28) // size - 1) * rng.choice([-1, 1], size)
        calls.append(spectrum(frame, rng.integers(32000, 32769, size)))
    return calls


def c_only_calls():
    rng, top = np.random.default_rng(0), 32767
    calls = [convolution(rng.integers(-16383, 16384, (33, 3)), rng.integers(0, top + 1, (33, 3)))]
    # The largest sums, and those that fall on each limit and one beyond it.
    taps = [[16383] * 3, [-16383] * 3, *([sign * 4096] * 3 for sign in (1, 1, -1, -1))]
    frames = [[top] * 3, [top] * 3, *([0, top, more] for more in (0, 1, 0, 1))]
    calls.append(convolution(np.array(taps), np.array(frames)))
    frame, window = rng.integers(-(1 << 19), 1 << 19, 512), rng.integers(0, 32769, 512)
    return calls + [spectrum(frame, window, length) for length in (1, 2, 255, 511, 512)]


@pytest.mark.parametrize("flags", [["-O2"], ["-O0"], ["-DSK_PORTABLE"]], ids=str)
@pytest.mark.parametrize("cpu", CPUS)
def test_in_c(calls, cpu, flags):
    need(cpu)
    machine = cortex(cpu, *flags)
    calls = calls + c_only_calls()
    assert [call.on_cortex(machine)[1] for call in calls] == [call.answer for call in calls]


def assert_python_answers(calls, run):
    output = run(PYTHON_CALLS + "".join(call.in_python() for call in calls))
    answers = [ast.literal_eval(line)[1] for line in output.splitlines()]
    assert answers == [call.answer for call in calls]


def test_in_desktop_micropython(calls):
    imports = "from device.micropython.core import fft\n"
    imports += "from device.micropython.stream import network"
    assert_python_answers(calls, lambda script: micropython(imports + script))


@pytest.mark.parametrize("thumb", [True, False], ids=["thumb", "viper"])
def test_on_the_pico(calls, thumb):
    need("pico")
    link = pico_with(kernels=["core/fft", "stream/network"], thumb=thumb)

    def run(script):
        put(link, "script", script.encode())
        return link.execute("from models import fft, network\nexec(bytes(script))")

    assert_python_answers(calls, run)
