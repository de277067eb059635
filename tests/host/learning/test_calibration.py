import shutil
import warnings

import numpy as np
import pytest
from scipy.stats import norm
from sklearn.ensemble import GradientBoostingClassifier, RandomForestClassifier, VotingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.multiclass import OneVsRestClassifier
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC

import stethokit
from stethokit.learning.calibration.margins import score_margins
from stethokit.learning.calibration.shifting import logits, shift_threshold, shifted
from stethokit.learning.calibration.threshold import choose_threshold, outliers
from stethokit_codegen.layers import FEATURE_ONE
from stethokit_codegen.quantise import quantise
from stethokit_codegen.stream.rules import Gate
from stream_models import random_model, with_rules
from support import need, sound, write

pytestmark = pytest.mark.filterwarnings("ignore::stethokit.StethoWarning")


def lay_out(folder, sounds):
    """sounds: a label, a patient and samples for each recording."""
    rows = ["file,label,patient"]
    for number, (label, patient, samples) in enumerate(sounds):
        write(folder / f"{patient}-{number}.wav", samples)
        rows.append(f"{patient}-{number}.wav,{label},{patient}")
    (folder / "manifest.csv").write_text("\n".join(rows))
    return folder


def people(count, kind="normal", label="normal", length=9000, each=2):
    return [
        (label, f"{kind}{n // each}", sound(kind, length, 500 + n)) for n in range(count * each)
    ]


@pytest.fixture(scope="module")
def healthy(tmp_path_factory):
    return lay_out(tmp_path_factory.mktemp("healthy"), people(8))


@pytest.mark.parametrize(("count", "specificity"), [(5, 0.9), (10, 0.8), (200, 0.97)])
def test_other_people_get_the_specificity_that_was_asked_for(count, specificity):
    rng, person = np.random.default_rng(0), np.repeat(range(count), 4)
    draws = (
        0.8 * rng.normal(size=count)[person] + 0.6 * rng.normal(size=4 * count) for _ in range(150)
    )
    achieved = [norm.cdf(choose_threshold(margins, person, specificity)) for margins in draws]
    assert np.mean(achieved) == pytest.approx(specificity, abs=0.025)


def test_a_person_with_many_recordings_counts_once():
    others = np.linspace(-3, -1, 30)
    margins, who = [*others, *np.linspace(0, 0.5, 100)], [*range(30), *["keen"] * 100]
    assert choose_threshold(margins, who, 0.8) < -1


