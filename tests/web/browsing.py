"""The page in Chromium, as its user sees and works it."""

import base64
from pathlib import Path

import soundfile

HERE = Path(__file__).parent
PROJECTOR, PHONE = {"width": 1280, "height": 720}, {"width": 360, "height": 740}

_TABLES = """() => Object.fromEntries([...document.querySelectorAll("table")].map((table) => {
    const [head, ...rows] = [...table.rows].map((row) => [...row.cells].map((c) => c.textContent));
    const named = rows.map((row) => Object.fromEntries(head.map((name, i) => [name, row[i]])));
    return [table.caption.textContent, named];
}))"""

_DROP = """(files) => {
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
    def __init__(self, page):
        self.page = page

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
        self.page.evaluate(_DROP, [(path.name, encoded(path.read_bytes())) for path in paths])

    def open(self, *paths):
        self.drop(*paths)
        self.wait_for("title", paths[0].name)

    def results(self):
        """The rows of each table, by its caption."""
        self.click("table")
        tables = self.page.evaluate(_TABLES)
        self.page.evaluate("document.getElementById('results').close()")
        return tables

    def in_view(self):
        self.settle()
        return self.page.get_attribute("#overview", "aria-valuetext")

    def save(self, folder, label="normal"):
        """The samples and the label track's rows."""
        if self.page.is_hidden("#editor"):
            self.click("edit")
        self.page.fill("#take-class", label)
        with (
            self.page.expect_download(lambda d: d.suggested_filename.endswith(".wav")) as sound,
            self.page.expect_download(lambda d: d.suggested_filename.endswith(".txt")) as track,
        ):
            self.click("save")
        wav, txt = (folder / saved.value.suggested_filename for saved in (sound, track))
        sound.value.save_as(wav)
        track.value.save_as(txt)
        samples, rate = soundfile.read(wav, dtype="int16")
        assert rate == 8000
        rows = [line.split("\t") for line in txt.read_text("utf-8").splitlines()]
        return samples, [(float(start), float(end), name) for start, end, name in rows]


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
