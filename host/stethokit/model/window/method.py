"""A window model: the features of each window, and a classifier of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Self

from stethokit_codegen.layers import Classifier
from stethokit_codegen.program import MIN_SAMPLES, Program
from stethokit_codegen.quantise import require_few_features

from ...audio.windows import MAX_WINDOW
from ...base.errors import StethoError
from ...features.recipe import Recipe
from ...runtimes import Target, open_runtime
from .prediction import Predictor
from .rules import HEART_RATE, Rules


@dataclass(frozen=True, eq=False)
class WindowMethod:
    window: int  # samples
    recipe: Recipe
    classifier: Classifier
    rules: Rules = field(default_factory=Rules)

    def __post_init__(self) -> None:
        if type(self.window) is not int or not MIN_SAMPLES <= self.window <= MAX_WINDOW:
            raise StethoError(f"the window must be {MIN_SAMPLES} to {MAX_WINDOW} samples")

    @property
    def checks(self) -> tuple[str, ...]:
        return self.rules.checks

    @property
    def classes(self) -> int:
        return self.classifier.classes

    @property
    def columns(self) -> list[str]:
        return self.recipe.columns

    @property
    def weight_bytes(self) -> int:
        return self.classifier.table_bytes

    @property
    def format_version(self) -> int:
        return self.classifier.format_version

    def to_json(self) -> dict[str, Any]:
        return {
            "window": self.window,
            "features": self.recipe.to_json(),
            "classifier": self.classifier.to_json(),
            "rules": self.rules.to_json(),
        }

    @classmethod
    def from_json(cls, body: dict[str, Any]) -> Self:
        require_few_features(sum(len(selection["columns"]) for selection in body["features"]))
        recipe = Recipe.from_json(body["features"])
        classifier = Classifier.from_json(body["classifier"], len(recipe.columns))
        rules = Rules.from_json(body["rules"], classifier.classes)
        return cls(body["window"], recipe, classifier, rules)

    def program(self, name: str, labels: tuple[str, ...], fingerprint: str) -> Program:
        return Program(
            name,
            self.window,
            self.recipe.calls,
            labels,
            self.classifier,
            fingerprint=fingerprint,
            gate=self.rules.gate,
            focus=self.rules.focus,
            heart_rate=HEART_RATE if self.rules.heart_rate else None,
        )

    @contextmanager
    def predictor(self, program: Program, target: Target) -> Iterator[Predictor]:
        with open_runtime(target, program) as runner:
            yield Predictor(program, runner)
