"""Makes one distribution of the source trees, and compiles the device's C for the host."""

import os
import platform
import runpy
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from setuptools import Distribution, Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

DEVICE_C = Path("device/c")
WINDOWS = sys.platform == "win32"

compilers = runpy.run_path("host/stethokit/base/compilers.py")
OWN_COMPILER = None if WINDOWS else compilers["system_compiler"]()
FETCHED = [] if OWN_COMPILER else [compilers["ZIG"]]


def for_this_python(requirements: list[str]) -> list[str]:
    """Corrects pyproject.toml's markers, which see the processor and not Python's own build."""
    if sysconfig.get_platform() == "win-amd64":  # even on Arm, it takes the wheels for x64
        return [requirement.partition(";")[0] for requirement in requirements]
    if sys.platform == "linux" and platform.libc_ver()[0] != "glibc":
        return [requirement for requirement in requirements if "mpy-cross" not in requirement]
    return requirements


class WithCompiler(Distribution):
    """Where the build needs Zig, `verify` will too."""

    install_requires: list[str]
    metadata: Any

    def parse_config_files(self, *args: Any, **kwargs: Any) -> None:
        super().parse_config_files(*args, **kwargs)
        requirements = [*for_this_python(self.install_requires), *FETCHED]
        self.install_requires = self.metadata.install_requires = requirements


def suits_setuptools() -> bool:
    """It needs Python's headers, and the compiler that Python was built with."""
    usual = os.environ.get("CC") or sysconfig.get_config_var("CC") or ""
    headers = Path(sysconfig.get_path("include"), "Python.h")
    return bool(OWN_COMPILER and headers.is_file() and compilers["working_compiler"](usual))


def build_directly(ext: Extension, output: Path) -> None:
    """With whichever compiler there is, and our own declarations of Python's stable ABI."""
    if not (compiler := OWN_COMPILER or compilers["zig_compiler"]()):
        sys.exit(f"stethokit needs a C compiler; run: {compilers['INSTALL_ZIG']}")
    linking = {
        "win32": [str(Path(sys.base_prefix, "libs", "python3.lib"))],
        "darwin": ["-undefined", "dynamic_lookup"],
    }.get(sys.platform, ["-fPIC"])
    includes = [f"-I{folder}" for folder in ("host/stable_abi", *ext.include_dirs)]
    output.parent.mkdir(parents=True, exist_ok=True)
    command = [*compiler, "-shared", "-s", *ext.extra_compile_args, *includes, *ext.sources]
    subprocess.run([*command, *linking, "-o", output], check=True)


class BuildKernels(build_ext):
    """Lists device/c/features for _kernels.c, so that a new family needs no entry here."""

    def build_extension(self, ext: Extension) -> None:
        families = sorted(path.stem for path in (DEVICE_C / "features").glob("*.h"))
        includes = "".join(f'#include "features/{name}.h"\n' for name in families)
        entries = " ".join(f"X({name})" for name in families)
        folder = Path(self.build_temp)
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "families.h").write_text(f"{includes}#define FAMILIES(X) {entries}\n")
        ext.include_dirs.append(str(folder))
        if suits_setuptools():
            super().build_extension(ext)
        else:
            build_directly(ext, Path(self.get_ext_fullpath(ext.name)))


setup(
    packages=[
        *find_packages("host", include=["stethokit*"]),
        *find_packages("codegen"),
        "stethokit_device",
        "stethokit_web",
    ],
    package_dir={
        "stethokit": "host/stethokit",
        "stethokit_codegen": "codegen/stethokit_codegen",
        "stethokit_device": "device",
        "stethokit_web": "host/web",
    },
    include_package_data=False,
    package_data={
        "": ["py.typed", "*.pyi", "templates/**/*.jinja"],
        "stethokit.runtimes": ["harness/*"],
        "stethokit.shipped": ["*.json"],
        "stethokit_device": ["arduino/*.h", "c/**/*.h", "micropython/**/*.py"],
        "stethokit_web": [f"**/*.{kind}" for kind in ("js", "css", "svg", "jinja")],
    },
    ext_modules=[
        Extension(
            f"stethokit.{name.replace('/', '.')}",
            [f"host/stethokit/{name}.c"],
            include_dirs=[str(DEVICE_C)],
            depends=sorted(path.as_posix() for path in DEVICE_C.rglob("*.h")),
            define_macros=[("Py_LIMITED_API", "0x030B0000")],
            extra_compile_args=["-O3"],
            py_limited_api=True,
        )
        for name in ("features/_kernels", "features/_stream", "board/_thumb")
    ],
    setup_requires=FETCHED,
    distclass=WithCompiler,
    cmdclass={"build_ext": BuildKernels},
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
