"""How well `stetho examine` describes murmurs: the tables of docs/examine.md.

    STETHO_DATA=FOLDER python tests/benchmarks/murmurs.py [MODEL]

The rule's constants were chosen on the CirCor patients whose ID is no multiple of 3.
"""

import csv
import os
import sys
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from sklearn.metrics import roc_auc_score

import stethokit
from stethokit.datasets import Clip
from stethokit.report.examination import examine_clips

DATA = Path(os.environ["STETHO_DATA"])
TIMINGS = {"Holosystolic": "holo", "Early-systolic": "early", "Mid-systolic": "mid"}


def read(table):
    with open(DATA / table, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def share(hits):
    return f"{np.mean(hits):.0%} of {len(hits)}"


def circor(model):
    rows = {
        r["Patient ID"]: r for r in read("circor/training_data.csv") if r["Murmur"] == "Present"
    }
    files = [f for f in (DATA / "circor").rglob("*.flac") if f.name.split("_")[0] in rows]
    examined = [(rows[each.patient], each.murmur) for each in stethokit.examine(model, files)]
    for name, held_out in (("tuned on", {False}), ("held out", {True}), ("all", {False, True})):
        some = [
            (row, said) for row, said in examined if (int(row["Patient ID"]) % 3 == 0) in held_out
        ]
        described = [(row, said) for row, said in some if said]
        systolic = [
            (row, said) for row, said in described if row["Systolic murmur timing"] != "nan"
        ]
        alone = [said for row, said in systolic if row["Diastolic murmur timing"] == "nan"]
        print(f"\nCirCor, {name}: {len(described)} of {len(some)} patients' murmurs are described")
        print("  called systolic:", share([said.phase == "systolic" for said in alone]))
        for truth, timing in TIMINGS.items():
            its = [said for row, said in systolic if row["Systolic murmur timing"] == truth]
            print(f"  {truth} called so:", share([said.timing == timing for said in its]))
        loud = [row["Systolic murmur grading"] == "III/VI" for row, _ in systolic]
        print(f"  grade III, AUC: {roc_auc_score(loud, [said.level for _, said in systolic]):.3f}")
        hits = [said.loudest == row["Most audible location"] for row, said in described]
        print("  most audible site:", share(hits))


def tally(model, title, clips):
    """A clip's label is what it is known to be."""
    truths, counts = {clip.patient: clip.label for clip in clips}, defaultdict(Counter)
    for each in examine_clips(model, clips, None):
        murmur = each.murmur and f"{each.murmur.timing} {each.murmur.phase}"
        counts[truths[each.patient]][murmur or f"({each.label})"] += 1
    print(f"\n{title}")
    for truth, said in sorted(counts.items()):
        print(f"  {truth}:", ", ".join(f"{name} {count}" for name, count in said.most_common()))


def other_recorders(model):
    rows = [row for row in read("manikin-hearts/manifest.csv") if row["label"] == "murmur"]
    clips = [Clip(DATA / "manikin-hearts" / row["file"], row["sound"], row["file"]) for row in rows]
    tally(model, "HLS-CMDS, by recording", clips)
    rows = [row for row in read("bmd/manifest.csv") if row["label"] == "murmur"]
    clips = [
        Clip(DATA / "bmd" / r["file"], r["valves"], r["patient"], site=r["site"]) for r in rows
    ]
    tally(model, "BMD-HS, by patient", clips)
    files = sorted(file for file in (DATA / "yaseen").glob("*/*") if file.parent.name != "N")
    tally(model, "Yaseen, by clip", [Clip(file, file.parent.name, str(file)) for file in files])


if __name__ == "__main__":
    heart = stethokit.load_model(sys.argv[1] if len(sys.argv) > 1 else "heart")
    circor(heart)
    other_recorders(heart)
