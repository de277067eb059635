"""The `stetho` command. Each subcommand is a thin layer over a Python call, imported when used."""

import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from ..base.errors import StethoError, StethoWarning, UsageError
from ..base.files import reason
from ..base.version import __version__
from . import (
    app,
    bench,
    calibrate,
    check_board,
    classify,
    demo,
    deploy,
    doctor,
    evaluate,
    examine,
    features,
    importing,
    info,
    live,
    study,
    takes,
    train,
    verify,
)
from .output import complain

# The commands by job, each with a summary that fits on its line of `stetho --help`.
_JOBS = {
    "Start here": {
        demo.demo: "Walk through the whole toolkit on synthetic sounds.",
        doctor.doctor: "Show what is installed, and what is missing.",
    },
    "Listen": {
        classify.classify: "Classify recordings, or list the sounds in them.",
        examine.examine: "Give one result and report for each patient.",
        live.listen: "Classify a microphone or a board, live.",
        app.app: "Listen, look and label in a browser.",
    },
    "Collect recordings": {
        live.record: "Add a labelled recording to a data set.",
        takes.takes: "Copy a board's own recordings into a data set.",
    },
    "Make a model": {
        features.features: "Print the features of recordings.",
        train.train: "Cross-validate, fit and save a model.",
        calibrate.calibrate: "Set a model's threshold on your own recordings.",
        importing.import_: "Make a model of your own network, from ONNX.",
        evaluate.evaluate: "Score a model on labelled recordings.",
        study.study: "Repeat a paper's experiments on your recordings.",
        info.info: "Describe a model.",
    },
    "Put it on a board": {
        deploy.export: "Write a model as C, MicroPython or a web page.",
        verify.verify: "Check that an export computes the same bits.",
        bench.bench: "Measure a model's time, flash and RAM.",
        deploy.simulate: "Play a recording into an emulated Pico.",
        check_board.check_board: "Check a new board's wiring.",
        deploy.flash: "Install the firmware and models on a board.",
    },
}


class _ByJob(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for job, summaries in _JOBS.items():
            rows = [(f"{command.name:{width}}", text) for command, text in summaries.items()]
            with formatter.section(job):
                formatter.write_dl(rows)


@click.group(
    "stetho",
    cls=_ByJob,
    commands=[command for summaries in _JOBS.values() for command in summaries],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Example: stetho demo",
)
@click.version_option(__version__, prog_name="stethokit")
def stetho() -> None:
    """Train a lung- or heart-sound classifier, put it on a microcontroller, and prove that it
    computes the same bits there.

    A research and teaching tool, not a medical device.
    """


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    complain("warning", message)


def run(arguments: Sequence[str] | None = None) -> int:
    """The exit status: 0 on success, 1 for a failed job or check, 2 for wrong usage."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", StethoWarning)
        warnings.showwarning = _show_warning
        try:
            status = stetho.main(arguments, "stetho", standalone_mode=False)
            sys.stdout.flush()
        except click.exceptions.NoArgsIsHelpError as error:
            click.echo(error.format_message(), err=True)
            return 2
        except click.ClickException as error:
            complain("error", " ".join(error.format_message().split()))
            return error.exit_code
        except StethoError as error:
            complain("error", error)
            return 2 if isinstance(error, UsageError) else 1
        except (click.Abort, KeyboardInterrupt):
            return 130
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        except OSError as error:
            complain("error", f"{error.filename}: {reason(error)}" if error.filename else error)
            return 1
        except MemoryError:
            complain("error", "out of memory; close other programs, or give less at a time")
            return 1
    return int(status or 0)


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # Windows would write a file or a pipe in its code page, which a label may not fit.
            chosen = sys.platform != "win32" or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")
    sys.exit(run())
