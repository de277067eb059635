"""The page in Chromium, as its user sees and works it."""

import base64
import csv
import zipfile
from pathlib import Path

import soundfile

HERE = Path(__file__).parent
PROJECTOR, PHONE = {"width": 1280, "height": 720}, {"width": 360, "height": 740}

TABLES = """() => Object.fromEntries([...tables.children].map((table) => {
    const [head, ...rows] = [...table.rows].map((row) => [...row.cells].map((c) => c.textContent));
    const named = rows.map((row) => Object.fromEntries(head.map((name, i) => [name, row[i]])));
    return [table.caption.textContent, named];
}))"""

DROP = """(files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, data] of files) {
        const bytes = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
        dataTransfer.items.add(new File([bytes], name));
    }
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def encoded(data):
    return base64.b64encode(bytes(data)).decode()


class Tab:
    def __init__(self, page, script):
        self.page, self._script = page, script

    def visit(self, url, first=""):
        with self.page.add_init_script(f"{first};{self._script}"):
            self.page.goto(url)
        self.page.wait_for_selector("body.ready, #notice:visible")

    def reload(self):
        """As iOS does it, without a word to the page."""
        self.page.evaluate("Event.prototype.preventDefault = () => {}")
        self.visit(self.page.url)

    def settle(self):
        """Waits until the page has been drawn."""
        self.page.evaluate("new Promise(requestAnimationFrame)")

    def click(self, *ids):
        for name in ids:
            self.page.evaluate("(id) => document.getElementById(id).click()", name)
            self.settle()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.settle()

    def text(self, name):
        self.settle()
        return self.page.text_content(f"#{name}")

    def wait_for(self, name, text):
        self.page.locator(f"#{name}").filter(has_text=text).wait_for()

    def choose(self, model):
        self.page.get_by_role("button", name=model, exact=True).dispatch_event("click")
        self.settle()

    def drop(self, *paths):
        self.page.evaluate(DROP, [(path.name, encoded(path.read_bytes())) for path in paths])

    def open(self, *paths):
        self.drop(*paths)
        self.wait_for("title", paths[0].name)

    def results(self):
        """The rows of each table, by its caption."""
        self.click("table")
        tables = self.page.evaluate(TABLES)
        self.page.evaluate("document.getElementById('results').close()")
        return tables

    def in_view(self):
        self.settle()
        return self.page.get_attribute("#overview", "aria-valuetext")

    def listen(self):
        """To fast_microphone.js, which `feed` then plays into."""
        self.press("m")
        self.wait_for("state", "live")

    def feed(self, samples, times=1):
        self.page.evaluate("([data, times]) => feed(data, times)", [encoded(samples), times])

    def describe(self, **fields):
        """Fills in the open recording's class, patient, site or name."""
        if self.page.is_hidden("#editor"):
            self.click("edit")
        for name, text in fields.items():
            field = self.page.locator(f"#recording-{name.replace('label', 'class')}")
            field.select_option(text) if name == "site" else field.fill(text)
        self.page.evaluate("document.activeElement.blur()")

    def download(self, button, folder):
        with self.page.expect_download() as download:
            self.click(button)
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def show_library(self):
        """The text of each recording's row."""
        self.click("open-library")
        self.page.wait_for_function("() => !document.querySelector('td.verdict:empty')")
        return [row.locator("td").all_text_contents()[:-1] for row in self._rows.all()]

    @property
    def _rows(self):
        return self.page.locator("#recordings tr:has(.name)")

    def report(self):
        """Its body, once it shows."""
        body = self.page.frame_locator("#report-frame").locator("body:has(*)")
        body.wait_for()
        return body

    def save(self, folder):
        """Saves the library as a zip, and unpacks it there."""
        self.click("open-library")
        with zipfile.ZipFile(self.download("save-zip", folder.parent)) as archive:
            archive.extractall(folder)
        return Saved(folder)


class Saved:
    """A saved library, read without the product."""

    def __init__(self, folder):
        self.folder = folder
        self.rows = read_csv(folder / "manifest.csv")

    def samples(self, index=-1):
        samples, rate = soundfile.read(self.folder / self.rows[index]["file"], dtype="int16")
        assert rate == 8000
        return samples

    def marks(self, index=-1, ending=".txt"):
        path = (self.folder / self.rows[index]["file"]).with_suffix(ending)
        lines = path.read_text("utf-8").splitlines() if path.exists() else []
        rows = [line.split("\t") for line in lines if not line.startswith("#")]
        return [(float(start), float(end), name) for start, end, name in rows]

    def model_labelled(self, index=-1):
        return self.marks(index, ".model-labelled")


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def as_shown(said):
    """A prediction as the page's tables should give it."""

    def row(one):
        cells = {"start": f"{one.start:.3f}", "end": f"{one.end:.3f}", **one.as_row(True)}
        del cells["confidence"]
        return {name: str(cell or "") for name, cell in cells.items()}

    tables = {
        "Whole recording": [row(said)],
        "Timeline": [row(window) for window in said.windows],
        "Events": [event.as_row(True) for event in said.events],
    }
    return {caption: rows for caption, rows in tables.items() if rows}
