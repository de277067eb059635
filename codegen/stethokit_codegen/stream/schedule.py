"""A network as calls of the device's kernels, which pass values in as few buffers as they can."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..layers.base import NARROW
from .layers import Add, Affine, Causal, Convolution, Depthwise, FrameLayer, Gru, NetworkLayer
from .network import Block, Network, Step

MAX_SCRATCH = 8192  # words, which C keeps on the stack

# The device module of each kernel and of each struct.
_MODULES = {
    **dict.fromkeys(("dense", "residual", "layer", "block"), "network"),
    **dict.fromkeys(("convolve_full", "convolve_depthwise"), "convolution"),
    **dict.fromkeys(("ring", "convolution", "depthwise"), "convolution"),
    **dict.fromkeys(("add", "scale", "affine"), "elementwise"),
    **dict.fromkeys(("recur", "gru"), "gru"),
}


class Struct(NamedTuple):
    """An sk_frame_KIND. Its fields are numbers, tables and structs, in the C's order."""

    kind: str
    fields: dict[str, Any]


class Call(NamedTuple):
    """A call of sk_frame_KERNEL."""

    kernel: str
    number: int  # of the first layer that it computes
    arguments: tuple[str | int | Struct, ...]  # a text names a variable


class Schedule:
    """`calls` compute a frame. They keep values in "work0", "work1" and so on, of `sizes` words."""

    def __init__(self, network: Network) -> None:
        self.calls: list[Call] = []
        self.sizes: list[int] = []
        self._network = network
        self._places = {0: "features"}  # of the values that are still needed
        self._taken: set[str] = set()  # by those, and by the call in hand
        done = offset = 0
        while done < len(network.steps):
            # A block is computed in place, so it cannot be the one that fills the outputs.
            block = network.block_after(done) if done + 3 < len(network.steps) else None
            step = network.steps[done]
            self.calls.append(
                self._fused(done + 1, block, offset) if block else self._one(done + 1, step, offset)
            )
            offset += step.layer.history_size
            done += 3 if block else 1
            self._release(done)

    def _one(self, number: int, step: Step, offset: int) -> Call:
        layer, low = step.layer, step.low
        given = [self._places[source] for source in step.sources]
        is_last = number == len(self._network.steps)
        out = self._places[number] = "outputs" if is_last else self._take(layer.outputs)

        def call(kernel: str, *arguments: str | int | Struct) -> Call:
            return Call(kernel, number, (*given, out, *arguments))

        match layer:
            case Convolution():
                fields = {"ring": _ring(layer, offset), "layer": _rows(layer, low)}
                work = self._take(layer.length * layer.inputs)
                return call("convolve_full", Struct("convolution", fields), *_CLOCKED, work)
            case Depthwise():
                struct = _with_tables("depthwise", layer, ring=_ring(layer, offset), low=low)
                return call("convolve_depthwise", struct, *_CLOCKED)
            case Gru():
                struct = Struct("gru", {"offset": offset, "layer": _rows(layer, -NARROW)})
                return call("recur", struct, "history", self._take(layer.inputs))
            case FrameLayer():
                return call("dense", _rows(layer, low))
            case Affine():
                return call("scale", _with_tables("affine", layer, channels=layer.inputs, low=low))
        assert isinstance(layer, Add)
        return call("add", layer.channels, low)

    def _fused(self, number: int, block: Block, offset: int) -> Call:
        convolution, mix = block
        values = self._places[number + 2] = self._places[number - 1]
        fields = {"dilation": convolution.dilation, "offset": offset, **convolution.tables()}
        struct = Struct("block", fields | {"mix": _rows(mix, 0)})
        work = self._take(mix.inputs), self._take(mix.outputs)
        return Call("residual", number, (values, struct, *_CLOCKED, *work))

    def _take(self, size: int) -> str:
        """The free buffer that is nearest that size, or a new one."""
        free = [at for at in range(len(self.sizes)) if f"work{at}" not in self._taken]
        at = min(free, key=lambda at: abs(self.sizes[at] - size), default=len(self.sizes))
        if at == len(self.sizes):
            self.sizes.append(0)
        self.sizes[at] = max(self.sizes[at], size)
        self._taken.add(f"work{at}")
        return f"work{at}"

    def _release(self, done: int) -> None:
        """Frees every buffer that no layer after the first `done` reads."""
        readers = self._network.readers
        self._taken = {
            place for value, place in self._places.items() if max(readers.get(value, [0])) > done
        }


_CLOCKED = ("history", "frame")


def _with_tables(kind: str, layer: NetworkLayer, **fields: Any) -> Struct:
    return Struct(kind, fields | layer.tables())


def _rows(layer: FrameLayer, low: int) -> Struct:
    outputs, inputs = layer.weights.shape
    return _with_tables("layer", layer, inputs=inputs, outputs=outputs, low=low)


def _ring(layer: Causal, offset: int) -> Struct:
    fields = {"channels": layer.inputs, "length": layer.length, "dilation": layer.dilation}
    return Struct("ring", fields | {"frames": layer.ring, "offset": offset})


def scratch_sizes(networks: Iterable[Network]) -> list[int]:
    """The words in each buffer, for networks that take turns with them."""
    needs = [Schedule(network).sizes for network in networks]
    count = max(map(len, needs))
    return [max(sizes[at] for sizes in needs if at < len(sizes)) for at in range(count)]


def kernel_names(networks: Iterable[Network]) -> dict[str, list[str]]:
    """Each module in device/*/stream that they need, with what MicroPython imports from it."""
    names: dict[str, set[str]] = {}
    for call in (call for network in networks for call in Schedule(network).calls):
        names.setdefault(_MODULES[call.kernel], set()).add(f"frame_{call.kernel}")
        for kind in _kinds(call.arguments):
            names.setdefault(_MODULES[kind], set()).add(f"Frame{kind.title()}")
    return {module: sorted(names[module]) for module in sorted(names)}


def _kinds(values: Iterable[object]) -> Iterator[str]:
    for value in values:
        if isinstance(value, Struct):
            yield value.kind
            yield from _kinds(value.fields.values())
