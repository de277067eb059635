"""Builds C with Zig for a target that has no C library, such as a Cortex-M or WebAssembly."""

from collections.abc import Mapping

from ..base import builds
from ..base.compilers import INSTALL_ZIG, zig_compiler
from ..base.errors import RuntimeFault

# All that an export asks of a C library. Zig links in its own definitions.
_STRING_H = """#include <stddef.h>
void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *to, int value, size_t size);
int memcmp(const void *a, const void *b, size_t size);
"""


def build(files: Mapping[str, str], target: str, *flags: str) -> bytes:
    """Compiles and links the .c files among them, for a target such as wasm32-freestanding."""
    if not (zig := zig_compiler(target)):
        raise RuntimeFault(f"building for {target} needs Zig's C compiler; run: {INSTALL_ZIG}")
    sources = [name for name in files if name.endswith(".c")]
    outputs = {"linked.bin": [*flags, "-I.", "-isystem", "libc", *sources, "-o", "linked.bin"]}
    return builds.build(zig, {**files, "libc/string.h": _STRING_H}, outputs)["linked.bin"]
