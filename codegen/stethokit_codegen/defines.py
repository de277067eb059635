"""The numbers that the C kernels define, so that the host need not state them a second time."""

import ast
import math
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache

from .sources import c_kernels

_NOT_CODE = re.compile(r"/\*.*?\*/|\\\n|\(u?int\d+_t\)", re.DOTALL)  # comments, joins and casts
_DEFINE = re.compile(r"^#define (SK_\w+)(?:\(([\w, ]+)\))? +(\S.*)", re.MULTILINE)
_ENUM = re.compile(r"\benum \{(.*?)\}", re.DOTALL)
_STRUCT = re.compile(r"typedef struct \{([^{}]*)\} (?:SK_MAY_ALIAS )?(\w+);")
_OPTIONAL = re.compile(r"#if (\w+)\n(.*?)#endif", re.DOTALL)
_INTEGER = re.compile(r"u?int(\d+)_t")
_OPERATORS: dict[type, Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.floordiv,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
}


def defined(kernel: str, name: str, *arguments: int) -> int:
    """The value of a macro or an enumerator, as in `defined("core/plan", "SK_BLOCK")`."""
    return _expand(kernel, name, arguments, {})


def size_of(kernel: str, struct: str, macros: Mapping[str, int]) -> int:
    """The bytes of a struct of integers, arrays and such structs, with those macros set.

    Each integer is taken to be aligned to its own size, which no compiler exceeds.
    """
    return _layout(kernel, struct, macros)[0]


def round_up(size: int, step: int) -> int:
    return -(-size // step) * step


@cache
def definitions(kernel: str) -> dict[str, tuple[list[str], str]]:
    """The parameters and the text of each name that a header, or one that it includes, defines."""
    code = _NOT_CODE.sub("", c_kernels([kernel]))
    found = {name: (re.findall(r"\w+", names), text) for name, names, text in _DEFINE.findall(code)}
    for members in _ENUM.findall(code):
        following = "0"
        for member in members.split(","):
            name, _, text = map(str.strip, member.partition("="))
            found[name], following = ([], text or following), f"{name} + 1"
    return found


@cache
def _structs(kernel: str) -> dict[str, str]:
    code = _NOT_CODE.sub("", c_kernels([kernel]))
    return {name: members for members, name in _STRUCT.findall(code)}


def _layout(kernel: str, kind: str, macros: Mapping[str, int]) -> tuple[int, int]:
    """A type's size and alignment."""
    if integer := _INTEGER.fullmatch(kind):
        return int(integer[1]) // 8, int(integer[1]) // 8
    members = _OPTIONAL.sub(lambda part: part[2] if macros[part[1]] else "", _structs(kernel)[kind])
    size, widest = 0, 1
    for member, names in re.findall(r"(\w+) ([^;]+);", members):
        each, alignment = _layout(kernel, member, macros)
        size, widest = round_up(size, alignment), max(widest, alignment)
        for name in names.split(","):
            lengths = (_value(text, kernel, macros) for text in re.findall(r"\[(.*?)\]", name))
            size += each * math.prod(lengths)
    return round_up(size, widest), widest


def _expand(kernel: str, name: str, arguments: Iterable[int], given: Mapping[str, int]) -> int:
    parameters, text = definitions(kernel)[name]
    return _value(text, kernel, {**given, **dict(zip(parameters, arguments, strict=True))})


def _value(text: str, kernel: str, given: Mapping[str, int]) -> int:
    return _evaluate(ast.parse(text, mode="eval").body, kernel, given)


def _evaluate(node: ast.expr, kernel: str, given: Mapping[str, int]) -> int:
    match node:
        case ast.Constant(value=int(value)):
            return value
        case ast.Name(id=name):
            return given[name] if name in given else _expand(kernel, name, (), given)
        case ast.Call(func=ast.Name(id=name), args=arguments):
            values = (_evaluate(each, kernel, given) for each in arguments)
            return _expand(kernel, name, values, given)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_evaluate(operand, kernel, given)
        case ast.BinOp(left=left, op=op, right=right):
            sides = _evaluate(left, kernel, given), _evaluate(right, kernel, given)
            return _OPERATORS[type(op)](*sides)
    raise ValueError(f"{ast.unparse(node)} is not integer arithmetic")
