"""One result for each patient, from the recordings of all their sites."""

import os
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from stethokit_codegen.layers import SCORE_ONE

from ...base.errors import StethoError, UsageError, warn
from ...base.files import PathLike, require_writable
from ...base.parallel import spread
from ...datasets import Clip, Data, list_recordings
from ...datasets.sites import HEART_SITES
from ...model import TrainedModel, load_model
from ...model.labels import background_of
from ...model.prediction import Prediction
from ...model.stream.inference import Inference
from .page import write_page
from .results import Examination
from .script import Script
from .sites import Listener, Site


def examine(
    model: TrainedModel | PathLike, data: Data, *, report: PathLike | None = None
) -> list[Examination]:
    """A patient is abnormal if any of their sites is. This is no diagnosis.

    data: a table with file, patient and site; a folder; or one patient's files. It needs no labels.
    report: an HTML file to write, with a page for each patient.
    """
    return examine_clips(load_model(model), list_recordings(data), report)


def examine_clips(
    model: TrainedModel, clips: Sequence[Clip], report: PathLike | None
) -> list[Examination]:
    if report is not None:
        require_other_file(report, (clip.path for clip in clips))
        require_writable(report)
    listener = Listener.of(model)
    tasks = (partial(listener.listen, clip) for clip in clips)
    heard = list(spread(tasks, "Listening", len(clips), here=True))
    problems = [site["problem"] for site in heard if "problem" in site]
    if len(problems) == len(heard):
        raise StethoError(problems[0] if problems else "there are no recordings to examine")
    for problem in problems:
        warn(f"could not use {problem}")

    patients: dict[str, list[Site]] = {}
    for clip, site in zip(clips, heard, strict=True):
        patients.setdefault(clip.patient or "", []).append(site)
    for sites in patients.values():
        sites.sort(key=_usual_order)
    about = {"name": model.name, "heart": model.program.gives_heart_rate, **_classes(model.labels)}
    if report is not None:
        write_page(report, about, patients)
    script = Script()
    rows = (script.call("patientResult", about, *patient) for patient in patients.items())
    return [Examination.from_row(row) for row in rows]


def patient_label(
    labels: Sequence[str], sites: Iterable[Prediction | Inference]
) -> tuple[str, float]:
    """The label and confidence that `examine` gives a patient whose sites had these results."""

    def verdict(site: Prediction | Inference) -> dict[str, Any]:
        if isinstance(site, Prediction):
            scores = site.scores
        else:
            scores = {k: int(s) / SCORE_ONE for k, s in zip(labels, site.scores, strict=True)}
        return {
            "label": max(scores, key=scores.__getitem__),
            "scores": scores,
            "reason": site.reason,
        }

    result = Script().call("patientVerdict", _classes(labels), [verdict(site) for site in sites])
    return result["label"], result["confidence"]


def require_other_file(report: PathLike, inputs: Iterable[PathLike]) -> None:
    if os.path.realpath(report) in map(os.path.realpath, inputs):
        raise UsageError(f"the report would replace {report}; give it another name")


def _classes(labels: Sequence[str]) -> dict[str, Any]:
    return {"labels": list(labels), "normal": background_of(labels)}


def _usual_order(site: Site) -> int:
    """The heart's sites as they are listened to, and the rest as they came."""
    return HEART_SITES.index(site["site"]) if site["site"] in HEART_SITES else len(HEART_SITES)
