"""The size of a network, and how it is trained."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Plan:
    channels: int = 32
    blocks: int = 5  # each hears twice as far back as the one before
    steps: int = 1500
    rate: float = 6e-3  # the highest learning rate
    restraint: float = 1.0  # the share of that rate for all but the thresholds
    decay: float = 0.05  # of the weights
    anchored: bool = False  # whether they decay to where they started, and not to zero
    dropout: float = 0.1  # the share of an example's features that it is trained without
    # Examples up to the short batch's frames go into those batches, and the rest into the long.
    long_batch: tuple[int, int] = (288, 10)  # frames and examples
    short_batch: tuple[int, int] = (80, 18)
    # The verdict pools this share of a finding's log excess, which a few frames can raise, and
    # the rest of its mean logit, which they cannot.
    excess: float = 1.0
    # Against the verdict's loss: that of a frame's outputs for the verdict, marks and beats.
    frame_weights: tuple[float, float, float] = (0.25, 1.0, 1.0)
    rarity: float = 3.0  # how much more a frame counts where a mark is heard
    weak_marks: float = 0.25  # the weight of the marks' own verdict


# By the name of the frames.
PLANS = {
    "lung": Plan(frame_weights=(0.5, 2, 0.5)),
    "heart": Plan(
        blocks=6,
        long_batch=(272, 13),
        short_batch=(144, 5),
        excess=0,
        frame_weights=(0, 1, 1),
        rarity=1,
    ),
}
LAGS = {"lung": 8, "heart": 14}  # frames
WINDOWS = {"lung": 16000, "heart": 32000}  # samples


def adapting(plan: Plan, new_findings: bool) -> Plan:
    """Few steps, which are drawn back to where they started.

    A few dozen recordings can set the thresholds of known findings, but overfit the rest.
    """
    rate, restraint = (2e-3, 1.0) if new_findings else (1e-2, 0.02)
    return replace(plan, steps=200, rate=rate, restraint=restraint, decay=1.0, anchored=True)
