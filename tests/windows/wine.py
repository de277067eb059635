"""A pytest plugin for the run under Wine."""

import locale
import sys
import tempfile


def pytest_sessionstart():
    """Or else the run would prove less than the manual says."""
    assert (sys.platform, locale.getpreferredencoding()) == ("win32", "cp1252")
    assert " 肺" in tempfile.gettempdir()
