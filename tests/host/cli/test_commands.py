from dataclasses import replace

import numpy as np
import pytest

from support import FAST_RUNTIMES, hide_compilers, need, sound, write


def test_train_prints_its_scores(stetho, manifest, tmp_path):
    ran = stetho("train", manifest, "--classifier", "logistic", "-o", tmp_path / "m.json")
    assert (ran.status, ran.err) == (0, "")
    for words in (
        "patients kept apart",
        "Accuracy",
        "sensitivity",
        "specificity",
        "Confusion",
        "agreement",
    ):
        assert words in ran.out
    assert stetho("info", tmp_path / "m.json").out.startswith(ran.out.partition("\nSaved")[0])
    assert (
        stetho("evaluate", tmp_path / "m.json", manifest, "--format", "json").json[0]["accuracy"]
        > 0.9
    )


def test_train_says_when_patients_are_unknown(stetho, manifest, tmp_path):
    ran = stetho("train", manifest.parent / "classes", "-o", tmp_path / "m.json")
    assert ran.status == 0
    assert ran.err.startswith("warning: patients are not known")


@pytest.mark.parametrize("runtime", FAST_RUNTIMES)
def test_features_and_classify_are_the_same_on_every_runtime(
    stetho, model_file, recording, runtime
):
    need(runtime)
    for command in (["features", "--features", "hjorth"], ["classify", model_file, "--timeline"]):
        ran = stetho(*command, recording, "--format", "csv", "--runtime", runtime)
        assert ran.status == 0
        assert ran == stetho(*command, recording, "--format", "csv")


def test_columns(stetho, model_file, recording):
    (row,) = stetho("classify", model_file, recording, "--format", "json").json
    assert list(row) == [
        "file",
        "label",
        "confidence",
        "p_crackle",
        "p_normal",
        "p_wheeze",
        "reason",
    ]
    assert (row["label"], row["confidence"]) == ("wheeze", row["p_wheeze"])
    timeline = stetho("classify", model_file, recording, "--timeline", "--format", "csv").csv
    assert [row["start"] for row in timeline] == ["0.0", "0.5", "1.0"]
    (row,) = stetho(
        "features",
        recording,
        "--features",
        "time:rms",
        "--runtime",
        "reference",
        "--format",
        "json",
    ).json
    assert list(row) == ["file", "time.rms"]


def test_csv_holds_no_formulas(stetho, model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    replace(model, labels=("-1", "@x", "=1+1")).save("m.json")
    (row,) = stetho(
        "classify", "m.json", write(tmp_path / "=cmd.wav", sound("wheeze")).name, "--format", "csv"
    ).csv
    assert (row["file"], row["label"]) == ("'=cmd.wav", "'=1+1")


@pytest.mark.parametrize("command", ["features", "classify", "verify"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"RIFF and nothing more of use", "cannot be read as audio"),
        (b"", "empty"),
        (np.zeros(0), "empty"),
        (sound()[:80], "too short: 10 ms"),
    ],
)
def test_bad_audio_gets_one_line(stetho, model_file, tmp_path, command, content, cause):
    path = tmp_path / "bad.wav"
    path.write_bytes(content) if isinstance(content, bytes) else write(path, content)
    ran = stetho(command, *([] if command == "features" else [model_file]), path)
    assert ran.failed_with("bad.wav: ")
    assert ran.failed_with(cause)


@pytest.mark.parametrize("level", [0, 0.25])
def test_silence_has_no_features_and_no_class(stetho, model_file, tmp_path, level):
    path = write(tmp_path / "a.wav", np.full(8000, float(level)))
    assert stetho("features", path).failed_with("a.wav: silent")
    (row,) = stetho("classify", model_file, path, "--format", "json").json
    assert (row["label"], row["reason"], row["confidence"]) == ("poor-signal", "silence", 0)


def test_one_bad_file_does_not_stop_the_rest(stetho, model_file, recording, manifest, tmp_path):
    ran = stetho("classify", model_file, "gone.wav", recording, "--format", "csv")
    assert ran.failed_with("gone.wav")
    assert len(ran.csv) == 1
    listed = manifest.read_text().replace("classes/", f"{manifest.parent}/classes/")
    (tmp_path / "m.csv").write_text(listed + "\ngone.wav,normal,p0", "utf-8")
    ran = stetho("train", tmp_path / "m.csv", "-o", tmp_path / "m.json")
    assert (ran.status, ran.err.count("gone.wav"), (tmp_path / "m.json").exists()) == (1, 1, True)


def test_other_mistakes_get_one_line(stetho, model_file, recording, tmp_path, monkeypatch):
    write(tmp_path / "data" / "normal" / "a.wav", sound())
    output = ("-o", tmp_path / "m.json")
    assert stetho("train", tmp_path / "data", *output).failed_with("only one class, 'normal'")
    assert stetho("train", tmp_path / "gone", *output).failed_with("no such file")
    assert stetho("train", tmp_path, "-o", tmp_path).failed_with("it is a folder")
    assert stetho("features", recording, "--features", "mfcc").failed_with(
        "unknown feature 'mfcc'", 2
    )
    assert stetho("classify", recording, recording).failed_with("not a model file")
    assert stetho("export", model_file, *output).failed_with("--target", 2)
    assert stetho("verify", model_file, "--runtime", "pico", "--image", "gone.uf2").status == 1
    hide_compilers(monkeypatch)
    assert stetho("verify", model_file).failed_with("needs a C compiler")
    assert stetho("verify", model_file, "--runtime", "cortex-m4").failed_with("arm-none-eabi-gcc")
    missing = {
        row["piece"] for row in stetho("doctor", "--format", "json").json if not row["found"]
    }
    assert missing >= {"C compiler", "arm-none-eabi-gcc or Zig", "Zig"}


def test_bench_counts_instructions(stetho):
    need("cortex-m0plus")
    short, long = (
        stetho(
            "bench",
            "--features",
            "hjorth",
            "--window",
            s,
            "--runtime",
            "cortex-m0plus",
            "--format",
            "json",
        ).json[0]
        for s in (0.5, 1)
    )
    assert short["emulated"]
    assert long["instructions"] / short["instructions"] == pytest.approx(2, rel=0.1)
    assert 0 < short["stack"] < short["flash"]
