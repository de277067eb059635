"""Finds a C compiler: this computer's own, or else Zig's, which is a Python package.

setup.py runs this file too, so it imports only the standard library.
"""

import ctypes
import importlib.util
import os
import platform
import shlex
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir

ZIG = "ziglang>=0.17,<0.18"
INSTALL_ZIG = f'pip install "{ZIG}"'

_PROBE = "#include <stdio.h>\nint main(void) { return 0; }\n"


def find_compiler() -> list[str] | None:
    """A command that takes gcc's options, and builds for this computer."""
    return system_compiler() or zig_compiler()


def system_compiler() -> list[str] | None:
    """$CC, or else the first of cc, gcc and clang, if it can build a program."""
    names = [os.environ["CC"]] if os.environ.get("CC", "").strip() else ["cc", "gcc", "clang"]
    return next(filter(None, map(working_compiler, names)), None)


def working_compiler(line: str) -> list[str] | None:
    command = [word.strip('"') for word in shlex.split(line, posix=os.name != "nt")]
    path = shutil.which(command[0]) if command else None
    return command if path and _builds_a_program(path, *command[1:]) else None


def zig_compiler(target: str | None = None) -> list[str] | None:
    """For a target as Zig names it, or else for any processor of this computer's kind."""
    spec = importlib.util.find_spec("ziglang")
    if not spec or not spec.origin:
        return None
    zig = str(Path(spec.origin).with_name("zig.exe" if os.name == "nt" else "zig"))
    if target:
        return [zig, "cc", "-target", target]
    # With the system named, Zig brings its own C library and does not look for an installed one.
    linux = "linux-gnu" if platform.libc_ver()[0] == "glibc" else "linux-musl"
    system = {"win32": "windows-gnu", "darwin": "macos", "linux": linux}.get(sys.platform, "native")
    return [zig, "cc", "-target", f"native-{system}", "-mcpu=baseline"]


def tool_environment() -> dict[str, str]:
    """On Windows, gcc cannot use a temporary folder whose name the code page cannot spell.

    That folder is under the user's name. Its short form, such as C:\\Users\\DVORAK~1, is ASCII.
    """
    environment = dict(os.environ)
    if sys.platform == "win32" and not gettempdir().isascii():
        short = ctypes.create_unicode_buffer(260)
        if 0 < ctypes.windll.kernel32.GetShortPathNameW(gettempdir(), short, 260) < 260:
            environment["TMP"] = environment["TEMP"] = short.value
    return environment


@cache
def _builds_a_program(*command: str) -> bool:
    """A compiler may be on the path without its C library, or be macOS's offer to install one."""
    try:
        if sys.platform == "darwin" and command[0].startswith("/usr/bin/"):
            subprocess.run(["/usr/bin/xcode-select", "-p"], capture_output=True, check=True)
        with TemporaryDirectory(prefix="stethokit-", ignore_cleanup_errors=True) as folder:
            Path(folder, "probe.c").write_text(_PROBE, "ascii")
            build = [*command, "probe.c", "-o", "probe.exe"]
            environment = tool_environment()
            subprocess.run(build, cwd=folder, env=environment, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    return True
