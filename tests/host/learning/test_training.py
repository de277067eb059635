from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import stethokit
from stethokit import StethoError, StethoWarning
from stethokit.datasets import Clip, Dataset
from stethokit.features.recipe import Recipe
from stethokit.learning import folds
from stethokit.learning.window.classifiers import CLASSIFIERS, Learner
from stethokit.learning.window.fidelity import agreement
from stethokit.learning.window.presets import PRESETS
from stethokit.learning.window.training import fit
from stethokit.measuring.table import default_window, measure
from stethokit.model import WindowMethod
from stethokit.scoring.metrics import Evaluation
from stethokit_codegen.quantise import quantise
from support import real_data, sound, write


@pytest.mark.parametrize("classifier", ["mlp", "forest"])
def test_training_is_repeatable_and_seeded(manifest, tmp_path, classifier):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        stethokit.train(manifest, "time", classifier, seed=seed).save(tmp_path / name)
    a, b, c = ((tmp_path / name).read_bytes() for name in "abc")
    assert a == b != c


@pytest.mark.filterwarnings("ignore:.*would be a poor signal")  # a steady tone is like hum
def test_a_patients_voice_cannot_leak_into_the_score(tmp_path):
    """Each patient has a pitch of their own and a random label, so only a leak can score."""
    rng, clips = np.random.default_rng(0), []
    for patient, label in enumerate(rng.permutation(["a", "b"] * 15)):
        for take in range(5):
            wave = np.sin(np.arange(1000) * (0.1 + 0.08 * patient) + take) + rng.normal(
                0, 0.001, 1000
            )
            clips.append(
                Clip(write(tmp_path / f"{patient}-{take}.wav", wave / 2), str(label), str(patient))
            )
    apart = stethokit.train(Dataset("d", clips), "hjorth", "tree-fine").training["cross_validation"]
    with pytest.warns(StethoWarning, match="patients are not known for 150 of 150 clips"):
        mixed = stethokit.train(
            Dataset("d", [replace(c, patient=None) for c in clips]), "hjorth", "tree-fine"
        )
    leaky = mixed.training["cross_validation"]
    assert (apart["patients_apart"], leaky["patients_apart"]) == (True, False)
    assert apart["accuracy"] < 0.65 < 0.8 < leaky["accuracy"]


def test_identical_audio_and_parts_of_one_file_share_a_fold(tmp_path):
    paths = [
        write(tmp_path / f"{i}.wav", sound(seed=seed)) for i, seed in enumerate([0, 0, 1, 2, 3])
    ]
    clips = [Clip(paths[0], "a", "p"), Clip(paths[1], "a", "q"), Clip(paths[2], "a", "q")]
    clips += [Clip(paths[3], "a", end=0.2), Clip(paths[3], "b", start=0.2), Clip(paths[4], "b")]
    groups = folds.groups(measure(Dataset("d", clips), Recipe.parse("hjorth"), 4000))
    assert sorted(Counter(groups).values()) == [1, 2, 3]


@pytest.mark.parametrize("name", ["mlp", "logistic", "tree-coarse", "forest:leaves=4"])
def test_a_rare_class_is_not_ignored(name):
    rng = np.random.default_rng(0)
    x, y = np.r_[rng.normal(0, 1, (950, 1)), rng.normal(1.5, 1, (50, 1))], ["a"] * 950 + ["b"] * 50
    rare = rng.normal(1.5, 1, (500, 1))
    plain, default, even = (
        np.mean(Learner(name + balance, 0).fit(x, y).predict(rare) == "b")
        for balance in (":balance=0", "", ":balance=1")
    )
    assert plain < default <= even


def test_metrics_worked_by_hand():
    clips = [Clip("x", label) for label in "aaaabb"]
    result = Evaluation(("a", "b", "c"), clips, np.eye(3, dtype=int)[[0, 0, 0, 1, 1, 2]])
    assert result.confusion.tolist() == [[3, 1, 0], [0, 1, 1], [0, 0, 0]]
    assert result.accuracy == pytest.approx(4 / 6)
    assert result.sensitivity == {"a": 0.75, "b": 0.5, "c": None}
    assert result.specificity == {"a": 1, "b": 0.75, "c": pytest.approx(5 / 6)}


def test_evaluate_gives_the_labels_that_classify_does(model, tmp_path):
    clips = [
        Clip(
            write(
                tmp_path / f"{i}.wav",
                np.r_[sound("wheeze", 3000, i), sound("normal", 2000 + 700 * i, i)],
            ),
            "wheeze",
        )
        for i in range(8)
    ]
    expected = [list(model.classify(clip.path).scores.values()) for clip in clips]
    assert (stethokit.evaluate(model, Dataset("d", clips))._scores / 32768).tolist() == expected


def test_a_class_of_one_patient_is_trained_with_a_warning(manifest):
    clips = [
        c
        for c in stethokit.load_dataset(manifest).clips
        if c.label != "crackle" or c.patient == "p0"
    ]
    with pytest.warns(StethoWarning, match="all of 'crackle' is from one patient"):
        model = stethokit.train(Dataset("d", clips), "time", "logistic")
    assert model.training["cross_validation"]["sensitivity"]["crackle"] == 0
    assert "crackle" in model.labels


