"""Pools frames into the features of a verdict, in memory that does not grow. Each window of sound
is judged fit or poor by itself, and only the fit ones are pooled."""

from micropython import const

from ..core.fixed import ONE, log2_30
from ..core.words import carve, clear, words
from ..stream.logits import bounded, softplus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints
    from ..stream.rules import Rules

# The first five are those of monitor/quality.py. Bit i - 1 of a mask stands for reason i.
FIT = const(0)
_IS_SILENT = const(1)
_IS_HUM = const(2)
_IS_CLIPPED = const(3)
_IS_NOISE = const(4)
NOT_A_CHEST = const(5)
NO_HEARTBEAT = const(6)
_STREAM_REASONS = const(7)

# What is summed over a window's frames to judge it.
FRAMES = const(0)
SILENT = const(1)  # frames
CLIPPED = const(2)  # sixteenths of a frame's samples, less one for each frame
FOREIGN = const(3)  # the chest check's three logits
_HISS = const(4)
_HUM = const(5)
BEATING = const(6)  # how far S1 or S2 is likely, less what it must be on average
COVERED = const(7)  # Q8: whether a heartbeat covers the frame, less the share that it must
_SIGNS = const(8)

_EXCESS_FLOOR = const(8)  # Q16: under the mean of a head's excess
_SHORT_CLIP = const(20000)  # samples: a verdict's length tells one breath from a recording,
_LONG_CLIP = const(80000)  # and no more than that
_COVER_LIMIT = const(1 << 29)

# A pool is its frames, then each head's logits (Q8) and excess (Q16, the sum of softplus). So
# that none becomes an integer on the heap, each is two words: its low bits, and the rest.
_LOW_BITS = const(20)
_HALF_BITS = const(10)


def judge(signs: "Ints", checks: int) -> int:
    """Silence is always refused; the rest, where `checks` asks."""
    foreign = signs[FOREIGN] > 0
    faults = (
        (foreign and signs[_HUM] > 0) << (_IS_HUM - 1)
        | (signs[CLIPPED] > 0) << (_IS_CLIPPED - 1)
        | (foreign and signs[_HISS] > 0) << (_IS_NOISE - 1)
        | foreign << (NOT_A_CHEST - 1)
        | (signs[BEATING] < 0) << (NO_HEARTBEAT - 1)
    )
    if 2 * signs[SILENT] > signs[FRAMES]:
        return _IS_SILENT
    for reason in range(_IS_HUM, _STREAM_REASONS):
        if (faults & checks) >> (reason - 1) & 1:
            return reason
    return FIT


def pool_add(pool: "Ints", frames: int, sums: "Ints", fade: int) -> None:
    for at in range(0, len(pool), 2):
        low, high = pool[at], pool[at + 1]
        low = ((high & fade) << _LOW_BITS | low) >> fade
        low += sums[at // 2 - 1] if at else frames
        pool[at], pool[at + 1] = low & ((1 << _LOW_BITS) - 1), (high >> fade) + (low >> _LOW_BITS)


def _mean(pool: "Ints", at: int, frames: int, bits: int) -> int:
    """With that many more fraction bits. By long division, so that it needs no heap."""
    low, high = pool[at], pool[at + 1]
    mean: int = high // frames
    rest = (high % frames) << _HALF_BITS | low >> _HALF_BITS
    mean = (mean << _HALF_BITS) + rest // frames
    rest = (rest % frames) << _HALF_BITS | low & ((1 << _HALF_BITS) - 1)
    mean = (mean << _HALF_BITS) + rest // frames
    return (mean << bits) + int((rest % frames << bits) // frames)


def pool_features(pool: "Ints", frame_samples: int, out: "Ints") -> None:
    """Q16: for each head its mean logit and the log2 of its mean excess, then the log2 of the
    length over _SHORT_CLIP. The pool must hold a frame."""
    frames, heads = (pool[1] << _LOW_BITS) + pool[0], len(pool) // 4
    for h in range(heads):
        out[2 * h] = _mean(pool, 4 * h + 2, frames, 8)
        out[2 * h + 1] = log2_30(_mean(pool, 4 * h + 4, frames, 0) + _EXCESS_FLOOR) - 16 * ONE
    samples = max(_SHORT_CLIP, min(frames * frame_samples, _LONG_CLIP))
    out[2 * heads] = log2_30(samples) - log2_30(_SHORT_CLIP)


class Pooling:
    """The caller adds to `signs`. In `recent`, each window counts half as much as the next."""

    def __init__(self, heads: int) -> None:
        self._heads, pool = heads, 2 + 4 * heads
        sizes = _SIGNS, _SIGNS, 2 * heads, _STREAM_REASONS, pool, pool
        self._words = words(sum(sizes))
        # The signs of this window and of the one before; this window's part of a pool, from 1,000
        # frames at most; and frames by the reason of their window.
        self.signs, self._earlier, self._sums, self._frames, self.whole, self.recent = carve(
            self._words, *sizes
        )
        self.start()

    def start(self) -> None:
        clear(self._words, len(self._words))
        self.latest_reason = FIT  # of the window before
        self._run = 0  # samples in the latest fit windows
        self._steady = False  # whether they were ever enough
        self._cover = self._recent_cover = 0  # COVERED, pooled as in `whole` and `recent`

    def copy_from(self, other: "Pooling") -> None:
        for i in range(len(self._words)):
            self._words[i] = other._words[i]
        self.latest_reason, self._run, self._steady = other.latest_reason, other._run, other._steady
        self._cover, self._recent_cover = other._cover, other._recent_cover

    def add(self, logits: "Ints") -> None:
        for h in range(self._heads):
            logit = bounded(logits[h])
            self._sums[2 * h] += logit
            self._sums[2 * h + 1] += softplus(logit)

    def close(self, rules: "Rules", checks: int, frame_samples: int) -> None:
        """Ends a window. One of under half the length of the last is judged together with it."""
        signs, earlier = self.signs, self._earlier
        frames = signs[FRAMES]
        if not frames:
            return
        together = 2 * frames < earlier[FRAMES]
        for i in range(_SIGNS):
            earlier[i] = signs[i] + (earlier[i] if together else 0)
        self.latest_reason = judge(earlier, checks)
        self._frames[self.latest_reason] += frames
        if self.latest_reason in (FIT, NO_HEARTBEAT):
            self._cover = max(-_COVER_LIMIT, min(self._cover + signs[COVERED], _COVER_LIMIT))
        if self.latest_reason == FIT:
            self._recent_cover = (self._recent_cover >> 1) + signs[COVERED]
            pool_add(self.whole, frames, self._sums, 0)
            pool_add(self.recent, frames, self._sums, 1)
            if self._run < rules.steady_run:
                self._run += frames * frame_samples
            if self._run >= rules.steady_run:
                self._steady = True
        else:
            clear(self.recent, len(self.recent))
            self._recent_cover = self._run = 0
        clear(signs, _SIGNS)
        clear(self._sums, len(self._sums))

    def _commonest_reason(self) -> int:
        """Of all the sound: the commonest reason, if more than half of it has one."""
        fit, *poor = self._frames
        return 1 + poor.index(max(poor)) if sum(poor) > fit and not self._steady else FIT

    def reason(self, recent: bool, checks: int) -> int:
        """Why all the sound is poor, or the latest; or FIT."""
        reason = self.latest_reason if recent else self._commonest_reason()
        uncovered = (self._recent_cover if recent else self._cover) < 0
        if reason == FIT and uncovered and checks >> (NO_HEARTBEAT - 1) & 1:
            return NO_HEARTBEAT
        return reason
