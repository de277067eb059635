"""Chooses a new model's quality checks, and whether it gives a heart rate."""

from collections import Counter

from stethokit_codegen.program import SAMPLE_RATE

from ...base.errors import UsageError, warn
from ...features.quality import CHECKS
from ...measuring.table import Table
from ...model.window.rules import Rules

_MOST_REJECTED = 0.03  # of all clips
_MOST_OF_A_CLASS = 0.25
_LEAST_FOR_A_RATE = 1.5  # seconds


def choose_rules(table: Table, heart_rate: bool | None, of_hearts: bool) -> Rules:
    """A check that would refuse what the model is taught to recognise is left off.

    heart_rate: None gives one if the sounds are `of_hearts`, and the window is long enough.
    """
    sizes, checks = Counter(clip.label for clip in table.clips), []
    for check in CHECKS:
        alone = Rules((check,))
        rows = (row for row in table.rows if any(row.faults))
        hit = Counter(row.clip.label for row in rows if alone.reason(row.lengths, row.faults))
        too_many = hit.total() > max(1, _MOST_REJECTED * sizes.total())
        if too_many or any(hit[k] > max(1, _MOST_OF_A_CLASS * n) for k, n in sizes.items()):
            warn(
                f"{hit.total()} of {sizes.total()} clips would be a poor signal for {check}, so "
                "this model does not check for that"
            )
        else:
            checks.append(check)
    long_enough = table.window >= _LEAST_FOR_A_RATE * SAMPLE_RATE
    if heart_rate and not long_enough:
        raise UsageError(f"a heart rate needs a window of {_LEAST_FOR_A_RATE} s or more")
    if heart_rate is None:
        heart_rate = long_enough and of_hearts
    return Rules(tuple(checks), heart_rate=heart_rate)
