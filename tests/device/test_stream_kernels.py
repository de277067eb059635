"""Stream models in MicroPython give the laptop's bits, on 64-bit and 32-bit builds."""

import ast
import itertools
from collections import Counter
from dataclasses import astuple, replace

import numpy as np
import pytest

from pico_models import pico_with, put
from stethokit import load_model
from stethokit.model.vectors import load_vectors
from stethokit.runtimes.native_stream import NativeStream
from stethokit_codegen.export import micropython_package
from stethokit_codegen.sources import DEVICE
from stethokit_codegen.stream import QUEUE
from stream_models import random_model, strict_rules
from support import VECTORS, micropython, need, sound

CHUNKS = (1, 255, 0, 700, 13, 160, 3001, 2)

# Prints all that a stream shows after each chunk, and at the end.
PLAY = """
from array import array
import io, micropython

def verdict(read):
    try:
        result = read()
    except ValueError:
        return None
    reason = model.REASONS.index(result.reason)
    return tuple(result.features), tuple(result.scores), result.index, reason, result._beat

def show(stream):
    events = []
    while event := stream.next_event():
        events.append((event.start, event.end, event.index, event._score))
    print((stream._probe(), events, verdict(stream.read), verdict(stream.recent)))

def play(stream, file, counts, waived):
    stream.start()
    if waived:
        stream._waive()
    for count in counts:
        stream.push(array("h", file.read(2 * count)))
        show(stream)
    stream.finish()
    show(stream)
"""


def program_of(kind, window=None, strict=False, **options):
    model = random_model(kind, **options)
    program = (strict_rules(model) if strict else model).program
    return replace(program, name="model", checks=(), window=window or program.window)


def cut(count, sizes=CHUNKS):
    counts = []
    for size in itertools.cycle(sizes):
        if not (left := count - sum(counts)):
            return counts
        counts.append(min(size, left))


def on_host(program, samples, counts, waived):
    def verdict(o):
        return None if o.status else (o.features, o.scores, o.label, o.reason, o.heart_rate)

    def shown(events):
        listed = [(e.start, e.end, e.kind, e.confidence) for e in events]
        return stream.probe(), listed, verdict(stream.read()), verdict(stream.recent())

    stream, parts = NativeStream(program, waived), np.split(samples, np.cumsum(counts)[:-1])
    return [*(shown(stream.push(part)) for part in parts), shown(stream.finish())]


def parsed(output):
    return [ast.literal_eval(line) for line in output.splitlines()]


def square(period, count):
    return np.where(np.arange(count) % period < period / 2, 32767, -32768).astype(np.int16)


def extremes(count):
    """Full-scale steps and squares at each filter's corner, then noise, then the last bit alone."""
    rng = np.random.default_rng(0)
    parts = [square(period, count) for period in (2 * count, 100, 32, 13, 4, 2)]
    parts += [rng.integers(-32768, 32768, count), rng.integers(-1, 1, count)]
    return np.concatenate(parts).astype(np.int16)


