"""The page's main paths in Firefox and in WebKit, the engine of Safari. Each skips if absent."""

import base64
import io
import os
import shutil
import subprocess
import time
import zipfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import soundfile

from host.live.room import private_room, running
from skips import skip_without
from stethokit.audio.examples import examples
from web.browsing import DROP, TABLES, as_shown, encoded

webdriver = pytest.importorskip("selenium.webdriver")
pytestmark = [pytest.mark.browser, pytest.mark.filterwarnings("ignore:setting remote_server_addr")]

# A download's dialog is out of a test's reach, so the file is taken just before it.
CATCH_DOWNLOADS = """
const address = URL.createObjectURL;
URL.createObjectURL = (blob) => {
    const reader = new FileReader();
    reader.onload = () => (window.downloaded = reader.result.split(",")[1]);
    reader.readAsDataURL(blob);
    return address(blob);
};
HTMLAnchorElement.prototype.click = () => {};
"""


def installed(*tools):
    paths = [shutil.which(tool) for tool in tools]
    if not all(paths):
        skip_without(", ".join(tools), "see docs/web.md")
    return paths


@contextmanager
def firefox():
    program, driver, _ = installed("firefox", "geckodriver", "pulseaudio")
    options = webdriver.FirefoxOptions()
    options.binary_location = program
    options.add_argument("-headless")
    options.set_preference("media.navigator.streams.fake", True)  # a tone
    options.set_preference("media.navigator.permission.disabled", True)
    with (
        private_room() as room,  # its audio runs only if there is something to play on
        webdriver.Firefox(options, webdriver.FirefoxService(driver, env=room.env)) as browser,
    ):
        yield browser


@contextmanager
def webkit():
    driver, screen = installed("WebKitWebDriver", "Xvfb")
    (program,) = [*Path("/usr/lib").glob("*/webkit2gtk-4.*/MiniBrowser")][-1:]
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(program)
    for flag in ("--automation", "--enable-mock-capture-devices=true"):
        options.add_argument(flag)
    with running([screen, "-displayfd", "1"], stdout=subprocess.PIPE, text=True) as display:
        environment = os.environ | {"DISPLAY": f":{display.stdout.readline().strip()}"}
        service = webdriver.WebKitGTKService(driver, env=environment)
        with webdriver.WebKitGTK(options, service) as browser:
            yield browser


class Window:
    def __init__(self, browser):
        self.browser = browser

    def visit(self, url):
        self.browser.get(url)
        self.wait("document.body.classList.contains('ready')")
        self.browser.execute_script(CATCH_DOWNLOADS)

    def value(self, expression, *arguments):
        return self.browser.execute_script(f"return {expression}", *arguments)

    def wait(self, expression):
        deadline = time.monotonic() + 60
        while not (found := self.value(expression)):
            assert time.monotonic() < deadline, self.value("notice.textContent")
            time.sleep(0.1)
        return found

    def wait_for(self, name, text):
        self.wait(f"document.getElementById('{name}').textContent.includes('{text}')")

    def element(self, name):
        self.wait(f"document.getElementById('{name}').offsetParent !== null")
        return self.browser.find_element("id", name)

    def results(self):
        self.element("table").click()
        tables = self.value(f"({TABLES})()")
        self.value("results.close()")
        return tables

    def saved(self):
        self.element("open-library").click()
        self.element("save-zip").click()
        return zipfile.ZipFile(io.BytesIO(base64.b64decode(self.wait("window.downloaded"))))


@pytest.fixture(scope="module", params=[firefox, webkit])
def browser(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SE_OFFLINE", "true")
        with request.param() as browser:
            browser.set_window_size(1280, 860)
            yield browser


@pytest.fixture
def window(browser, served):
    window = Window(browser)
    window.visit(served)
    yield window
    window.value("[indexedDB.deleteDatabase('stethokit'), localStorage.clear()].length")


def test_a_file_is_judged_labelled_kept_reported_and_saved(window, served, models, heartbeat):
    window.value(f"({DROP})(arguments[0])", [[heartbeat.name, encoded(heartbeat.read_bytes())]])
    window.wait_for("title", heartbeat.name)
    assert window.results() == as_shown(models["heart"].classify(heartbeat))
    window.element("edit").click()
    window.element("recording-class").send_keys("murmur")
    window.element("recording-patient").send_keys("Ada")
    window.element("mark-confirm-all").click()
    window.wait_for("checked", "marks checked")
    window.wait("state.textContent === 'kept'")

    window.visit(served)
    archive = window.saved()
    assert archive.namelist() == ["beat.wav", "beat.model-labelled", "beat.txt", "manifest.csv"]
    assert archive.read("beat.wav") == heartbeat.read_bytes()
    assert b"beat.wav,murmur,Ada," in archive.read("manifest.csv")
    window.browser.find_element("css selector", "#recordings th button").click()
    shown = "document.querySelector('iframe').contentDocument"
    window.wait(f"{shown}.querySelectorAll('audio').length === 1")
    assert "Ada" in window.value(f"{shown}.body.innerText")
    assert window.value(f"{shown}.styleSheets.length") == 1  # the page's policy lets it through


def test_an_example_gives_the_same_bits(window, models):
    name, samples = next(iter(examples("heart").items()))
    window.browser.find_element("css selector", "#examples button").click()
    window.wait_for("title", name)
    assert window.results() == as_shown(models["heart"].classify(samples))


def test_the_browsers_fake_microphone_is_recorded(window):
    window.element("first-microphone").click()
    window.wait_for("state", "live")
    window.element("headphones").click()
    window.element("record").click()
    window.wait("record.textContent.match(/Stop 0:0[3-9]/)")
    window.element("record").click()
    archive = window.saved()
    samples, rate = soundfile.read(io.BytesIO(archive.read(archive.namelist()[0])))
    assert (rate, len(samples) >= 3 * rate) == (8000, True)
    assert np.abs(samples).max() > 0.01
