"""As `os.py` on a desktop board: FAT's rename, and a copy of the board at each step.

extmod/vfs_fat.c replaces a file by removing it and then renaming. A file that is opened for writing
is empty until it is closed. Each copy, in ../cuts, is what a power cut at that step would leave.
"""

import builtins
import io

import uos
from uos import *  # noqa: F403


def _step():
    if "cuts" in uos.listdir(".."):
        uos.system(f"cp -a . ../cuts/{len(uos.listdir('../cuts')):03}")


def _stepped(call):
    def changed(*arguments):
        call(*arguments)
        _step()

    return changed


mkdir, remove, rmdir = _stepped(uos.mkdir), _stepped(uos.remove), _stepped(uos.rmdir)


def rename(old, new):
    uos.stat(old)
    try:  # noqa: SIM105
        remove(new)
    except OSError:
        pass
    _stepped(uos.rename)(old, new)


def _open(path, mode="r"):
    file = io.open(path, mode)  # noqa: SIM115, UP020
    if "w" in mode:
        _step()
    return file


builtins.open = _open
