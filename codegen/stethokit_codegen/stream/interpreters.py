"""Prints a frame network with m2cgen's C and Python interpreters, as calls of our kernels."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ..literals import c_table, python_table
from ..m2c import CInterpreter, PythonInterpreter, ast
from .network import Network
from .schedule import Call, Schedule, Struct


class FrameCallExpr(ast.VectorExpr):
    """A call of a kernel, after the calls in `source`. Its constants are named `name`."""

    def __init__(self, source: Any, name: str, call: Call) -> None:
        self.source, self.name, self.call = source, name, call


class _CallsFrameKernels(ABC):
    """m2cgen finds each `interpret_...` by its name."""

    _cg: Any
    _do_interpret: Any

    def print(self, name: str, network: Network) -> str:
        """The tables, and a function of that name from one frame's features to its outputs."""
        schedule, expr = Schedule(network), None
        for call in schedule.calls:
            expr = FrameCallExpr(expr, f"{name}_layer{call.number}", call)
        self._definitions: list[str] = []
        function = self._print_function(name, expr, schedule)
        return "\n\n".join([*self._definitions, function.rstrip()])

    def interpret_frame_call_expr(self, expr: FrameCallExpr, **_: Any) -> str:
        if expr.source:
            self._do_interpret(expr.source)
        arguments = [
            self._define(expr.name, each.kind, self._fields(expr.name, each))
            if isinstance(each, Struct)
            else each
            for each in expr.call.arguments
        ]
        self._call(f"frame_{expr.call.kernel}", *arguments)
        return expr.name

    def _fields(self, name: str, struct: Struct) -> str:
        """Defines its tables on the way."""
        fields = []
        for key, value in struct.fields.items():
            if isinstance(value, Struct):
                fields.append(f"\n    {self._nested(value.kind, self._fields(name, value))}")
            elif isinstance(value, np.ndarray):
                fields.append(self._table(f"{name}_{key}", value))
            else:
                fields.append(str(value))
        return ", ".join(fields).replace(" \n", "\n").lstrip()

    @abstractmethod
    def _print_function(self, name: str, expr: Any, schedule: Schedule) -> str: ...

    @abstractmethod
    def _table(self, name: str, table: Any) -> str: ...

    @abstractmethod
    def _define(self, name: str, kind: str, fields: str) -> str:
        """Defines a struct, and returns the argument that passes it."""

    @abstractmethod
    def _nested(self, kind: str, fields: str) -> str: ...

    @abstractmethod
    def _call(self, kernel: str, *arguments: object) -> None: ...


class FrameCInterpreter(_CallsFrameKernels, CInterpreter):
    def _print_function(self, name: str, expr: Any, schedule: Schedule) -> str:
        parameters = "const int32_t *features, int32_t *outputs, int16_t *history, uint32_t frame"
        self._cg.add_code_line(f"static void run_{name}(")
        self._cg.increase_indent()
        self._cg.add_code_line(f"{parameters}) {{")
        if buffers := [f"work{at}[{size}]" for at, size in enumerate(schedule.sizes)]:
            self._cg.add_code_line(f"int32_t {', '.join(buffers)};")
        used = {each for call in schedule.calls for each in call.arguments if isinstance(each, str)}
        for unused in sorted({"history", "frame"} - used):
            self._cg.add_code_line(f"(void){unused};")
        self._do_interpret(expr)
        self._cg.add_block_termination()
        return str(self._cg.finalize_and_get_generated_code())

    def _table(self, name: str, table: Any) -> str:
        self._definitions.append(c_table(name, table))
        return name

    def _define(self, name: str, kind: str, fields: str) -> str:
        self._definitions.append(f"static const sk_frame_{kind} {name} = {{\n    {fields},\n}};")
        return f"&{name}"

    def _nested(self, kind: str, fields: str) -> str:
        return f"{{{fields}}}"

    def _call(self, kernel: str, *arguments: object) -> None:
        self._cg.add_code_line(f"{self._cg.function_invocation(f'sk_{kernel}', *arguments)};")


class FramePythonInterpreter(_CallsFrameKernels, PythonInterpreter):
    """Its function needs the names of `kernel_names`, and buffers of `scratch_sizes`."""

    def _print_function(self, name: str, expr: Any, schedule: Schedule) -> str:
        parameters = ["features", "outputs", "history", "frame"]
        with self._cg.function_definition(f"_run_{name}", parameters):
            for at in range(len(schedule.sizes)):
                self._cg.add_code_line(f"work{at} = _WORK{at}")
            self._do_interpret(expr)
        return f"\n{self._cg.finalize_and_get_generated_code()}"

    def _table(self, name: str, table: Any) -> str:
        self._definitions.append(python_table(f"_{name.upper()}", table))
        return f"_{name.upper()}"

    def _define(self, name: str, kind: str, fields: str) -> str:
        self._definitions.append(f"_{name.upper()} = Frame{kind.title()}(\n    {fields},\n)")
        return f"_{name.upper()}"

    def _nested(self, kind: str, fields: str) -> str:
        return f"Frame{kind.title()}({fields})"

    def _call(self, kernel: str, *arguments: object) -> None:
        self._cg.add_code_line(self._cg.function_invocation(kernel, *arguments))