def test_the_default_window_fits_nine_clips_in_ten():
    lengths = [0.4] * 10 + [1.7] * 85 + [30] * 5
    assert default_window(Dataset("d", [Clip("x", "a", None, 1, 1 + s) for s in lengths])) == 16000


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"classifier": "mpl"}, "unknown classifier 'mpl'"),
        ({"classifier": "mlp:hidden=0"}, "hidden must be a whole number from 1"),
        ({"classifier": "mlp:30"}, "unknown mlp setting '30'"),
        ({"window": float("nan")}, "the window must be"),
        ({"preset": "best"}, "unknown preset 'best'"),
        ({"folds": 1}, "folds must be"),
        ({"features": "msld-a:d=1-200"}, "can read 512 features, and this one has 600"),
    ],
)
def test_bad_requests(manifest, options, problem):
    with pytest.raises(StethoError, match=problem):
        stethokit.train(manifest, **options)


@pytest.fixture(scope="module", params=[("sprsound", 600), ("yaseen", 400)], ids=str)
def real_table(request):
    name, count = request.param
    data = stethokit.load_dataset(real_data(name))
    clips = data.clips[:count] if data.clips[0].patient else data.clips[:: len(data) // count]
    return measure(replace(data, clips=clips), Recipe.parse("msld-a:d=1-5,time"), 16000)


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_agreement_on_real_clips_of_which_half_are_unseen(real_table, name):
    seen = real_table.take(range(0, len(real_table.rows), 2))
    assert agreement(*fit(Learner(name, 0), seen), real_table) >= 0.995


@pytest.mark.slow
@pytest.mark.parametrize(
    ("classifier", "target"),
    [("knn-fine", "c"), ("knn-fine", "micropython"), ("svm-quadratic", "micropython")],
)
def test_a_model_of_too_many_points_is_refused_at_export(classifier, target, tmp_path):
    recipe, rng = Recipe.parse("msld-a:d=1-170"), np.random.default_rng(0)
    x = rng.integers(-65536, 65536, (2200 if target == "c" else 300, len(recipe.columns)))
    estimator = Learner(classifier, 0).fit(x / 65536, rng.choice(["a", "b"], len(x)))
    integer, reads = quantise(estimator, x[:100])
    model = stethokit.Model(("a", "b"), WindowMethod(4000, recipe.subset(reads), integer))
    with pytest.raises(
        StethoError, match=r"needs \d{3,} KB .* a Pico has about \d+ KB.* Try fewer"
    ):
        model.export(target, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.filterwarnings("ignore:.*would be a poor signal")  # so short, they are like noise
def test_emd_trains_and_classifies_here_but_is_not_exported(stetho, manifest, tmp_path):
    pytest.importorskip("PyEMD")
    clips = [replace(clip, end=0.1) for clip in stethokit.load_dataset(manifest).clips[::3]]
    path = tmp_path / "emd.json"
    stethokit.train(Dataset("d", clips), "emd-hjorth:imf=1-2", "knn-fine", folds=0).save(path)
    model = stethokit.load_model(path)
    for clip, samples in zip(clips, Dataset("d", clips).audio(), strict=True):
        assert model.classify(samples).label == clip.label
    for target in ("c", "micropython"):
        ran = stetho("export", path, "--target", target, "-o", tmp_path / "out")
        assert ran.failed_with("emd-hjorth runs on the host only")


def test_a_preset_gives_what_is_not_named(stetho, manifest, tmp_path):
    options = ["-o", tmp_path / "model.json", "--folds", 0, "--format", "json"]
    (record,) = stetho("train", manifest, "--preset", "wavelet", *options).json
    assert (record["features"], record["classifier"]) == PRESETS["wavelet-hjorth"]
    model = stethokit.train(manifest, classifier="logistic", preset="msld-hjorth", folds=0)
    assert model.features == [f"msld-a.d{d}.complexity" for d in range(1, 16)]
    assert model.training["classifier"] == "logistic"
    assert all(name in stetho("info").out for name in PRESETS)


def test_relabelling_and_a_report(stetho, manifest, tmp_path):
    output, page = tmp_path / "model.json", tmp_path / "report.html"
    train = ["train", manifest, "-o", output, "--features", "time", "--classifier", "logistic"]
    ran = stetho(*train, "--relabel", "wheeze,crackle=odd", "--report", page)
    assert (ran.status, ran.err) == (0, "")
    model = stethokit.load_model(output)
    assert "odd" in model.labels
    assert "wheeze" not in model.labels
    assert f"{model.training['cross_validation']['accuracy']:.1%}" in page.read_text()
    merged = {"wheeze": "odd", "crackle": "odd"}
    assert stethokit.train(manifest, "time", "logistic", relabel=merged).training == model.training
    assert stetho(*train, "--report", page, "--folds", 0).failed_with("2 or more folds", 2)
    assert stetho(*train, "--report", output).failed_with("different names", 2)


def test_training_warns_of_leaks_and_remembers_what_it_heard(manifest):
    data = stethokit.load_dataset(manifest)
    recorders = replace(data, clips=[replace(clip, recorder=clip.label) for clip in data.clips])
    with pytest.warns(StethoWarning, match="the recorder predicts the label"):
        model = stethokit.train(recorders, "time", "logistic", folds=0)
    with pytest.warns(StethoWarning, match="trained on"):
        stethokit.evaluate(model, data)
