"""A pytest plugin for the run under Wine."""

import locale
import sys
import tempfile
import types

import serial.tools.list_ports_common  # noqa: F401 (as the real module does)

# Wine lacks a function of Windows that pyserial's own module loads. Here there are no ports.
ports = types.ModuleType("serial.tools.list_ports_windows")
ports.comports = lambda include_links=False: []
sys.modules[ports.__name__] = ports


def pytest_sessionstart():
    """Or else the run would prove less than the manual says."""
    assert (sys.platform, locale.getpreferredencoding()) == ("win32", "cp1252")
    assert " 肺" in tempfile.gettempdir()
