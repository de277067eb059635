"""network.frame_residual in Thumb."""

# mypy: ignore-errors
import micropython
from micropython import const

from ..core.words import words
from ..tuned.thumb_dense import dense

_VALUE_BITS = const(15)
_TAP_BITS = const(12)

# The scratch, in words. Thumb functions take only four arguments, so the rest go here.
_OLDEST = const(0)  # addresses in the history
_OLDER = const(1)
_CHANNELS = const(2)

_SXTH_R6_R6 = const(0xB236)  # an instruction that MicroPython's assembler lacks

_scratch = words(_CHANNELS + 1)


@micropython.asm_thumb
def _convolve(r0, r1, r2, r3):
    # (values, taps, out, scratch). r12 is the end of the values.
    ldr(r4, [r3, 4 * _CHANNELS])
    lsl(r4, r4, 2)
    add(r4, r4, r0)
    mov(r12, r4)
    ldr(r4, [r3, 4 * _OLDER])
    ldr(r3, [r3, 4 * _OLDEST])
    mov(r5, 1)
    lsl(r5, r5, _VALUE_BITS)
    sub(r5, 1)
    mov(lr, r5)

    label(CHANNEL)
    ldrh(r5, [r3, 0])
    ldrh(r6, [r1, 0])
    data(2, _SXTH_R6_R6)
    mul(r5, r6)
    ldrh(r7, [r4, 0])
    ldrh(r6, [r1, 2])
    data(2, _SXTH_R6_R6)
    mul(r7, r6)
    add(r5, r5, r7)
    ldr(r7, [r0, 0])
    strh(r7, [r3, 0])
    ldrh(r6, [r1, 4])
    data(2, _SXTH_R6_R6)
    mul(r7, r6)
    add(r5, r5, r7)
    asr(r5, r5, _TAP_BITS - 1)  # the last bit rounds it
    add(r5, 1)
    asr(r5, r5, 1)
    mov(r6, lr)
    cmp(r5, r6)
    bgt(SATURATE)
    neg(r6, r6)
    cmp(r5, r6)
    bge(STORE)
    label(SATURATE)
    mov(r5, r6)
    label(STORE)
    str(r5, [r2, 0])
    add(r0, 4)
    add(r1, 6)
    add(r2, 4)
    add(r3, 2)
    add(r4, 2)
    mov(r6, r12)
    cmp(r0, r6)
    bne(CHANNEL)
    mov(r0, 0)


@micropython.asm_thumb
def _add(r0, r1, r2):
    # (values, mixed, channels)
    mov(r5, 1)
    lsl(r5, r5, _VALUE_BITS)
    sub(r5, 1)
    label(CHANNEL)
    ldr(r3, [r0, 0])
    ldr(r4, [r1, 0])
    add(r3, r3, r4)
    cmp(r3, r5)
    ble(STORE)
    mov(r3, r5)
    label(STORE)
    str(r3, [r0, 0])
    add(r0, 4)
    add(r1, 4)
    sub(r2, 1)
    bne(CHANNEL)
    mov(r0, 0)


@micropython.viper
def frame_residual(values, block, history: ptr16, frame: int, convolved, mixed):
    mix = block.mix
    channels = int(mix.inputs)
    dilation = int(block.dilation)
    slot = frame & (2 * dilation - 1)
    ring = int(history) + 2 * int(block.offset)
    scratch = ptr32(_scratch)
    scratch[_OLDEST] = ring + 2 * slot * channels
    scratch[_OLDER] = ring + 2 * (slot ^ dilation) * channels
    scratch[_CHANNELS] = channels
    _convolve(values, block.taps, convolved, _scratch)
    dense(convolved, mixed, mix.fields)
    _add(values, mixed, channels)
