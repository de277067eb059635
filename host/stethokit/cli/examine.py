"""stetho examine."""

from typing import TYPE_CHECKING

import click

from ..base.console import print_table, printable
from . import labels, options
from .output import Record, print_records

if TYPE_CHECKING:
    from ..report.examination.results import Examination, SiteResult

_MURMUR = ("phase", "timing", "level", "loudest")


@click.command(epilog="Example: stetho examine heart ann/*.wav --report ann.html")
@options.model
@click.argument("data", nargs=-1, required=True)
@click.option("--report", metavar="FILE.html", help="Also write a page to print for each patient.")
@labels.table_options
@options.output_format()
def examine(
    model: str,
    data: tuple[str, ...],
    report: str | None,
    columns: labels.Columns,
    audio: str | None,
    sheet: str | None,
    form: str,
) -> int:
    """Give one result for each patient, from all their recordings.

    DATA needs no labels. It is a table with file, patient and site; a folder, or one with a folder
    for each person; or one patient's files. A name such as ann_mitral.wav gives its site.
    """
    from ..datasets import list_recordings
    from ..model import load_model
    from ..report.examination import examine_clips, require_other_file
    from ..report.examination.sites import UNREADABLE

    if report is not None:
        require_other_file(report, (model, *data))
    loaded = load_model(model)
    clips = list_recordings(data, columns=columns, audio=audio, sheet=sheet)
    patients = examine_clips(loaded, clips, report)
    if form == "table":
        _print_patients(patients)
    else:
        print_records((each.as_row() if form == "json" else _flat(each) for each in patients), form)
    if report is not None:
        click.echo(f"Saved {printable(report)}.", err=form != "table")
    return int(any(site.reason == UNREADABLE for each in patients for site in each.sites))


def _flat(patient: "Examination") -> Record:
    row = dict(patient.as_row())
    murmur = row.pop("murmur") or {}
    row["sites"] = "; ".join(f"{each.site or each.file}: {each.label}" for each in patient.sites)
    return row | {f"murmur_{key}": murmur.get(key) for key in _MURMUR}


def _print_patients(patients: list["Examination"]) -> None:
    """Each patient's row, with their sites' under it. Columns with nothing in them are left out."""
    header = ("patient", "label", "confidence", "heart_rate", "breathing_rate", "notes", "file")
    rows: list[tuple[str, ...]] = [header]
    for patient in patients:
        rows.append((patient.patient, *_cells(patient, None), ""))
        for site in patient.sites:
            rows.append((f"  {site.site or '?'}", *_cells(site, site.reason), site.file))
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    print_table(list(zip(*columns, strict=True)), left=len(columns))
    click.echo("\nThis is not a diagnosis: stethokit is a research and teaching tool.")


def _cells(result: "Examination | SiteResult", reason: str | None) -> tuple[str, ...]:
    notes = [reason, "borderline" if result.borderline else None]
    if murmur := result.murmur:
        timing = "holo" if murmur.timing == "holo" else f"{murmur.timing} "
        notes.append(murmur.phase if "+" in murmur.phase else timing + murmur.phase)
        notes += [f"{murmur.level:.1f} dB", murmur.loudest and f"loudest at {murmur.loudest}"]
    confidence = f"{result.confidence:.3f}" if result.confidence else ""
    rates = (f"{rate:.1f}" if rate else "" for rate in (result.heart_rate, result.breathing_rate))
    return result.label, confidence, *rates, ", ".join(filter(None, notes))
