"""An export works under a name that its platform already uses, or is refused."""

import re
import shutil
import warnings

import pytest

import stethokit
from builds import arduino_example, run
from stethokit import StethoError, StethoWarning
from stethokit_codegen.export import c_library
from stethokit_codegen.names import export_name
from support import VECTORS, micropython, need_tool


@pytest.fixture(scope="module")
def small(manifest):
    return stethokit.train(manifest, "hjorth", "knn-fine", folds=0)


def export_c(model, folder, name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", StethoWarning)
        model.export("c", folder, name=name, board="any")


def test_cmake_builds_a_name_that_it_reserves(small, tmp_path):
    with pytest.warns(StethoWarning, match="link to all_model"):
        small.export("c", tmp_path, name="all")
    run(need_tool("cmake"), "-B", "build", cwd=tmp_path)
    run("cmake", "--build", "build", cwd=tmp_path)
    assert run("build/all_desktop", cwd=tmp_path) == "self-test passed\n"


@pytest.mark.parametrize(("setup", "target"), [("", "test"), ("enable_testing()", "test_model")])
def test_a_parent_project_links_to_a_model_named_test(small, tmp_path, setup, target):
    export_c(small, tmp_path / "model", "test")
    (tmp_path / "main.c").write_text('#include "test.h"\nint main(void) { return !*test_labels; }')
    (tmp_path / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.13)\nproject(app C)\n{setup}\nadd_subdirectory(model)\n"
        f"add_executable(app main.c)\ntarget_link_libraries(app {target})\n"
    )
    run(need_tool("cmake"), "-B", "build", cwd=tmp_path)
    run("cmake", "--build", "build", cwd=tmp_path)
    run("build/app", cwd=tmp_path)


@pytest.mark.parametrize(("name", "use"), [("stdarg", "va_list v"), ("unistd", "int v = getpid()")])
def test_a_header_of_the_c_library_still_works_beside_the_export(small, tmp_path, name, use):
    export_c(small, tmp_path, name)
    code = f"{use}; (void)v; return puts({name}_labels[0]);"
    (tmp_path / "main.c").write_text(
        f"#include <stdio.h>\n#include <{name}.h>\nint main(){{{code}}}"
    )
    flags = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-Wno-strict-prototypes", "-fsyntax-only"]
    run(need_tool("cc"), *flags, "-I.", *tmp_path.glob("*.c"), cwd=tmp_path)


@pytest.mark.parametrize("name", ["Stream", "stdbool"])
def test_arduino_finds_a_library_named_like_one_of_its_headers(small, tmp_path, name):
    export_c(small, tmp_path / "libraries" / name, name)
    assert f"{name}_selftest.c.o" in arduino_example(tmp_path, name)


@pytest.mark.parametrize(("name", "cause"), [("Wire", "Arduino's own Wire"), ("hal", "HAL_")])
def test_a_clash_that_only_some_programs_meet_is_a_warning(small, tmp_path, name, cause):
    with pytest.warns(StethoWarning, match=cause):
        small.export("c", tmp_path, name=name)


def test_no_name_inside_an_export_can_equal_one_of_its_public_ones(small):
    code = re.sub(r"/\*.*?\*/", "", "".join(c_library(small.program).values()), flags=re.DOTALL)
    public = "labels|reasons|result|classify|selftest|stream|start|push|read|recent|finish|events?"
    prefixes = set(re.findall(rf"\b(\w+)_(?:{public})\b", code))
    assert {prefix for prefix in prefixes if not re.match("sk(_|$)", prefix)} == {"model"}


def test_every_module_of_this_micropython_is_refused():
    listed = micropython("help('modules')").partition("Plus")[0].split()
    modules = {name.partition("/")[0] for name in listed}
    assert len(modules) > 20
    for name in modules | {"pyb", "esp32", "neopixel", "ujson"}:
        with pytest.raises(StethoError, match="cannot name an export"):
            export_name(name, "model", "micropython")


@pytest.mark.parametrize("stem", ["deflate", "all", "sk_", "1", "import", "-", "肺", "x" * 200])
def test_a_model_loads_and_exports_whatever_its_file_is_called(tmp_path, stem):
    model = stethokit.load_model(shutil.copy(VECTORS / "model-v1.json", tmp_path / f"{stem}.json"))
    assert export_name(None, model.name, "c") == model.name
    name = export_name(None, model.name, "micropython")
    if stem == "deflate":
        assert (model.name, model.export("micropython", tmp_path).name) == (stem, "model_deflate")
        assert micropython(f"import {name}; print({name}.SAMPLE_RATE)", tmp_path) == "8000\n"
