"""time: nine time-domain features, each as Q16 log2."""

import micropython
from micropython import const

from ..core.fixed import ONE, log2, log_divide, log_root
from ..core.plan import SAMPLE_UNIT, emit
from ..core.words import WideSums

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints, Plan

_Q15 = const(15)
_Q15_ONE = const(32768)
_Q15_HALF = const(16384)
_Q15_MAX = const(32767)

_WANTS_LOG = const(1 << 7)
_WANTS_AFB = const(1 << 8)
_BURST_FRAME = const(256)  # 32 ms
_BURST_HOP = const(64)  # 8 ms
_BURST_BITS = const(22)  # fraction bits of a frame's energy
_BURST_SHARE = const(10)  # a burst reaches one in this many of the highest energy
_BURST_DROP = const(2 * _Q15 - _BURST_BITS)
_RUN = const(2048)  # samples in one call of viper
_ABOVE_ANY = const(0x3FFFFFFF)

# The constants: the Q15 square roots of a Hamming window, then the Q16 log2 of its sum.
_BURST_LOG_SUM = const(_BURST_FRAME)

# The sums of a run. One of squares is in two parts, 16 bits apart.
_SIZES = const(0)
_SQUARES = const(1)
_STEPS = const(3)
_STEP_SQUARES = const(4)
_SUMS = const(6)

_totals = WideSums(_SUMS)


@micropython.viper
def _sum_sizes(x: ptr16, at: int, end: int, parts: ptr32) -> object:
    sign = 0x8000
    previous = x[at - 1 if at else 0] ^ sign
    sizes = squares = squares_top = steps = step_squares = step_squares_top = 0
    while at < end:
        sample = x[at] ^ sign
        size = sample - sign if sample > sign else sign - sample
        step = sample - previous if sample > previous else previous - sample
        sizes += size
        steps += step
        size *= size
        step *= step
        squares += size  # these two may wrap: the top halves below restore them
        step_squares += step
        squares_top += size >> 16
        step_squares_top += int(uint(step) >> 16)
        previous = sample
        at += 1
    parts[_SIZES] = sizes
    parts[_SQUARES] = squares - (squares_top << 16)
    parts[_SQUARES + 1] = squares_top
    parts[_STEPS] = steps
    parts[_STEP_SQUARES] = step_squares - (step_squares_top << 16)
    parts[_STEP_SQUARES + 1] = step_squares_top


@micropython.viper
def _multiply(x: ptr16, at: int, end: int, mantissa: int) -> int:
    """Returns the bits dropped, times 2^15, plus the new mantissa without its leading one."""
    exponent = 0
    while at < end:
        size = x[at]
        if size:
            mantissa *= 65536 - size if size >> 15 else size
        if mantissa >> 23:
            mantissa >>= 8
            exponent += 8
        if mantissa >> 19:
            mantissa >>= 4
            exponent += 4
        if mantissa >> 17:
            mantissa >>= 2
            exponent += 2
        if mantissa >> 16:
            mantissa >>= 1
            exponent += 1
        at += 1
    return (exponent << _Q15) + (mantissa & _Q15_MAX)


def _log_product(x: "Ints", n: int) -> int:
    """Q16 log2 of the product of max(|x|, 1), kept as a 16-bit mantissa and an exponent."""
    mantissa, exponent = _Q15_ONE, 0
    for at in range(0, n, _RUN):
        packed = _multiply(x, at, min(at + _RUN, n), mantissa)
        mantissa = _Q15_ONE + (packed & _Q15_MAX)
        exponent += packed >> _Q15
    return exponent * ONE + log2(mantissa) - SAMPLE_UNIT


@micropython.viper
def _burst_energy(x: ptr16, at: int, root_window: ptr32) -> int:
    """One frame of the smoothed energy, in Q22 times the window's sum: less than 2^30."""
    sign = 0x8000
    energy = i = 0
    while i < _BURST_FRAME:
        tapered = (((x[at + i] ^ sign) - sign) * root_window[i] + _Q15_HALF) >> _Q15
        energy += (tapered * tapered + (1 << (_BURST_DROP - 1))) >> _BURST_DROP
        i += 1
    return energy


def _first_burst(x: "Ints", n: int, root_window: "Ints") -> int:
    """The first local maximum to reach a tenth of the highest energy, or else the highest."""
    frames = range(0, n - _BURST_FRAME + 1, _BURST_HOP)
    highest = 0
    for at in frames:
        highest = max(highest, _burst_energy(x, at, root_window))
    least = (highest + _BURST_SHARE - 1) // _BURST_SHARE
    before = middle = _ABOVE_ANY
    for at in frames:
        after = _burst_energy(x, at, root_window)
        if middle > before and middle >= after and middle >= least:
            return middle
        before, middle = middle, after
    return highest


def time_domain(x: "Ints", n: int, plan: "Plan", out: "list[int]") -> None:
    wanted = plan.rows[0][1]
    _totals.clear()
    for at in range(0, n, _RUN):
        _sum_sizes(x, at, min(at + _RUN, n), _totals.parts)
        _totals.carry(_SUMS)
    total = _totals.total
    sizes, squares = total(_SIZES), total(_SQUARES) + (total(_SQUARES + 1) << 16)
    steps, step_squares = total(_STEPS), total(_STEP_SQUARES) + (total(_STEP_SQUARES + 1) << 16)

    q15, log_n, log_gaps = SAMPLE_UNIT, log2(n), log2(n - 1)
    mav = log_divide(log2(sizes), q15 + log_n)
    ssi = log_divide(log2(squares), 2 * q15)
    var = log_divide(ssi, log_gaps)
    rms = log_root(log_divide(ssi, log_n))
    wl = log_divide(log2(steps), q15)
    aac = log_divide(wl, log_n)
    dasdv = log_root(log_divide(log2(step_squares), 2 * q15 + log_gaps))
    log = afb = 0
    if wanted & _WANTS_LOG:
        log = _log_product(x, n) // n - q15
    if wanted & _WANTS_AFB:
        burst = _first_burst(x, n, plan.constants)
        afb = log_divide(log2(burst), _BURST_BITS * ONE + plan.constants[_BURST_LOG_SUM])
    emit(out, (mav, ssi, var, rms, wl, aac, dasdv, log, afb), wanted)
