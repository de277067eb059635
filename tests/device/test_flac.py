"""The firmware's FLAC, read by libFLAC."""

import numpy as np
import pytest
import soundfile

from stethokit.board.takes import decode, exact_count
from support import sound
from takes import store_take, with_hiss

RNG, COUNT = np.random.default_rng(0), 8192
SIGNALS = {
    "silence": np.zeros(COUNT),
    "lowest": np.full(COUNT, -32768),
    "full scale, alternating": np.tile([32767, -32768], COUNT // 2),
    "full scale, random": RNG.integers(-32768, 32768, COUNT),
    "clicks": np.where(RNG.random(COUNT) < 0.003, -32768, 32767),
    "a ramp that wraps": np.arange(COUNT) * 77 % 65536 - 32768,
    "a tone that jumps": np.sin(np.arange(COUNT) / 9) * np.repeat([32767, -32767] * 8, 512)[::-1],
    "past frame 127": with_hiss(sound("murmur", 140 * 512)),
}


@pytest.mark.parametrize("name", SIGNALS)
def test_no_sample_changes(tmp_path, name):
    samples = SIGNALS[name].astype(np.int16)
    path = store_take(tmp_path, samples)
    assert np.array_equal(decode(path.read_bytes()), samples)
    assert soundfile.info(path).samplerate == 8000
    assert path.stat().st_size < 18 / 8 * len(samples)


def test_it_is_about_as_small_as_libflacs(tmp_path):
    samples = with_hiss(sound("heart", 64 * 512))
    soundfile.write(tmp_path / "theirs.flac", samples, 8000)
    ours = store_take(tmp_path, samples)
    assert ours.stat().st_size < 1.06 * (tmp_path / "theirs.flac").stat().st_size


@pytest.mark.parametrize("spread", [200, 30000])
def test_sound_that_would_not_last_15_s_is_rounded_at_its_end_and_says_so(tmp_path, spread):
    samples = np.clip(RNG.normal(0, spread, 130_000), -32768, 32767).astype(np.int16)
    data = store_take(tmp_path, samples, room=140_000).read_bytes()
    take, exact = decode(data), exact_count(data)
    error = take - samples[: len(take)].astype(int)
    assert len(take) >= 15 * 8000
    assert exact == np.flatnonzero(error)[0] // 512 * 512 > 4 * 8000
    assert error[exact:].std() < spread / 10


@pytest.mark.parametrize(("room", "seconds"), [(140_000, 15.4), (60_000, 6.6)])
def test_nothing_is_rounded_if_15_s_fit_or_are_out_of_reach(tmp_path, room, seconds):
    samples = RNG.normal(0, 105, 130_000).astype(np.int16)
    data = store_take(tmp_path, samples, room).read_bytes()
    take = decode(data)
    assert (len(take) / 8000, exact_count(data)) == (pytest.approx(seconds, abs=0.2), None)
    assert np.array_equal(take, samples[: len(take)])
