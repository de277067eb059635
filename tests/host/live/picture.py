"""Makes the picture of `stetho listen --plot`: python tests/host/live/picture.py"""

from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib
import numpy as np
import soundfile
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from stethokit import load_model
from stethokit.audio.examples import heartbeat
from stethokit.live import listening, plot
from stethokit.live.events import Hint
from stethokit_codegen.program import SAMPLE_RATE

PICTURE = Path(__file__).parents[3] / "docs" / "images" / "live.png"


def main():
    with TemporaryDirectory() as folder, matplotlib.rc_context(plot._STYLE):
        file = Path(folder, "synthetic-heart.wav")
        sound = np.concatenate([heartbeat(4, rate=75), heartbeat(8, rate=75, murmur=0.15)])
        soundfile.write(file, sound, SAMPLE_RATE)
        canvas = FigureCanvasAgg(figure := Figure((11, 5.6), dpi=100))
        with listening.to_file(load_model("heart"), file, None, paced=False) as session:
            view = plot.Plot(figure, session.source, session.model, session.labels, session.sounds)
            for event in session.events:
                if not isinstance(event, Hint):
                    view.show(event)
        view.draw()
        Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(
            PICTURE, optimize=True
        )


if __name__ == "__main__":
    main()
