import json
from dataclasses import replace

import pytest

import stethokit
from builds import arduino_example, run
from stethokit import StethoError, StethoWarning
from stethokit.base.tools import STRICT_C
from support import altered, need_tool, sound

AWKWARD = ('say "ah" */ ??/', "line\nbreak\\", "=râle 喘鸣 🫁 %s {{x}}")


@pytest.fixture(scope="module")
def tree(manifest):
    return stethokit.train(manifest, "msld-b,hjorth", "tree-coarse", folds=0)


@pytest.mark.project
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_two_models_link_into_one_program_and_labels_stay_text(model, tree, tmp_path, compiler):
    replace(model, labels=AWKWARD).export("c", tmp_path, name="first")
    with pytest.warns(StethoWarning, match="kept the CMakeLists.txt"):
        tree.export("c", tmp_path, name="second")
    (tmp_path / "main.c").write_text("""
        #include <stdio.h>
        #include "first.h"
        #include "second.h"
        static int16_t buffer[FIRST_WINDOW];
        int main(void) {
            for (int c = 0; c < FIRST_CLASS_COUNT; c++) printf("%s|", first_labels[c]);
            return first_selftest(buffer) || second_selftest(buffer);
        }
""")
    run(
        need_tool(compiler),
        *STRICT_C,
        "-pedantic",
        *tmp_path.glob("*.c"),
        "-o",
        "both",
        cwd=tmp_path,
    )
    assert run("./both", cwd=tmp_path).split("|")[:-1] == list(AWKWARD)


def test_the_c_needs_no_heap_and_no_floating_point(model, tmp_path):
    model.export("c", tmp_path)
    run(
        need_tool("arm-none-eabi-gcc"),
        "-mcpu=cortex-m0plus",
        *STRICT_C,
        "-c",
        "chest.c",
        cwd=tmp_path,
    )
    needed = set(run("arm-none-eabi-nm", "-uj", "chest.o", cwd=tmp_path).split())
    helpers = ("lmul", "idiv", "uidiv", "uidivmod", "idivmod", "uldivmod", "ldivmod")
    assert needed <= {"memset", "memcpy", "memmove", *(f"__aeabi_{name}" for name in helpers)}


def test_cmake_builds_the_example_and_a_parent_project(model, tmp_path):
    model.export("c", tmp_path / "chest")
    (tmp_path / "clip.raw").write_bytes(sound("wheeze", seed=7).tobytes())
    (tmp_path / "main.cpp").write_text(
        '#include "chest.h"\nint main() { return !chest_labels[0]; }'
    )
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.13)\nproject(app CXX)\nadd_subdirectory(chest)\n"
        "add_executable(app main.cpp)\ntarget_link_libraries(app chest)\n"
    )
    for source, build in (("chest", "alone"), (".", "parent")):
        run(need_tool("cmake"), "-S", source, "-B", build, cwd=tmp_path)
        run("cmake", "--build", build, cwd=tmp_path)
    run("parent/app", cwd=tmp_path)
    assert run("alone/chest_desktop", "clip.raw", cwd=tmp_path).startswith(
        "self-test passed\nwheeze "
    )
    assert json.loads((tmp_path / "chest/library.json").read_text())["headers"] == "chest.h"


def test_the_arduino_builder_takes_the_export_as_a_library(model, tmp_path):
    model.export("c", tmp_path / "libraries" / "chest")
    assert "chest.c.o" in arduino_example(tmp_path, "chest")


def test_the_c_self_test_can_fail(model, tmp_path):
    model.export("c", tmp_path)
    kernels = tmp_path / "chest_kernels.h"
    kernels.write_text(kernels.read_text().replace("2 * unit", "2 * unit + 1"))
    run(need_tool("cc"), "-I.", *tmp_path.rglob("*.c"), cwd=tmp_path)
    assert run("./a.out", cwd=tmp_path, status=1).endswith("features\n")


def test_the_micropython_package(model, tmp_path):
    replace(model, labels=AWKWARD).export("micropython", tmp_path)
    script = f"""
import json, chest, chest.selftest
from array import array
samples = {sound("wheeze", seed=7).tolist()}
print(json.dumps([chest.LABELS, chest.classify(samples).label, chest.selftest.run()[0]]))
print(chest.classify([0] * 600).label, "for", chest.classify([0] * 600).reason)
for bad in ([1, 2], array("i", samples), bytearray(2000)):
    try:
        chest.classify(bad)
    except (ValueError, TypeError) as error:
        print(error)
"""
    (tmp_path / "try.py").write_text(script)
    answer, *errors = run(need_tool("micropython"), "try.py", cwd=tmp_path).splitlines()
    assert json.loads(answer) == [list(AWKWARD), AWKWARD[2], 5]
    causes = ["poor-signal for silence", "too few", "16-bit", "16-bit"]
    assert all(cause in error for cause, error in zip(causes, errors, strict=True))


def test_only_the_kernels_that_the_model_reads_are_exported(tree, model, tmp_path):
    assert len(tree.features) <= 4
    tree.export("c", tmp_path)
    kernels = (tmp_path / "model_kernels.h").read_text()
    assert "sk_trees" in kernels
    assert not any(name in kernels for name in ("sk_dense", "sk_time_domain", "sk_msld_a"))

    model.export("micropython", tmp_path, name="m")
    (tmp_path / "m" / "mine.py").write_text("# mine")
    tree.export("micropython", tmp_path, name="m")
    assert {"trees.py", "mine.py", "dense.py"} & {p.name for p in (tmp_path / "m").iterdir()} == {
        "trees.py",
        "mine.py",
    }


def test_an_export_replaces_nothing_of_the_users(model, tmp_path):
    (tmp_path / "chest.c").write_text("mine")
    with pytest.raises(StethoError, match=r"chest\.c is in the way"):
        model.export("c", tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("target", ["c", "micropython"])
def test_a_model_too_large_for_the_board_is_refused_first(model, tmp_path, target):
    large = altered(model, window=20 * 8000)
    with pytest.raises(
        StethoError, match=r"312 KB for its window; a Pico has about \d+ KB.*shorter --window"
    ):
        large.export(target, tmp_path / "out")
    assert not (tmp_path / "out").exists()
    assert large.export(target, tmp_path / "out", board="pico2").window == 320_000


@pytest.mark.parametrize("name", ["2fast", "a-b", "a;b", "import", "string", "../up", "sk_dense"])
def test_a_name_that_c_or_python_cannot_take(model, tmp_path, name):
    with pytest.raises(StethoError, match="cannot name an export"):
        model.export("c", tmp_path, name=name)
