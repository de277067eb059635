"""What a shipped model's file says of how it was made."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from ..audio import sample_digest
from ..learning.protocol import versions
from ..learning.stream.data import Recording
from ..scoring.leaks import fingerprints_of
from .recipe import Recipe
from .sources import SOURCES, Sets, missing_sets

_PACKAGES = ("jax", "jaxlib", "optax", "numpy", "scipy", "soxr")


def training_record(
    recipe: Recipe, sets: Sets, seed: int, effort: float, chosen: Any
) -> dict[str, Any]:
    """chosen: a dataclass of the thresholds."""
    trained, config = recipe.trained_sets(sets), recipe.learner.config
    own = [each for its in trained.values() for each in its]
    patients = {recording.group for recording in own}
    return {
        "data": ", ".join(trained),
        "credit": "; ".join(SOURCES[name].credit for name in sets),
        "clips": len(own),
        "skipped": 0,
        "patients": len(patients),
        "features": f"{recipe.name} frames",
        "classifier": f"a network of {config.channels} channels, and the chest check",
        "seed": seed,
        "recipe": {
            "effort": effort,
            "config": asdict(config),
            "targets": recipe.targets._asdict(),
            "chosen": asdict(chosen),
            "sets": {name: _described(recordings) for name, recordings in sets.items()},
            "missing": missing_sets(recipe.sets, sets),
        },
        "seen": fingerprints_of(patients, _digests(own)),
        "versions": versions() | {name: version(name) for name in _PACKAGES},
    }


def _described(recordings: Sequence[Recording]) -> dict[str, object]:
    digests = "".join(sorted(sample_digest(recording.samples) for recording in recordings))
    return {
        "recordings": len(recordings),
        "patients": len({recording.group for recording in recordings}),
        "seconds": round(sum(recording.seconds for recording in recordings)),
        "sha256": hashlib.sha256(digests.encode()).hexdigest(),
    }


def _digests(recordings: Iterable[Recording]) -> Iterator[str]:
    for recording in recordings:
        yield from (sample_digest(each.samples) for each in (recording, *recording.cut_segments()))
