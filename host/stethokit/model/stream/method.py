"""A stream model: a network over frames, the events that it finds, and a verdict pooled from it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

from stethokit_codegen.layers import Classifier
from stethokit_codegen.program import MIN_SAMPLES, STREAM_REASONS, Program
from stethokit_codegen.stream import Network, StreamDesign, TrackerRules
from stethokit_codegen.stream.design import MAX_WINDOW_FRAMES

from ...base.errors import StethoError
from ...features.frames import FRONTENDS
from ...runtimes import Target, open_runtime
from ..labels import require_text
from ..method import Predict
from .prediction import predict

STREAM_CHECKS = tuple(reason for reason in STREAM_REASONS if reason)
CHEST_CHECKS = ("lost-contact", "noise", "not-a-chest")  # those that need the chest check's network


@dataclass(frozen=True, eq=False)
class StreamMethod:
    window: int  # samples that are judged fit or poor at a time
    design: StreamDesign
    classifier: Classifier
    checks: tuple[str, ...] = ("silence",)  # the reasons for which it may say "poor-signal"

    def __post_init__(self) -> None:
        design, longest = self.design, MAX_WINDOW_FRAMES * self.design.frontend.frame_samples
        if type(self.window) is not int or not MIN_SAMPLES <= self.window <= longest:
            raise StethoError(f"a stream model's window must be {MIN_SAMPLES} to {longest} samples")
        for name in (*design.clip_heads, *design.event_heads):
            require_text(name)
        if len(set(design.events)) < len(design.events):
            raise StethoError("two kinds of event have the same name")
        impossible = (() if design.chest else CHEST_CHECKS) + ("no-heartbeat",) * (not design.beats)
        if not set(self.checks) <= set(STREAM_CHECKS) - set(impossible):
            raise StethoError("its checks are not valid")

    @property
    def classes(self) -> int:
        return self.classifier.classes

    @property
    def columns(self) -> list[str]:
        return self.design.columns

    @property
    def weight_bytes(self) -> int:
        return self.design.table_bytes + self.classifier.table_bytes

    @property
    def format_version(self) -> int:
        return max(self.classifier.format_version, self.design.format_version)

    def with_gates_shifted(self, logit: float) -> Self:
        """Adds a natural-log logit to the gates of its events, as a moved threshold needs."""
        rules = self.design.rules.with_gates_shifted(logit)
        return replace(self, design=replace(self.design, rules=rules))

    def to_json(self) -> dict[str, Any]:
        design = self.design
        stream = {
            "frames": design.frontend.name,
            "findings": list(design.clip_heads),
            "marks": list(design.event_heads),
            "beats": design.beats,
            "lag": design.lag,
            "checks": list(self.checks),
            "network": design.network.to_json(),
            "chest_check": design.chest and design.chest.to_json(),
        }
        if design.rules != TrackerRules():
            stream["rules"] = design.rules.to_json()
        return {"window": self.window, "stream": stream, "classifier": self.classifier.to_json()}

    @classmethod
    def from_json(cls, body: dict[str, Any]) -> Self:
        stream = body["stream"]
        if stream["frames"] not in FRONTENDS:
            raise StethoError(f"unknown kind of frame {stream['frames']!r}")
        if not all(isinstance(stream[key], list) for key in ("findings", "marks", "checks")):
            raise StethoError("findings, marks and checks must be lists")
        design = StreamDesign(
            FRONTENDS[stream["frames"]],
            Network.from_json(stream["network"]),
            tuple(stream["findings"]),
            tuple(stream["marks"]),
            stream["beats"],
            stream["lag"],
            None if stream["chest_check"] is None else Network.from_json(stream["chest_check"]),
            TrackerRules.from_json(stream["rules"]) if "rules" in stream else TrackerRules(),
        )
        classifier = Classifier.from_json(body["classifier"], len(design.columns))
        return cls(body["window"], design, classifier, tuple(stream["checks"]))

    def program(self, name: str, labels: tuple[str, ...], fingerprint: str) -> Program:
        return Program(
            name,
            self.window,
            (),
            labels,
            self.classifier,
            fingerprint=fingerprint,
            gate=sum(1 << STREAM_CHECKS.index(check) for check in set(self.checks)),
            stream=self.design,
        )

    @contextmanager
    def predictor(self, program: Program, target: Target) -> Iterator[Predict]:
        with open_runtime(target, program) as runner:
            yield partial(predict, program, runner)
