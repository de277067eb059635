"""What `stetho import` found, written out for people."""

from typing import Any

import click

from ..base.console import percent, print_table, printable


def print_agreement(record: dict[str, Any]) -> None:
    found = record["import"]
    click.echo(
        f"\nAgreement with the float network: {percent(found['same_label'])} of clips get the same "
        "label."
    )
    keys = ("float_auc", "integer_auc", "mean_difference", "largest_difference")
    rows = [
        (sound, *("-" if figures[key] is None else f"{figures[key]:.4f}" for key in keys))
        for sound, figures in found["sounds"].items()
    ]
    headings = ("sound", "float AUC", "integer AUC", "mean score difference", "largest")
    print_table([headings, *rows])
    click.echo("An AUC on clips that the network was trained on says nothing of new patients.\n")

    rows = [
        (
            *(layer[key] for key in ("name", "kind", "channels")),
            f"{layer['peak']:.3g}",
            _share(layer),
        )
        for layer in found["layers"]
    ]
    print_table([("layer", "kind", "channels", "largest value", "saturated"), *rows], left=2)
    saturating = [printable(layer["name"]) for layer in found["layers"] if layer["saturated"]]
    click.echo(f"Saturates: {', '.join(saturating)}." if saturating else "No layer saturates.")


def _share(layer: dict[str, Any]) -> str:
    share = layer["saturated"]
    return "-" if not share else "<0.01%" if share < 1e-4 else f"{share:.2%}"
