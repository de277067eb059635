"""Scores a saved model on labelled recordings."""

from dataclasses import replace
from pathlib import Path

from ..base.errors import StethoError
from ..base.files import PathLike
from ..datasets import Data, load_dataset
from ..measuring.table import Table, measure, usable
from ..model import TrainedModel, WindowMethod, load_model
from .leaks import warn_about_leaks, warn_about_overlap
from .metrics import Evaluation
from .own_marks import with_own_marks_flagged
from .stream_scores import Listened, listen, of_clips, with_events


def evaluate(model: TrainedModel | PathLike, data: Data) -> Evaluation:
    """Warns of whatever would flatter the score, such as patients who were also trained on.

    Nothing is scored against labels that a model made and no person has checked.
    """
    model = load_model(model)
    method = model.method
    given = with_own_marks_flagged(load_dataset(data).by_recording(), model)
    checked = given.checked()
    dataset = checked.for_model(model.labels).by_recording()
    everything = replace(dataset, clips=[*dataset.clips, *dataset.extras])
    listened: dict[Path, Listened] = {}
    if isinstance(method, WindowMethod):
        whole = measure(everything, method.recipe, method.window)
    else:
        whole = usable(everything)
        listened = listen(model.program, whole.clips, "Listening")

    def score(part: Table) -> Evaluation:
        if isinstance(method, WindowMethod):
            return _score_windows(model.labels, method, part)
        return of_clips(model.labels, part.clips, listened)

    extra = set(dataset.extras)
    table = whole.take([i for i, clip in enumerate(whole.clips) if clip not in extra])
    extras = whole.take([i for i, clip in enumerate(whole.clips) if clip in extra])
    if not table.rows:
        raise StethoError(f"{dataset.name}: none of its clips can be used")
    cautions = warn_about_overlap(table, model.training.get("seen")) + warn_about_leaks(table)
    cautions += checked.notes[len(given.notes) :]
    evaluation = score(table)
    if listened:
        evaluation = with_events(evaluation, dataset, listened, model.program.gives_heart_rate)
    return replace(
        evaluation,
        skipped=table.skipped + dataset.skipped,
        dataset=dataset,
        extras=score(extras) if extras.rows else None,
        cautions=cautions,
        of_saved_model=True,
    )


def _score_windows(labels: tuple[str, ...], method: WindowMethod, table: Table) -> Evaluation:
    scores = table.clip_scores(method.classifier, slice(None), method.rules)
    poor = sum(bool(method.rules.reason(row.lengths, row.faults)) for row in table.rows)
    return Evaluation(labels, table.clips, scores, table.skipped, poor_signal=poor)