@pytest.mark.parametrize(("odd", "left_out"), [([2], 0), ([9], 1), ([2, 2], 8)])
def test_a_person_is_left_out_only_for_more_than_a_stray_recording(odd, left_out):
    margins = np.concatenate([odd, np.linspace(-3, -1, 80 - len(odd))])
    assert outliers(margins, np.arange(80) // 8).sum() == left_out


def test_margins_that_tie_are_not_left_on_the_line():
    assert choose_threshold([-11] * 19 + [-3], range(20), 0.8) == -7
    assert choose_threshold([-11] * 20, range(20), 0.9) == 0


@pytest.mark.parametrize(
    "estimator",
    [
        LogisticRegression(),
        OneVsRestClassifier(LogisticRegression()),
        SVC(),
        KNeighborsClassifier(9),
        RandomForestClassifier(9, random_state=0),
        GradientBoostingClassifier(n_estimators=5),
        VotingClassifier(
            [("a", LogisticRegression()), ("b", KNeighborsClassifier())], voting="soft"
        ),
    ],
    ids=lambda estimator: type(estimator).__name__,
)
def test_any_classifier_is_shifted_by_what_was_asked_and_back(estimator):
    rng, classes = np.random.default_rng(0), np.arange(150) % 3
    features = np.rint((rng.normal(size=(150, 3)) + np.eye(3)[classes]) * FEATURE_ONE).astype(int)
    classifier, reads = quantise(estimator.fit(features / FEATURE_ONE, classes), features)
    features = features[:, reads]
    before = score_margins(classifier.scores(features), 1)
    once = shifted(classifier, 1, 1.5)
    twice, unsaturated = shifted(once, 1, -1.5), np.abs(before) < 4
    for changed, shift in ((once, 1.5), (twice, 0)):
        after = score_margins(changed.scores(features), 1)
        assert after[unsaturated] == pytest.approx(before[unsaturated] - shift, abs=0.04)
    assert len(twice.layers) == len(once.layers)
    far = logits(shifted(classifier, 1, 900), features) - logits(classifier, features)
    assert far.mean(axis=(0, 1)) == pytest.approx([0, 900, 0], abs=0.01)


@pytest.mark.parametrize("kind", ["window", "stream"])
def test_the_record_tells_what_the_new_model_says(kind, model, healthy, tmp_path):
    original = model if kind == "window" else random_model(gated=False)
    stethokit.calibrate(original, healthy, 0.7).save(tmp_path / "mine.json")
    mine = stethokit.load_model(tmp_path / "mine.json")
    record = mine.training["calibration"]
    flagged = sum(mine.classify(file).label != "normal" for file in healthy.glob("*.wav"))
    assert flagged == record["normal"]["after"] + record["outliers"]
    assert 2 <= flagged <= 7
    assert record["specificity"]["low"] < 0.45
    assert mine.method.format_version == original.method.format_version
    again = stethokit.calibrate(mine, healthy, 0.7).training["calibration"]
    assert again["shift"] == pytest.approx(0, abs=0.01)


def test_marks_follow_the_threshold():
    heart = with_rules(random_model("heart", gated=False), gates=(Gate.of(0, 0, 0, 1),))

    def marks(shift):
        events = shift_threshold(heart, shift).classify(sound("murmur", 40000)).events
        return sum(event.event == "murmur" for event in events)

    assert marks(0.9) > 0 == marks(1.1)


def test_the_chest_check_and_the_networks_are_kept(healthy):
    mine, lung = stethokit.calibrate("lung", healthy), stethokit.load_model("lung")
    for part in ("network", "chest_check", "checks"):
        assert mine.body()["stream"][part] == lung.body()["stream"][part]
    assert mine.program.fingerprint != lung.program.fingerprint


@pytest.mark.parametrize("runtime", ["cortex-m0plus", "micropython"])
def test_a_calibrated_forest_exports_bit_for_bit(runtime, manifest, healthy, recording):
    need(runtime)
    forest = stethokit.train(manifest, "time", RandomForestClassifier(9, random_state=0), folds=0)
    assert stethokit.verify(stethokit.calibrate(forest, healthy), [recording], runtime=runtime).ok


def test_an_ill_person_among_the_healthy_is_named_and_left_out(model, healthy, tmp_path):
    lay_out(tmp_path, people(8) + people(1, "wheeze"))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        mixed = stethokit.calibrate(model, tmp_path).training["calibration"]
    (named,) = (str(each.message) for each in caught if "far more abnormal" in str(each.message))
    assert "wheeze0" in named
    assert "normal0" not in named
    assert mixed["shift"] == stethokit.calibrate(model, healthy).training["calibration"]["shift"]


def test_the_command_gives_both_rates_and_info_repeats_them(stetho, model_file, tmp_path):
    data = lay_out(tmp_path / "data", people(6) + people(4, "wheeze", "ill"))
    ran = stetho("calibrate", model_file, data, "-o", tmp_path / "mine.json")
    assert ran.status == 0
    for out in (ran.out, stetho("info", tmp_path / "mine.json").out):
        assert "for a specificity of 0.9:" in out
        assert "From 6 people" in out
        assert "The sensitivity is 1.00" in out


def test_poor_signals_and_copies_are_not_people(stetho, model_file, tmp_path):
    copies = [("normal", f"copy{n}", sound("normal", 9000, 500)) for n in range(3)]
    hiss = np.random.default_rng(0).integers(-3000, 3000, (3, 24000), np.int16)
    noisy = [("normal", f"noisy{n}", samples) for n, samples in enumerate(hiss)]
    data = lay_out(tmp_path / "data", people(3, each=4) + copies + noisy)
    ran = stetho("calibrate", "lung", data, "-o", tmp_path / "mine.json")
    assert ran.status == 1
    for cause in ("3 duplicate recordings", "with a poor signal", "of 3 people, and needs 4"):
        assert cause in ran.err
    assert not (tmp_path / "mine.json").exists()


def test_a_model_that_is_certain_and_wrong_is_refused(manifest, tmp_path):
    tree = stethokit.train(manifest, "time", "tree-fine", folds=0)
    with pytest.raises(stethokit.StethoError, match="would have to call everything normal"):
        stethokit.calibrate(tree, lay_out(tmp_path, people(3) + people(3, "wheeze")))


def test_what_cannot_be_calibrated_is_explained(stetho, manifest, model_file, healthy, tmp_path):
    out = ("-o", tmp_path / "mine.json")
    assert stetho("calibrate", model_file, healthy, "--specificity", 90, *out).failed_with(
        "0.999", 2
    )
    shutil.copytree(manifest.parent / "classes/wheeze", tmp_path / "ill/wheeze")
    assert stetho("calibrate", model_file, tmp_path / "ill", *out).failed_with("no normal record")
    other = stethokit.train(manifest, "time", "tree-fine", folds=0, relabel={"normal": "quiet"})
    with pytest.raises(stethokit.StethoError, match="has no threshold"):
        stethokit.calibrate(other, healthy)
