"""stetho features."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..base.errors import StethoError, UsageError
from ..runtimes import Target
from . import labels, options
from .output import EachFile, Record, complain, print_records

if TYPE_CHECKING:
    from ..datasets import Clip

_PICTURE = "features.png"


@click.command(epilog="Example: stetho features breath.wav --features hjorth,msld-a:d=1-3")
@click.argument("files", metavar="FILE...", nargs=-1)
@click.option(
    "--features", "chosen", default="msld-a,time", show_default=True, help=options.FEATURES_HELP
)
@click.option(
    "--plot",
    is_flag=False,
    flag_value=_PICTURE,
    metavar="[FILE.png]",
    help=f"Draw them too, as PNG, SVG or PDF. Alone, it writes {_PICTURE}.",
)
@click.option(
    "--by",
    type=click.Choice(["class", "scale"]),
    help="Box plots of each column, or curves along the scales. [default: scale]",
)
@labels.data_options
@options.runtime("reference")
@options.output_format()
def features(
    files: tuple[str, ...],
    chosen: str,
    plot: str | None,
    by: str | None,
    loader: labels.Loader,
    runtime: str | None,
    port: str | None,
    image: str | None,
    form: str,
) -> int:
    """Print the features of whole recordings, in the papers' units.

    A folder or table, as for `stetho train`, stands for its labelled clips. In a plot, any other
    file's class is the name of its folder.
    """
    if plot is not None and _is_input(plot):  # a bare --plot came before the files
        files, plot = (plot, *files), _PICTURE
    if not files:
        raise UsageError("missing FILE...: name the recordings to measure")
    if by and plot is None:
        raise UsageError("--by goes with --plot")

    import numpy as np

    from ..audio import read_audio
    from ..base.errors import RuntimeFault
    from ..features.recipe import Recipe
    from ..measuring.on_runtime import measuring

    recipe = Recipe.parse(chosen)
    target = Target(options.chosen_runtime(runtime, port, image), port, image)
    labelled = any(map(_is_data, files))
    if loader.has_options and not labelled:
        raise UsageError("--split, --relabel, --column, --audio and --sheet go with a data set")
    sources = _sources(files, loader)
    if plot is not None:
        from ..features.plot import Plot

        picture = Plot(plot, recipe, by or "scale")
        picture.require_few([clip.label for _, clips in sources for clip in clips])
    queue = iter(sources)
    drawn: list[list[float]] = []
    classes: list[str] = []

    with measuring(recipe, target) as measure:

        def rows(file: str) -> Iterator[Record]:
            clips = next(queue)[1]
            recordings = {
                c: read_audio(file, channel=c)[0] for c in {clip.channel for clip in clips}
            }
            for clip in clips:
                try:
                    values = measure(clip.cut(recordings[clip.channel])).tolist()
                except RuntimeFault:
                    raise
                except StethoError as error:
                    complain("error", f"{clip if clip.is_part else file}: {error}")
                    each.status = 1
                    continue
                if plot is not None:
                    drawn.append(values)
                    classes.append(clip.label)
                place = {"label": clip.label, "start": clip.start, "end": clip.end}
                named = dict(zip(recipe.columns, values, strict=True))
                yield {"file": file, **(place if labelled else {}), **named}

        each = EachFile([file for file, _ in sources], rows)
        if plot is not None and labelled and form == "table":  # too many rows for anyone to read
            for _ in each:
                pass
        else:
            print_records(each, form)
    if plot is not None and drawn:
        picture.save(np.array(drawn), classes)
        click.echo(f"Saved {plot}.", err=form != "table")
    return each.status


def _is_data(name: str) -> bool:
    from ..datasets.annotations.formats import names_recordings
    from ..datasets.tables.reading import SUFFIXES

    endings = {*SUFFIXES, ".labels", ".textgrid", ".eaf"} if os.path.isfile(name) else {".csv"}
    return (
        os.path.isdir(name) or Path(name).suffix.lower() in endings or names_recordings(Path(name))
    )


def _is_input(name: str) -> bool:
    from ..datasets.search import AUDIO_SUFFIXES

    return _is_data(name) or Path(name).suffix.lower() in {*AUDIO_SUFFIXES, ".hea", ".dat"}


def _sources(names: tuple[str, ...], loader: labels.Loader) -> list[tuple[str, list["Clip"]]]:
    """Each recording, with the clips to measure in it."""
    from ..datasets import Clip
    from ..datasets.dataset import by_file

    sources = []
    for name in names:
        if _is_data(name):
            clips = loader.load(name, every_mark=True).clips
            sources += [(str(p), [clips[i] for i in at]) for p, at in by_file(clips).items()]
        else:
            sources.append((name, [Clip(Path(name), Path(os.path.abspath(name)).parent.name)]))
    return sources
