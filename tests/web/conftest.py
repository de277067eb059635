import threading
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import resample_poly

import stethokit
from stethokit.deploy.web.document import web_page
from stethokit.deploy.web.server import open_server
from stream_models import random_model
from support import need, need_tool, sound, write
from web.browsing import HERE, PROJECTOR, Tab

EMPTY_LIBRARY = """
if (window === top) [indexedDB.deleteDatabase("stethokit"), localStorage.clear()];
"""


@pytest.fixture(scope="package")
def models():
    """A stream model that marks much of any sound, and a window model with a heart rate."""
    need("wasm")
    window = replace(stethokit.load_model("heart-v1"), name="window")
    return {"heart": random_model("heart", gated=False), "window": window}


@pytest.fixture(scope="package")
def page_file(models, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "index.html"
    path.write_text(web_page([model.program for model in models.values()]), "utf-8")
    return path


@pytest.fixture(scope="package")
def served(page_file):
    """The page's address, as `stetho app` serves it."""
    with open_server(page_file.read_text("utf-8"), 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server.url
        server.shutdown()


@pytest.fixture(scope="package")
def played():
    """What the browser's microphone hears, again and again."""
    return sound("murmur", 20 * 8000, seed=5) // 2


@pytest.fixture(scope="package")
def chromium(played, tmp_path_factory):
    """One tab for all the tests, since opening one costs more than most of them."""
    executable = need_tool("chromium")
    playwright = pytest.importorskip("playwright.sync_api")
    resampled = np.rint(resample_poly(played.astype(float), 441, 80)).astype(np.int16)
    microphone = write(tmp_path_factory.mktemp("room") / "played.wav", resampled, 44100)
    options = [
        "--disable-gpu",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={microphone}",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    with (
        playwright.sync_playwright() as driver,
        driver.chromium.launch(executable_path=executable, args=options) as browser,
    ):
        page = browser.new_page(has_touch=True, reduced_motion="reduce")
        page.set_default_timeout(60_000)
        yield page


@pytest.fixture
def browse(chromium, page_file):
    """Opens the page as a file. Afterwards it must have had no error, and asked for nothing."""
    page, faults, own = chromium, [], ["data:", "blob:", "about:"]
    listeners = {
        "dialog": lambda question: question.accept(),
        "pageerror": lambda error: faults.append(error),
        "console": lambda line: line.type == "error" and faults.append(line.text),
        "request": lambda asked: asked.url.startswith(tuple(own)) or faults.append(asked.url),
    }

    def open_tab(stand_in=None, url=None, script="", viewport=PROJECTOR, allowed=True):
        own.append(url or page_file.as_uri())
        page.context.clear_permissions()
        page.context.grant_permissions(["microphone"] * allowed)
        page.set_viewport_size(viewport)
        tab = Tab(page, ((HERE / stand_in).read_text() if stand_in else "") + script)
        tab.visit(own[-1], EMPTY_LIBRARY)
        return tab

    for event, listener in listeners.items():
        page.on(event, listener)
    yield open_tab
    for event, listener in listeners.items():
        page.remove_listener(event, listener)
    page.goto("about:blank")
    assert faults == []


@pytest.fixture
def heartbeat(tmp_path):
    """Six seconds: what a projector shows at once."""
    return write(tmp_path / "beat.wav", sound("murmur", 48000))
