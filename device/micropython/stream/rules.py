"""A model's own rules for events and beats. The C header explains them."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints


class Rules:
    def __init__(self, **settings: int) -> None:
        self.hysteresis, self.shortest_event = settings["hysteresis"], settings["shortest_event"]
        self.advance_cost, self.jump_cost = settings["advance_cost"], settings["jump_cost"]
        self.faintest_beat = settings["faintest_beat"]
        self.least_beating, self.least_cover = settings["least_beating"], settings["least_cover"]
        self.steady_run, self.breathing = settings["steady_run"], settings["breathing"]


class EventRule:
    """What one head's events must pass."""

    def __init__(self, **settings: int) -> None:
        self.repeat_within, self.gated = settings["repeat_within"], settings["gated"]
        self.clip_head, self.bias = settings["clip_head"], settings["bias"]
        self.mean_weight, self.excess_weight = settings["mean_weight"], settings["excess_weight"]

    def gate_opens(self, features: "Ints") -> bool:
        """Takes the pooled features. In Q8 they fit 13 bits, so each term is at most 2^28."""
        mean: int = features[2 * self.clip_head] >> 8
        excess: int = features[2 * self.clip_head + 1] >> 8
        return self.mean_weight * mean + self.excess_weight * excess + self.bias > 0
