import re
import shlex
from pathlib import Path

import pytest

from support import ROOT, hide_compilers, need

NEED_A_DEVICE_OR_BROWSER = {"app", "listen", "record", "flash", "takes", "check-board"}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_demo_needs_no_tools_and_leaves_examples_to_try(stetho, monkeypatch):
    hide_compilers(monkeypatch)
    mine = Path("stetho-demo", "demo.json")
    mine.parent.mkdir()
    mine.write_text("changed since an earlier demo")
    ran = stetho("demo")
    assert ran.status == 0
    assert all(words in ran.out for words in ("synthetic", "no C compiler", "Bit-equal"))
    assert all(words in ran.out for words in (" S1 ", " S2 ", "chest check, events"))
    assert list(Path().iterdir()) == [mine.parent]
    assert mine.read_text() == "changed since an earlier demo"

    suggested = re.findall(r"^  stetho (.*)", ran.out.partition("Try these:")[2], re.MULTILINE)
    assert len(suggested) == 5
    for command in suggested:
        tried = stetho(*shlex.split(command))
        assert (tried.status, tried.err) == (0, ""), command
    kinds = ["normal", "crackle", "wheeze"]
    files = [f"stetho-demo/new-{kind}.wav" for kind in kinds]
    heard = stetho("classify", "lung", *files, "--format", "json").json
    assert [each["label"] for each in heard] == kinds
    (patient,) = stetho("examine", "heart", "stetho-demo/patient", "--format", "json").json
    assert len(patient["sites"]) == 4
    described = [patient["murmur"][key] for key in ("timing", "phase", "loudest")]
    assert described == ["holo", "systolic", "MV"]


@pytest.mark.slow
def test_the_demo_runs_where_it_cannot_keep_its_examples(stetho):
    Path("stetho-demo").write_text("a file in the way")
    ran = stetho("demo")
    assert ran.status == 0
    assert "the examples were not kept" in ran.err
    assert "Try these" not in ran.out


def readme_commands():
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    lines = [shlex.split(line, comments=True) for line in "".join(blocks).splitlines()]
    return [words for words in lines if words[:1] in (["stetho"], ["cd"])]


@pytest.mark.slow
def test_the_readmes_commands_run_as_typed(stetho, monkeypatch):
    need("cortex-m0plus")
    need("pico")
    commands = readme_commands()
    assert commands[0] == ["stetho", "demo"]
    assert len(commands) > 5
    for program, *words in commands:
        if program == "cd":
            monkeypatch.chdir(*words)
        elif words[0] not in NEED_A_DEVICE_OR_BROWSER or "--file" in words:
            ran = stetho(*words)
            assert ran.status == 0, (words, ran.err)
