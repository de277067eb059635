"""Makes the README's picture: python tests/web/picture.py CIRCOR/84864_TV.wav"""

import io
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import sync_playwright

from stethokit import load_model
from stethokit.deploy.web.document import web_page
from stethokit.deploy.web.server import SHIPPED_MODELS

PICTURE = Path(__file__).parents[2] / "docs" / "images" / "web.png"


def main(recording):
    with TemporaryDirectory() as folder, sync_playwright() as driver:
        file = Path(folder, "index.html")
        file.write_text(web_page([load_model(name).program for name in SHIPPED_MODELS]), "utf-8")
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        size = {"width": 1280, "height": 720}
        page = browser.new_page(viewport=size, device_scale_factor=1.5, reduced_motion="reduce")
        page.goto(file.as_uri())
        page.wait_for_selector("body.ready")
        page.set_input_files("#picker", recording)
        page.wait_for_selector("#stage")
        for key in ("+", "ArrowRight", "ArrowRight"):
            page.keyboard.press(key)
        shot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    shot.save(PICTURE, optimize=True)


if __name__ == "__main__":
    main(sys.argv[1])
