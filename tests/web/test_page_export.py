"""`export --target web`, the runtime wasm, and `stetho app`."""

import base64
import gzip
import http.client
import json
import re
import signal
import socket
import subprocess
import sys
from queue import Queue
from urllib.parse import urlsplit

import pytest

from host.live.room import running
from stethokit import load_model
from stethokit.base.compilers import ZIG
from stethokit.deploy.web.document import SOURCE
from stethokit.runtimes import wasm
from stethokit.runtimes.served import Request
from support import hide_compilers, need
from web.browsing import as_shown


@pytest.fixture(autouse=True)
def _wasm():
    need("wasm")


@pytest.mark.parametrize("name", ["lung", "heart"])
def test_the_page_is_one_small_file_with_the_module_that_is_verified(stetho, tmp_path, name):
    assert stetho("export", name, "--target", "web", "-o", tmp_path, "--name", "mine").status == 0
    (page,) = tmp_path.iterdir()
    assert page.name == "index.html"
    assert page.stat().st_size < 500_000
    contents = re.search(r'type="application/json">(.*?)</script>', page.read_text("utf-8"))[1]
    (packed,) = json.loads(contents)["models"]
    assert packed["name"] == "mine"
    module = gzip.decompress(base64.b64decode(packed["module"]))
    assert module == wasm.module(load_model(name).program)
    assert "Bit-equal" in stetho("verify", name, "--runtime", "wasm").out
    (measured,) = stetho("bench", name, "--runtime", "wasm", "--format", "json").json
    assert measured["seconds"] > 0


def test_only_an_earlier_page_is_replaced(stetho, tmp_path):
    export = ("--target", "web", "-o", tmp_path)
    assert [stetho("export", name, *export).status for name in ("lung", "heart")] == [0, 0]
    (tmp_path / "index.html").write_text("my own site")
    assert stetho("export", "lung", *export).failed_with("is in the way")
    assert (tmp_path / "index.html").read_text() == "my own site"


def test_a_page_over_the_limit_is_refused_unless_that_is_lifted(stetho, tmp_path, monkeypatch):
    monkeypatch.setattr("stethokit.deploy.export.MOST_PAGE_BYTES", 100_000)
    export = ("export", "lung", "--target", "web", "-o", tmp_path)
    assert stetho(*export).failed_with("the limit is 100 KB")
    assert not list(tmp_path.iterdir())
    assert stetho(*export, "--board", "any").status == 0
    whole = (tmp_path / "index.html").stat().st_size
    monkeypatch.setattr("stethokit.deploy.export.MOST_PAGE_BYTES", whole - 1)
    assert stetho(*export).status == 0
    assert '"examples": []' in (tmp_path / "index.html").read_text("utf-8")


@pytest.mark.usefixtures("cache")
def test_what_is_missing_is_named(stetho, tmp_path, monkeypatch):
    hide_compilers(monkeypatch)
    assert stetho("export", "lung", "--target", "web", "-o", tmp_path).failed_with("pip install")
    monkeypatch.setitem(sys.modules, "wasmtime", None)
    assert stetho("verify", "lung", "--runtime", "wasm").failed_with("needs wasmtime")


def test_the_page_numbers_its_requests_as_the_harness_does():
    table = re.search(r"const REQUESTS = \{(.*?)\}", (SOURCE / "model/module.js").read_text())[1]
    numbers = {name: int(number) for name, number in re.findall(r"(\w+): (\d+)", table)}
    assert len(numbers) > 5
    assert numbers == {name: Request[name] for name in numbers}


def test_app_serves_the_shipped_models_and_nothing_else(browse, heartbeat):
    command = [sys.executable, "-m", "stethokit", "app", "--port", "0", "--no-browser"]
    with running(command, stdout=subprocess.PIPE, text=True) as server:
        url = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        tab = browse(url=url)
        tab.open(heartbeat)
        for name in ("heart", "lung"):
            tab.choose(name)
            assert tab.results() == as_shown(load_model(name).classify(heartbeat))
        for path, headers, status in [("/README.md", {}, 404), ("/", {"Host": "other.test"}, 421)]:
            connection = http.client.HTTPConnection(urlsplit(url).netloc)
            connection.request("GET", path, headers=headers)
            assert connection.getresponse().status == status
            connection.close()
        server.send_signal(signal.SIGINT)
        assert server.wait() == 0


def test_app_opens_the_browser_on_the_users_models(stetho, monkeypatch):
    opened, pages = Queue(), []

    def serve_once(server):
        pages.append((server.url, opened.get(timeout=60), server.page))

    monkeypatch.setattr("webbrowser.open", opened.put)
    monkeypatch.setattr("stethokit.deploy.web.server.PageServer.serve_forever", serve_once)
    assert stetho("app", "lung", "lung", "--port", 0).status == 0
    ((url, opened_url, page),) = pages
    assert opened_url == url
    assert b"<title>stethokit: lung, lung_2</title>" in page


def test_app_explains_a_bad_port_or_model(stetho):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert stetho("app", "--port", taken.getsockname()[1]).failed_with("choose another")
    assert stetho("app", "--port", 70000).failed_with("0 to 65535", 2)
    assert stetho("app", "nothing.json").failed_with("nothing.json")


@pytest.mark.usefixtures("cache")
@pytest.mark.parametrize("agreed", [True, False])
def test_zig_is_installed_only_when_the_user_agrees(stetho, monkeypatch, agreed):
    commands = []
    hide_compilers(monkeypatch)
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("click.confirm", lambda *_, **__: agreed)
    monkeypatch.setattr("stethokit.cli.app.run_tool", lambda command, _: commands.append(command))
    assert stetho("app").failed_with("needs Zig")
    assert commands == [[sys.executable, "-m", "pip", "install", ZIG]] * agreed
