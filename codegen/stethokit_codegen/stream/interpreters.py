"""Prints a frame network with m2cgen's C and Python interpreters, as calls of our kernels."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ..layers.base import NARROW
from ..literals import c_table, python_table
from ..m2c import CInterpreter, PythonInterpreter, ast
from .network import Block, FrameLayer, Network


class FrameLayerExpr(ast.VectorExpr):
    """A dense layer of `source`, or of the frame's features if there is none."""

    def __init__(self, source: Any, name: str, layer: FrameLayer, low: int) -> None:
        self.source, self.name, self.layer, self.low = source, name, layer, low
        self.output_size = layer.outputs


class BlockExpr(ast.VectorExpr):
    """A residual block of `source`, in place. `offset` is where its part of the history starts."""

    def __init__(self, source: Any, name: str, block: Block, offset: int) -> None:
        self.source, self.name, self.block, self.offset = source, name, block, offset
        self.output_size = source.output_size


class _CallsFrameKernels(ABC):
    """m2cgen finds each `interpret_...` by its name."""

    _cg: Any
    _do_interpret: Any

    def print(self, name: str, network: Network) -> str:
        """The tables, and a function of that name from one frame's features to its outputs."""
        expr, offset = FrameLayerExpr(None, f"{name}_first", network.first, 0), 0
        for number, block in enumerate(network.blocks, 1):
            expr = BlockExpr(expr, f"{name}_block{number}", block, offset)
            offset += block.history * network.channels
        expr = FrameLayerExpr(expr, f"{name}_last", network.last, -NARROW)
        self._definitions: list[str] = []
        function = self._print_function(name, expr, network.channels)
        return "\n\n".join([*self._definitions, function.rstrip()])

    def interpret_frame_layer_expr(self, expr: FrameLayerExpr, **_: Any) -> str:
        source = self._do_interpret(expr.source) if expr.source else "features"
        into = "outputs" if expr.source else "values"
        layer = self._define(expr.name, "layer", self._layer(expr.name, expr.layer, expr.low))
        self._call("frame_dense", source, into, layer)
        return into

    def interpret_block_expr(self, expr: BlockExpr, **_: Any) -> str:
        values, convolution = str(self._do_interpret(expr.source)), expr.block.convolution
        fields = [
            convolution.dilation,
            expr.offset,
            self._table(f"{expr.name}_taps", convolution.taps.astype(np.int16)),
            self._nested(self._layer(expr.name, expr.block.mix, 0)),
        ]
        block = self._define(expr.name, "block", fields)
        self._call("frame_residual", values, block, "history", "frame", "work")
        return values

    def _layer(self, name: str, layer: FrameLayer, low: int) -> list[object]:
        """In the order of sk_frame_layer."""
        tables = [self._table(f"{name}_{key}", table) for key, table in layer.tables().items()]
        return [layer.inputs, layer.outputs, low, *tables]

    @abstractmethod
    def _print_function(self, name: str, expr: FrameLayerExpr, channels: int) -> str: ...

    @abstractmethod
    def _table(self, name: str, table: Any) -> str: ...

    @abstractmethod
    def _define(self, name: str, kind: str, fields: list[object]) -> str:
        """Defines a "layer" or a "block", and returns the argument that passes it."""

    @abstractmethod
    def _nested(self, layer: list[object]) -> str: ...

    @abstractmethod
    def _call(self, kernel: str, *arguments: object) -> None: ...


def _listed(fields: list[object]) -> str:
    return ", ".join(map(str, fields)).replace(" \n", "\n")


class FrameCInterpreter(_CallsFrameKernels, CInterpreter):
    def _print_function(self, name: str, expr: FrameLayerExpr, channels: int) -> str:
        parameters = "const int32_t *features, int32_t *outputs, int16_t *history, uint32_t frame"
        self._cg.add_code_line(f"static void run_{name}(")
        self._cg.increase_indent()
        self._cg.add_code_line(f"{parameters}) {{")
        self._cg.add_code_line(f"int32_t values[{channels}], work[2 * {channels}];")
        self._do_interpret(expr)
        self._cg.add_block_termination()
        return str(self._cg.finalize_and_get_generated_code())

    def _table(self, name: str, table: Any) -> str:
        self._definitions.append(c_table(name, table))
        return name

    def _define(self, name: str, kind: str, fields: list[object]) -> str:
        self._definitions.append(
            f"static const sk_frame_{kind} {name} = {{\n    {_listed(fields)},\n}};"
        )
        return f"&{name}"

    def _nested(self, layer: list[object]) -> str:
        return f"\n    {{{_listed(layer)}}}"

    def _call(self, kernel: str, *arguments: object) -> None:
        self._cg.add_code_line(f"{self._cg.function_invocation(f'sk_{kernel}', *arguments)};")


class FramePythonInterpreter(_CallsFrameKernels, PythonInterpreter):
    def _print_function(self, name: str, expr: FrameLayerExpr, channels: int) -> str:
        parameters = ["features", "outputs", "history", "frame"]
        scratch = f"words({channels}), (words({channels}), words({channels}))"
        self._definitions.append(f"_{name}_scratch = {scratch}")
        with self._cg.function_definition(f"_run_{name}", parameters):
            self._cg.add_code_line(f"values, work = _{name}_scratch")
            self._do_interpret(expr)
        return f"\n{self._cg.finalize_and_get_generated_code()}"

    def _table(self, name: str, table: Any) -> str:
        self._definitions.append(python_table(f"_{name.upper()}", table))
        return f"_{name.upper()}"

    def _define(self, name: str, kind: str, fields: list[object]) -> str:
        self._definitions.append(
            f"_{name.upper()} = Frame{kind.title()}(\n    {_listed(fields)},\n)"
        )
        return f"_{name.upper()}"

    def _nested(self, layer: list[object]) -> str:
        return f"\n    FrameLayer({_listed(layer)})"

    def _call(self, kernel: str, *arguments: object) -> None:
        self._cg.add_code_line(self._cg.function_invocation(kernel, *arguments))