def signals():
    chest = [sound(kind, 9000) for kind in ("crackle", "murmur", "wheeze")]
    return {
        "chest": np.concatenate([chest[0], chest[1] // 64, chest[2], np.tile(chest[1], 6)]),
        "extremes": extremes(2500),
        "silences": np.concatenate([np.full(5000, -32768), chest[0], np.zeros(30000), chest[1]]),
    }


def export(program, folder):
    for path, text in micropython_package(program).items():
        (folder / path).parent.mkdir(exist_ok=True)
        (folder / path).write_text(text)


@pytest.mark.parametrize("kind", ["lung", "heart"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"gain": 8.0, "window": 2500, "seed": 1},
        {"gated": False, "channels": 7, "seed": 2},
        {"strict": True, "channels": 7, "window": 9000},
    ],
    ids=["plain", "saturated", "ungated", "strict"],
)
def test_the_desktop_build_gives_the_laptops_bits(kind, options, tmp_path):
    program, expected = program_of(kind, **options), []
    script = PLAY + "import model\nstream = model.Stream()\n"
    export(program, tmp_path)
    for name, samples in signals().items():
        samples.astype("<i2").tofile(tmp_path / name)
        for waived, counts in (True, cut(len(samples))), (False, cut(len(samples), [7999])):
            script += f"play(stream, open({name!r}, 'rb'), {counts}, {waived})\n"
            expected += on_host(program, samples.astype(np.int16), counts, waived)
    assert parsed(micropython(script, tmp_path)) == expected
    assert any(events for _, events, _, _ in expected)
    assert any(read and not read[3] for _, _, read, _ in expected)


def test_streams_are_independent_and_take_what_classify_does(tmp_path):
    export(program_of("heart", gated=False), tmp_path)
    sound("murmur", 12000).tofile(tmp_path / "sound")
    script = """
from array import array
import model
x = array("h", open("sound", "rb").read())
kept, a, b, other = bytes(x), model.Stream(), model.Stream(), model.Stream()
b.push(x[:3000])
b.finish()  # so the next push starts anew
for at in range(0, len(x), 500):
    a.push(memoryview(x)[at : at + 500])
    other.push(x[:777])
    b.push(list(x[at : at + 500]))
assert a._probe() == b._probe() != other._probe() and a.in_beat == b.in_beat
a.finish()
whole, event = model.classify(x), a.next_event()
assert (whole.scores, whole._beat, bytes(x)) == (a.read().scores, a.read()._beat, kept)
assert event.name == model.EVENTS[event.index] and event.start < event.end
assert 0 < event.confidence <= 1 and not a.in_beat
a.start()
assert a.next_event() is None
for call, given in (a.push, kept), (a.push, array("i", x)), (model.classify, x[:511]):
    try:
        call(given)
    except (TypeError, ValueError) as error:
        print(error)
"""
    wrong = 'samples must be 16-bit: an array("h")'
    few = "511 samples are too few: the least is 512"
    assert micropython(script, tmp_path).splitlines() == [wrong, wrong, few]


def test_no_two_modules_of_a_flat_package_share_a_name():
    names = Counter(path.name for path in (DEVICE / "micropython").glob("*/*.py"))
    assert [name for name, count in names.items() if count > 1] == ["__init__.py"]


# Long windows of the surest logits, whose sums pass 32 bits and must stay off the heap.
LONG_RUN = """
from models import pooling
pooled, sums = pooling.Pooling(2), array("i", [4096000, 1048576000, -4096000, 0])
micropython.heap_lock()
for _ in range(4):
    pooling.pool_add(pooled.whole, 1000, sums, 0)
micropython.heap_unlock()
features = array("i", [0] * 5)
pooling.pool_features(pooled.whole, 160, features)
print(list(features)[:4])
"""
UNDER_THE_HEAP_LOCK = """
samples = array("h", sound[:800])
stream.push(samples)
stream._tracker.frames = 1 << 29  # after four months
micropython.heap_lock()
stream.push(samples)
stream.push(samples)
micropython.heap_unlock()
"""


@pytest.mark.parametrize("thumb", [True, False], ids=["thumb", "viper"])
def test_the_pico_gives_the_laptops_bits_and_allocates_nothing(thumb):
    need("pico")
    programs = [
        replace(program_of(kind, window=700, strict=True, channels=7, gain=gain), name=kind)
        for kind, gain in (("lung", 8.0), ("heart", 1.0))
    ]
    samples = np.concatenate([extremes(256), sound("murmur", 1100)])
    counts, link = cut(len(samples), (1, 1700, 1447)), pico_with(programs, thumb=thumb)
    put(link, "sound", samples.tobytes())
    link.execute(PLAY)
    for program in programs:
        link.execute(f"model = {program.name}; stream = model.Stream()")
        output = link.execute(f"play(stream, io.BytesIO(sound), {counts}, True)")
        assert parsed(output) == on_host(program, samples, counts, True)
        link.execute(UNDER_THE_HEAP_LOCK)
    assert parsed(link.execute(LONG_RUN)) == [[16 << 16, 4 << 16, -16 << 16, -13 << 16]]


def test_the_pico_follows_every_rule_and_counts_breaths_without_allocating():
    need("pico")
    program = replace(load_model(VECTORS / "rules-v3.json").program, name="model")
    (vector,) = load_vectors(VECTORS / "rules-vectors-v3.json", program)
    samples, link = vector.samples[:72000], pico_with([program])
    link.execute(PLAY + "stream = model.Stream()")
    link.execute("sound = array('h', range(8000)); stream.push(sound); stream.start()")
    for part in np.split(samples, 9):
        put(link, "part", part.tobytes())
        link.execute("sound[:] = array('h', part); del part")
        link.execute("micropython.heap_lock(); stream.push(sound); micropython.heap_unlock()")
    host = NativeStream(program)
    events = [astuple(event) for event in host.push(samples)][-QUEUE:]
    ((probe, found, *_),) = parsed(link.execute("show(stream)"))
    assert (probe, found) == (host.probe(), events)
    rates = link.evaluate("stream.read()._breathing, stream.recent()._breathing")
    assert rates == (host.read().breathing_rate, host.recent().breathing_rate)
    assert rates[0] == pytest.approx(270, abs=10)
