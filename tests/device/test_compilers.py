"""The tuned C gives the laptop's bits on each Cortex-M, however it is compiled."""

import re

import numpy as np
import pytest

from stethokit.audio.synthesis import edge_signals
from stethokit.base.errors import RuntimeFault
from stethokit.runtimes.cortex import Cortex, Machine, link
from stethokit_codegen.sources import DEVICE
from stream_models import random_model
from support import FAMILIES, assert_bit_equal, features_program, need, sound

# GCC 7, which Arduino's Cortex-M4 cores use, looks into a naked function as into any other, finds
# that it changes no register, and keeps its callers' values in them.
GCC_7 = ["-Dnaked=noclone", "-fno-ipa-modref"]
BUILDS = {
    "as GCC 7, -O2": [*GCC_7, "-O2"],
    "as GCC 7, -Os": [*GCC_7, "-Os"],
    "whole program, frame pointers": ["-O3", "-flto", "-fno-omit-frame-pointer"],
}


def extremes():
    """Full-scale squares at each filter's corner, then noise, then the last bit alone."""
    rng, t = np.random.default_rng(0), np.arange(600)
    squares = [np.where(t % period < period / 2, 32767, -32768) for period in (100, 32, 13, 4, 2)]
    noises = [rng.integers(-32768, 32768, 600), rng.integers(-1, 1, 600)]
    return {"extremes": np.concatenate([*squares, *noises]).astype(np.int16), "crackles": sound()}


@pytest.mark.parametrize("build", BUILDS)
@pytest.mark.parametrize("cpu", ["cortex-m0plus", "cortex-m4"])
def test_every_routine_in_assembly_is_right(cpu, build):
    need(cpu)
    for program in features_program("msld-a"), random_model("lung", channels=12, gain=4).program:
        assert_bit_equal(Cortex(program, cpu, *BUILDS[build]), program, extremes())


def test_no_function_is_naked():
    headers = list((DEVICE / "c").rglob("*.h"))
    assert headers
    assert [path.name for path in headers if re.search("naked", path.read_text("utf-8"))] == []


def test_before_gcc_6_a_cortex_m0_gets_no_assembly():
    need("cortex-m0plus")
    program, old = features_program("msld-a"), ["-U__GNUC__", "-D__GNUC__=4"]
    runner = Cortex(program, "cortex-m0plus", *old, "-D__asm__=not_allowed")
    assert_bit_equal(runner, program, {"crackles": sound()})


def test_the_pico_2s_core_is_bit_equal():
    need("cortex-m33")
    families = features_program(",".join(FAMILIES), window=4000)
    assert_bit_equal(Cortex(families, "cortex-m33"), families, edge_signals(families.window))
    stream = random_model("heart", channels=12, gain=4).program
    assert_bit_equal(Cortex(stream, "cortex-m33"), stream, extremes())


def test_the_emulated_cortex_m0_refuses_what_a_real_one_does():
    need("cortex-m0plus")
    unaligned = {"a.c": "int entry(char *bytes, int n) { return *(volatile int *)(bytes + n); }\n"}
    divides = {"a.c": "int entry(int a, int b) { return a / b; }\n"}
    for files, built_for in (unaligned, "cortex-m0plus"), (divides, "cortex-m4"):
        image = link(files, "entry", built_for)
        Machine(image, "cortex-m4").call(bytes(8), 1)
        with pytest.raises(RuntimeFault, match="faulted"):
            Machine(image, "cortex-m0plus").call(bytes(8), 1)
