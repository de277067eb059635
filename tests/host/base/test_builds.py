import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from stethokit.base.builds import build
from stethokit.base.errors import RuntimeFault

COMPILER = """
import os, sys
if sys.argv[1] != "--version":
    source = open("in.c").read() or sys.exit("error: no source")
    open("out", "wb").write(f"{source} {sys.argv[1]} ".encode() + os.urandom(8))
"""


@pytest.fixture
def compile_with(cache, tmp_path):
    """A compiler whose every run gives other bytes, so that equal bytes came from the cache."""

    def run(source="source", flag="-O2", name="cc.py"):
        if not (script := tmp_path / name).exists():
            script.write_text(COMPILER)
        compiler = [sys.executable, "-S", str(script)]
        return build(compiler, {"in.c": source}, {"out": [flag]})["out"]

    return run


def test_only_the_same_source_flags_and_compiler_are_not_built_again(compile_with):
    first = compile_with()
    assert first.startswith(b"source -O2 ")
    assert compile_with() == first
    assert compile_with(source="other").startswith(b"other -O2 ")
    assert compile_with(flag="-Os").startswith(b"source -Os ")
    assert compile_with(name="clang.py") != first


def test_a_failure_is_told_each_time(compile_with):
    for _ in range(2):
        with pytest.raises(RuntimeFault, match="failed: error: no source"):
            compile_with(source="")


def test_builds_at_the_same_time_leave_one_whole_entry(compile_with, cache):
    compile_with(flag="-O0")
    with ThreadPoolExecutor(4) as pool:
        built = list(pool.map(compile_with, ["source"] * 4))
    assert compile_with() in built
    assert len(list(cache.with_name("builds").iterdir())) == 2


def test_a_damaged_entry_is_built_again(compile_with, cache):
    first = compile_with()
    (entry,) = cache.with_name("builds").iterdir()
    entry.write_bytes(entry.read_bytes()[:-1])
    assert first != compile_with() == compile_with()
