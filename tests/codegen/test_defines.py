"""The host reads the kernels' numbers as the C compiler does, and MicroPython's are the same."""

import ast
import re

import pytest

from builds import run
from stethokit_codegen.defines import defined, definitions
from stethokit_codegen.sources import DEVICE, c_kernels
from support import need_tool

KERNELS = [
    f"{folder}/{path.stem}"
    for folder in ("core", "features", "layers", "monitor")
    for path in sorted((DEVICE / "c" / folder).glob("*.h"))
] + ["stream/breathing", "stream/pulse", "stream/pooling", "stream/beats"]
TUNED = "".join(path.read_text("utf-8") for path in (DEVICE / "c" / "tuned").glob("*.h"))
OF_ONE_TARGET = {"SK_NOINLINE", *re.findall(r"#define (\w+)", TUNED)}
NAMES = {n: k for k in KERNELS for n in definitions(k) if n not in OF_ONE_TARGET}


def test_every_number_is_what_the_compiler_makes_of_it(tmp_path):
    checks = []
    for name, kernel in NAMES.items():
        arguments = (37, 3)[: len(definitions(kernel)[name][0])]
        call = f"({', '.join(map(str, arguments))})" if arguments else ""
        checks.append(f'_Static_assert({name}{call} == {defined(kernel, name, *arguments)}, "");')
    assert len(checks) > 100
    (tmp_path / "all.c").write_text(c_kernels(KERNELS) + "\n".join(checks))
    run(need_tool("cc"), "-Werror", "-fsyntax-only", "all.c", cwd=tmp_path)


def constants(path):
    """Viper inlines only a module's own constants, so each module restates those it needs."""
    found = {}
    for node in ast.parse(path.read_text()).body:
        match node:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [value])):
                found[name] = eval(ast.unparse(value), {}, found)
    return {f"SK_{name.lstrip('_')}": value for name, value in found.items()}


@pytest.mark.parametrize("folder", ["core", "features", "layers", "monitor", "stream", "tuned"])
def test_a_name_has_the_same_value_in_micropython(folder):
    shared = [
        (path.name, name, value)
        for path in (DEVICE / "micropython" / folder).glob("*.py")
        for name, value in constants(path).items()
        if name in NAMES
    ]
    assert shared
    assert shared == [(file, name, defined(NAMES[name], name)) for file, name, _ in shared]
