"""The size of a network, and how it is trained."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class TrainingConfig:
    channels: int = 32
    blocks: int = 5  # each hears twice as far back as the one before
    batch_norm: bool = True  # after each dense layer but the last

    steps: int = 2500
    batch_frames: int = 4096
    crop_seconds: float = 6
    learning_rate: float = 1e-2  # at its peak
    learning_rate_scale: float = 1  # for all but the thresholds
    weight_decay: float = 0.05
    decay_to_start: bool = False  # and not to zero
    masked_bands: int = 4  # the most neighbouring bands that are hidden in a crop
    dropout: float = 0  # the share of a crop's features that are hidden at random

    # The verdict pools this share of a sound's log excess, which a few frames can raise, and the
    # rest of its mean logit, which they cannot.
    excess: float = 1
    # The weight of each head's loss for a frame, in the order of stethokit_codegen's `Heads`.
    frame_weights: tuple[float, float, float, float] = (1, 1, 1, 1)
    positive_weight: float = 1  # how much more a frame counts where an event is heard
    clip_weight: float = 0.4  # of the loss on the pooled clip head
    weak_weight: float = 0.1  # of the same on the event head, for sounds that no one has timed


# By the name of the frames.
CONFIGS = {
    "lung": TrainingConfig(),
    "heart": TrainingConfig(
        blocks=6,
        crop_seconds=5,
        masked_bands=2,
        excess=0,
        frame_weights=(0, 1, 1.5, 1),
        clip_weight=1,
        weak_weight=0.25,
    ),
}
LAGS = {"lung": 8, "heart": 14}  # frames
WINDOWS = {"lung": 16000, "heart": 32000}  # samples


def for_adapting(config: TrainingConfig, new_sounds: bool) -> TrainingConfig:
    """Few steps, which are drawn back to where they started.

    A few dozen recordings can set the thresholds of known sounds, but overfit the rest.
    """
    return replace(
        config,
        batch_norm=False,  # the trained layers hold theirs already
        steps=200,
        learning_rate=2e-3 if new_sounds else 1e-2,
        learning_rate_scale=1 if new_sounds else 0.02,
        weight_decay=1,
        decay_to_start=True,
    )
