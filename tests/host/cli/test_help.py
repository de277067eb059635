import subprocess
import sys

import pytest

from stethokit import cli


def test_each_command_has_one_whole_line_under_its_job(stetho, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    listing = stetho("--help").out.partition("and exit.\n\n")[2].partition("\n\n  Example")[0]
    jobs = {}
    for section in listing.split("\n\n"):
        heading, *lines = section.splitlines()
        assert heading.endswith(":")
        for line in lines:
            assert len(line) <= 80
            assert line.endswith(".")
            assert "..." not in line
            jobs[line.split()[0]] = heading
    assert list(jobs) == list(cli.stetho.commands)
    assert jobs["train"] == jobs["evaluate"] != jobs["flash"] == jobs["verify"]


@pytest.mark.parametrize("command", cli.stetho.commands)
def test_help_has_an_example(stetho, command):
    assert f"Example: stetho {command}" in stetho(command, "--help").out


def test_help_imports_nothing_heavy():
    code = "import sys, stethokit.cli as c; c.run(['--help']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True
    ).stdout.split()
    assert "stethokit.cli" in loaded
    assert not {"sklearn", "scipy", "numpy"} & set(loaded)
