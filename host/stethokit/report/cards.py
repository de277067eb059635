"""Scores and models, written out for people."""

from typing import TYPE_CHECKING, Any

import click

from ..base.console import kilobytes, percent, print_table, printable
from .imported import print_agreement

if TYPE_CHECKING:
    from ..model import TrainedModel


def print_scores(scores: dict[str, Any]) -> None:
    labels, confusion = scores["labels"], scores["confusion"]
    _print_customary(scores)
    click.echo(
        f"Accuracy {percent(scores['accuracy'])}, balanced {percent(scores['balanced_accuracy'])}; "
        f"always saying the commonest class gives {percent(scores['majority_baseline'])}.\n"
    )
    rates = [
        (label, sum(row), *(percent(scores[key][label]) for key in ("sensitivity", "specificity")))
        for label, row in zip(labels, confusion, strict=True)
    ]
    print_table([("class", "clips", "sensitivity", "specificity"), *rates])
    click.echo("\nConfusion matrix: a row for each true class, a column for each predicted one.")
    rows = [(f"{i} {label}", *confusion[i - 1]) for i, label in enumerate(labels, 1)]
    print_table([("", *range(1, len(labels) + 1)), *rows])
    if wholes := scores.get("wholes"):
        click.echo(
            f"\nOn the {wholes['clips']:,} whole recordings: accuracy "
            f"{percent(wholes['accuracy'])}, balanced {percent(wholes['balanced_accuracy'])}."
        )
        _print_customary(wholes)
    print_card(scores.get("events", {}), "events in whole recordings")


def _print_customary(scores: dict[str, Any]) -> None:
    for name, score in dict(scores.get("customary", {})).items():
        interval = "" if score["low"] is None else " (95% interval {low:.3f} to {high:.3f})"
        click.echo(f"{printable(name)}: {score['value']:.3f}{interval.format_map(score)}.")


def print_card(card: dict[str, Any], title: str = "on unseen patients") -> None:
    """Figures by name, each with its interval."""
    rows = [
        (
            name,
            "{value:.3f}".format_map(figure),
            "" if figure["low"] is None else "{low:.3f} to {high:.3f}".format_map(figure),
        )
        for name, figure in card.items()
        if figure["value"] is not None
    ]
    if rows:
        click.echo()
        print_table([(title, "value", "95% interval"), *rows])


def print_calibration(record: dict[str, Any]) -> None:
    wanted, normal, abnormal = record["specificity"], record["normal"], record["abnormal"]
    shift = record["shift"]
    moved = f"{'rose' if shift > 0 else 'fell'} by {abs(shift):.2f} in log odds"
    click.echo(
        f"Calibrated on {printable(record['data'])} for a specificity of {wanted['value']:g}: "
        f"the threshold {moved if abs(shift) >= 0.005 else 'did not move'}.\n"
    )
    header = ("", "people", "recordings", "called abnormal before", "now", "people with any")
    counts = ("people", "recordings", "before", "after", "people_after")
    groups = (name for name in ("normal", "abnormal") if record[name])
    print_table([header, *((name, *(record[name][key] for key in counts)) for name in groups)])
    click.echo(
        f"\nFrom {normal['people']:,} people, the specificity on others like them may be "
        f"{wanted['low']:.2f} to {wanted['high']:.2f} (95% interval)."
    )
    if abnormal:
        low, high = abnormal["after_interval"]
        found = abnormal["after"] / abnormal["recordings"]
        click.echo(f"The sensitivity is {found:.2f} (95% interval {low:.2f} to {high:.2f}).")
    else:
        click.echo("The sensitivity is not known: that needs abnormal recordings too.")


def print_model(model: "TrainedModel") -> None:
    record = model.training
    patients = f" of {record['patients']:,} patients" if record.get("patients") else ""
    weights = kilobytes(model.method.weight_bytes)
    gap = record.get("score_difference")
    stream = model.program.stream
    read = stream.network.inputs if stream else len(model.features)
    agreement = f"{record.get('agreement', 0):.2%} of windows get scikit-learn's label"
    rows = [
        ("data", f"{record.get('data')}: {record.get('clips', 0):,} clips{patients}"),
        ("credit", record.get("credit")),
        ("labels", ", ".join(model.labels)),
        ("window", f"{model.window:g} s"),
        ("adapted from", record.get("adapted_from")),
        ("imported from", record.get("imported_from")),
        ("features", f"{record.get('features')} ({read} are read)"),
        ("classifier", f"{record.get('classifier')} ({weights} of weights)"),
        ("events", stream and ", ".join(stream.events)),
        ("refuses", ", ".join(model.method.checks)),
        ("also gives", ", ".join(model.program.rates)),
        ("agreement", "" if stream else agreement),
        ("scores", f"within {gap:.4f} of its probabilities" if isinstance(gap, float) else ""),
    ]
    print_table([row for row in rows if row[1]], left=2, header=False)
    if calibration := record.get("calibration"):
        click.echo()
        print_calibration(calibration)
        click.echo("\nAny scores below are from before it was calibrated.")
    if before := record.get("before_adapting"):
        click.echo(
            f"\nBefore adapting: accuracy {percent(before['accuracy'])}, balanced "
            f"{percent(before['balanced_accuracy'])}."
        )
    if "import" in record:
        print_agreement(record)
        return
    if not (scores := record.get("cross_validation")):
        click.echo("\nNot cross-validated.")
        return
    apart = "patients kept apart" if scores["patients_apart"] else "patients NOT known to be apart"
    click.echo(
        f"\n{printable(scores['folds'])}-fold cross-validation of the integer model, {apart}."
    )
    print_scores(scores)
