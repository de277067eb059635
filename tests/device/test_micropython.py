"""Properties of the MicroPython sources beyond their results."""

import ast
import math
import re

import pytest

from stethokit_codegen.sources import DEVICE
from support import micropython

SOURCES = sorted((DEVICE / "micropython").rglob("*.py"))


def run(code):
    return micropython(code).split()


def test_sample_loops_run_under_the_heap_lock():
    assert run("""
import micropython
from array import array
from device.micropython.core import lag_sums, level_difference, normalise, signal, words
from device.micropython.core import block_sums, envelope, fft, fir, frames
from device.micropython.features import gld, msld_b, mstepld, time_domain
from device.micropython.firmware import conditioner, listening
from device.micropython.monitor import quality
ones, z = array("i", [1] * 300), words.words(300)
microphone, ear = conditioner.Conditioner(4, ones[:31]), listening.Listening(ones)
x = array("h", [32767, -32768, 5] * 3000)
work, narrow, wide = words.words(300), lag_sums.LagSums(), lag_sums.LagSums(wide=True)
micropython.heap_lock()
level_difference.sum_level_differences(narrow, x, len(x), 1, 1, work)
msld_b._fill(x, 0, work, 256, 1)
wide.add(work, 256)
signal.load_unsigned(x, 0, work, 259)
mstepld._take_steps(work, 259, 2)
normalise._survey(x, 0, 2048, work)
normalise._amplify(x, 0, 2048, 32768, 16000, 0)
time_domain._sum_sizes(x, 0, 2048, work)
time_domain._multiply(x, 0, 2048, 32768)
time_domain._burst_energy(x, 0, work)
block_sums.block_sums(x, 0, 5, work, 256)
gld._count(ones, ones, 256, 8, 1, z)
fir.fir(work, 0, 2, ones, 10, z, 0, 100)
frames.decimate(x, len(x), -1, ones, z, 0, 100)
fft.fft_load(work, ones, 64, z, 64)
fft.fft(z, 64, ones)
fft.untangle(z, 64, ones, 20)
fft.log_bands(z, 0, 20, 1, work)
envelope.lag_product(x, 256, 3)
quality._changes(x, 160, 416, 0, 4, work)
microphone.process(z, x, False)
ear.process(x)
micropython.heap_unlock()
print(narrow._count)
""") == ["8999"]


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_no_float_constants_and_no_imports_of_the_host(path):
    nodes = list(ast.walk(ast.parse(path.read_text())))
    assert not [
        n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, float)
    ]
    imported = [n.module or "" for n in nodes if isinstance(n, ast.ImportFrom)]
    imported += [alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names]
    assert not [name for name in imported if name.startswith("stethokit")]


def test_log2_is_within_its_stated_error():
    values = [
        1,
        2,
        3,
        1000,
        65535,
        2**30 - 1,
        2**30,
        2**32 + 12345,
        2**63 + 2**60,
        *range(4097, 8192, 7),
    ]
    got = run(f"from device.micropython.core.fixed import log2\nfor v in {values}: print(log2(v))")
    assert max(abs(int(g) / 65536 - math.log2(v)) for g, v in zip(got, values, strict=True)) < 1e-4


def test_the_c_has_no_heap_floats_or_io():
    headers = list((DEVICE / "c").rglob("*.h"))
    assert headers
    for path in headers:
        code = re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.DOTALL)
        assert not re.search(r"\b(float|double|malloc|calloc|stdio|math\.h)\b", code), path
