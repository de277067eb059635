"""Stream models with random weights, which reach every stage without being trained."""

from dataclasses import replace

import numpy as np

from stethokit.api.model import Model
from stethokit.audio.synthesis import breath_sounds
from stethokit.features.frames import FRONTENDS
from stethokit.model import StreamMethod
from stethokit.model.stream.method import STREAM_CHECKS
from stethokit_codegen.nodes import CausalExpr, ChainExpr, DenseExpr, ResidualExpr
from stethokit_codegen.quantise.frames import lower_frames, lower_verdict
from stethokit_codegen.stream import Gate, StreamDesign, TrackerRules
from stethokit_codegen.stream.heads import Heads


def random_chain(rng, inputs, channels, blocks, outputs, gain=1.0):
    def dense(inputs, outputs, scale, relu=True):
        weights = gain * scale * rng.standard_normal((outputs, inputs)) / np.sqrt(inputs)
        return DenseExpr(weights, 0.1 * rng.standard_normal(outputs), relu)

    residuals = [
        ResidualExpr(
            CausalExpr(0.6 * gain * rng.standard_normal((channels, 3)), 2**number),
            dense(channels, channels, 0.5),
        )
        for number in range(blocks)
    ]
    last = dense(channels, outputs, 2, relu=False)
    last.weights -= last.weights.mean(axis=1, keepdims=True)
    return ChainExpr([dense(inputs, channels, 1), *residuals, last])


def random_model(kind="lung", channels=32, gated=True, seed=0, gain=1.0):
    """Of the shipped models' shape. With a large `gain`, its values saturate."""
    rng, frontend, beats = np.random.default_rng(seed), FRONTENDS[kind], kind == "heart"
    sounds = ("murmur",) if beats else ("crackle", "wheeze")
    labels = ("murmur", "normal") if beats else ("both", "crackle", "normal", "wheeze")
    outputs = Heads.of(sounds, sounds, beats, 8).outputs
    chain = random_chain(rng, frontend.portable, channels, 5 + beats, outputs, gain)
    chest = lower_frames(random_chain(rng, len(frontend.columns), 16, 4, 3, gain))
    design = StreamDesign(
        frontend, lower_frames(chain), sounds, sounds, beats, 8, chest if gated else None
    )
    weights = rng.standard_normal((len(labels), len(design.columns)))
    classifier = lower_verdict(DenseExpr(weights, np.zeros(len(labels))))
    checks = STREAM_CHECKS[: 5 + beats] if gated else ("silence",)
    return Model(
        labels, StreamMethod(32000 if beats else 16000, design, classifier, checks), {}, kind
    )


def strict_rules(model):
    """Every rule off its default, and such that some events of a random model pass and some not."""
    heads = range(len(model.method.design.event_heads))
    gates = tuple(Gate.of(head, 0.5, -1.25, 0.5 - head) for head in heads)
    costs = {"advance_cost": 700, "jump_cost": 3000, "faintest_beat": -100, "least_beating": 40}
    events = {"hysteresis": 60, "shortest_event": 1, "repeat_within": (12,) * len(heads)}
    return with_rules(model, gates=gates, least_cover=200, steady_run=30000, **costs, **events)


def with_rules(model, **rules):
    design = replace(model.method.design, rules=TrackerRules(**rules))
    return replace(model, method=replace(model.method, design=design))


def breathing_model(channels=8):
    """It refuses only silence."""
    return with_rules(random_model(channels=channels, gated=False), breathing=True)


def breaths(rate, seconds, seed=0):
    """At that many a minute."""
    return breath_sounds(rate, 8000 * seconds, np.random.default_rng(seed))
