"""The export of a stream model, as a firmware's author meets it."""

import json
from dataclasses import replace

import numpy as np
import pytest

import stethokit
from builds import arduino_example, run
from stethokit import StethoError
from stethokit.base.tools import STRICT_C
from stethokit.board.profiles import Room
from stethokit.deploy.selftest import with_checks
from stream_models import random_model
from support import altered, micropython, need, need_tool, sound

AWKWARD = ('say "ah" */ ??/', "=râle\n喘鸣 %s {{x}}\\")


@pytest.fixture(scope="module", params=["lung", "heart"])
def small(request):
    return replace(random_model(request.param, channels=8, gated=False), name="m")


def run_c(model, folder, main, *flags):
    """Builds `main` with the export, unless it includes m.c itself. Gives what it printed."""
    model.export("c", folder)
    (folder / "main.c").write_text(f"#include <stdio.h>\n#include <string.h>\n{main}\n")
    files = ["main.c"] if '"m.c"' in main else folder.glob("*.c")
    run(need_tool("cc"), *STRICT_C, *flags, *files, cwd=folder)
    return run("./a.out", cwd=folder)


def c_array(samples):
    return f"static const int16_t sound[{len(samples)}] = {{{','.join(map(str, samples))}}};"


def test_the_self_test_is_small_and_reaches_every_stage(small):
    first, *_ = checks = with_checks(small.program).checks
    assert sum(pattern.nbytes for pattern in first.patterns) < 3000
    assert first.count > small.window_samples
    assert first.events
    assert any(first.outcome.scores)
    assert {check.outcome.reason for check in checks} == {0, 1}


def test_the_desktop_example_prints_what_the_host_finds(small, tmp_path):
    small.export("c", tmp_path)
    (tmp_path / "clip.raw").write_bytes((samples := sound("murmur", 20000)).tobytes())
    run(need_tool("clang"), *STRICT_C, "-pedantic", "-I.", *tmp_path.rglob("*.c"), cwd=tmp_path)
    out = run("./a.out", "clip.raw", cwd=tmp_path)
    passed, *events, verdict = out.splitlines()
    said = small.classify(samples)
    assert (passed, verdict) == ("self-test passed", f"{said.label} {int(100 * said.confidence)}%")
    assert said.events
    assert sorted(events) == sorted(
        f"{e.start:.3f} to {e.end:.3f} s: {e.event} {int(100 * e.confidence)}%" for e in said.events
    )


def test_the_arduino_builder_takes_it(tmp_path):
    random_model(channels=8).export("c", tmp_path / "libraries" / "lung")
    assert "lung.c.o" in arduino_example(tmp_path, "lung")


@pytest.mark.parametrize(
    ("right", "wrong", "stage"),
    [
        ("SK_CORNER_250 50", "SK_CORNER_250 51", "frame features"),
        ("span->length++", "span->length += 2", "events"),
        ("_FLOOR 8 ", "_FLOOR 900 ", "pooled features"),
        ("heads, 1);", "heads, 0);", "recent result"),
    ],
)
def test_the_c_self_test_can_fail(tmp_path, right, wrong, stage):
    random_model(channels=8).export("c", tmp_path)
    kernels = tmp_path / "lung_kernels.h"
    kernels.write_text(kernels.read_text().replace(right, wrong))
    run(need_tool("cc"), "-I.", *tmp_path.rglob("*.c"), cwd=tmp_path)
    assert run("./a.out", cwd=tmp_path, status=1) == f"self-test failed at: {stage}\n"


@pytest.mark.slow
@pytest.mark.parametrize("gated", [False, True])
@pytest.mark.parametrize("kind", ["lung", "heart"])
def test_a_stream_is_no_larger_than_its_state(tmp_path, kind, gated):
    model = replace(random_model(kind, channels=5, gated=gated), name="m")
    main = '#include "m.c"\nint main(void) { printf("%zu %zu", sizeof(state), sizeof(m_stream)); }'
    sizes = run_c(model, tmp_path, main, "-O0").split()
    assert sizes == [str(model.program.state_bytes)] * 2


@pytest.mark.slow
def test_streams_are_independent_and_may_be_copied(small, tmp_path):
    """The samples are constant, so a write to them would crash."""
    main = f"""
        #include "m.h"
        {c_array(sound("murmur", 9000))}
        static m_stream alone, mixed, other, copy;
        int main(void) {{
            m_result result;
            memset(&mixed, 0xa5, sizeof mixed);
            m_start(&alone), m_start(&mixed), m_start(&other);
            for (int at = 0; at < 9000; at += 300) m_push(&alone, sound + at, 300);
            for (int at = 0; at < 9000; at += 300) {{
                if (at == 4500) copy = mixed;
                m_push(&mixed, sound + at, 300);
                m_push(&other, sound + 8000 - at / 2, 411);
                m_push(&mixed, NULL, 0);
                m_read(&mixed, &result), m_recent(&other, &result);
            }}
            for (int at = 4500; at < 9000; at += 300) m_push(&copy, sound + at, 300);
            printf("%d %d %d", !memcmp(&alone, &mixed, sizeof alone),
                   !memcmp(&alone, &copy, sizeof alone), !memcmp(&alone, &other, sizeof alone));
        }}"""
    assert run_c(small, tmp_path, main) == "1 1 0"


@pytest.mark.slow
def test_it_stays_right_for_hours(small, tmp_path):
    """Two hours of one window of sound, with a leap past 2^32 samples at half time."""
    main = f"""
        #include "m.c"
        {c_array(sound("murmur", 16000))}
        static m_stream stream;
        int main(void) {{
            uint64_t now = 0;
            m_start(&stream);
            for (int turn = 1; turn <= 3600; turn++, now += 16000) {{
                const int shown = turn == 200 || turn == 3600;
                m_result recent, whole;
                m_event e;
                if (turn == 1800) {{
                    ((sk_stream *)&stream)->tracker.frames += 1 << 25;
                    now += (uint64_t)tracker_plan.frame_samples << 25;
                }}
                for (int at = 0; at < 16000; at += 2000) {{
                    m_push(&stream, sound + at, 2000);
                    while (m_next_event(&stream, &e)) {{
                        if (shown) printf("%lld+%d ", (long long)(e.start - now), (int)e.kind);
                    }}
                }}
                if (!shown) continue;
                m_recent(&stream, &recent), m_read(&stream, &whole);
                printf("|%d %d %d %d\\n", recent.scores[0], whole.scores[0], recent.heart_rate,
                       whole.heart_rate);
            }}
        }}"""
    out = run_c(
        small, tmp_path, main, "-fsanitize=signed-integer-overflow", "-fno-sanitize-recover"
    )
    (early, before), (late, after) = (line.split("|") for line in out.splitlines())
    assert early == late != ""
    assert np.array(after.split(), int) == pytest.approx(
        np.array(before.split(), int), rel=0.02, abs=30
    )


def renamed_events(model):
    design = replace(model.method.design, clip_heads=AWKWARD, event_heads=AWKWARD)
    return replace(altered(model, design=design), name="m")


def test_event_names_stay_text_in_c(tmp_path):
    main = """#include "m.h"
        int main(void) { for (int i = 0; m_events[i]; i++) printf("%s|", m_events[i]); }"""
    model = renamed_events(random_model(channels=8))
    assert run_c(model, tmp_path, main, "-pedantic").split("|") == [*AWKWARD, ""]


def test_event_names_stay_text_in_micropython(tmp_path):
    renamed_events(random_model(channels=8)).export("micropython", tmp_path)
    assert json.loads(micropython("import m, json; print(json.dumps(m.EVENTS))", tmp_path)) == [
        *AWKWARD
    ]


def test_the_micropython_self_test_passes_and_can_fail(small, tmp_path):
    small.export("micropython", tmp_path)
    code = (
        "import m.selftest\ntry: print(m.selftest.run()[0])\nexcept AssertionError as e: print(e)"
    )
    assert micropython(code, tmp_path) == "4\n"
    events = with_checks(small.program).checks[0].events
    (test := tmp_path / "m/selftest.py").write_text(test.read_text().replace(f" {events},", " 5,"))
    assert micropython(code, tmp_path).endswith(f"events[0] is {events}, not 5\n")


OLD_C = """
    #include "lung.h"
    static int16_t samples[LUNG_WINDOW];
    int main(void) {
        lung_result r;
        if (lung_selftest(samples)) return 1;
        if (lung_classify(samples, LUNG_MIN_SAMPLES - 1, &r) != LUNG_TOO_SHORT) return 2;
        memset(samples, 0, sizeof samples);
        if (lung_classify(samples, LUNG_WINDOW, &r) != LUNG_OK) return 3;
        printf("%s %s ", lung_labels[r.label], lung_reasons[r.reason]);
        printf("%d ", r.label == LUNG_POOR_SIGNAL);
        printf("%d %d %d", r.scores[LUNG_CLASS_COUNT - 1] / LUNG_SCORE_ONE, LUNG_SAMPLE_RATE,
               r.heart_rate + r.heart_rate_confidence + r.features[LUNG_FEATURE_COUNT - 1]);
    }"""
OLD_MICROPYTHON = """
import lung, lung.selftest
from array import array
samples = array("h", bytes(2 * lung.WINDOW))
r = lung.classify(samples)
print(r.label == lung.POOR_SIGNAL, r.reason in lung.REASONS, r.index, r.confidence, r.heart_rate)
print(list(r.scores), r.features[0], lung.SAMPLE_RATE, lung.MIN_SAMPLES, lung.SCORE_ONE)
print(sorted(lung.LABELS), len(lung.FINGERPRINT), len(lung.selftest.run(samples)))
try:
    lung.classify([1, 2])
except ValueError as error:
    print(error)
"""


@pytest.mark.slow
def test_programs_written_for_the_window_model_run_on_a_stream_model(tmp_path):
    said = []
    for model in (replace(stethokit.load_model("lung-v1"), name="lung"), random_model()):
        model.export("micropython", folder := tmp_path / str(len(said)))
        said.append((run_c(model, folder / "c", OLD_C), micropython(OLD_MICROPYTHON, folder)))
    assert said[0] == said[1]
    assert said[0][0] == "poor-signal silence 1 0 8000 0"


def test_its_cost_has_no_window(stetho, tmp_path):
    need("cortex-m0plus")
    model = altered(random_model(channels=8), window=30 * 8000)  # which no Pico could hold
    model.save(file := tmp_path / "m.json")
    done, state = model.export("c", tmp_path / "c"), model.program.state_bytes
    assert (done.window, done.ram) == (0, pytest.approx(state, abs=64))
    assert "with one stream" in stetho("export", file, "--target", "c", "-o", tmp_path / "d").out
    with pytest.raises(StethoError, match="needs 9 KB of RAM; a toy has"):
        Room("a toy", 10**6, 1000).require(0, 10000, done.window)


def test_bench_counts_a_stream(stetho, tmp_path):
    need("cortex-m4")
    rows = []
    for window in (2048, 4096):
        altered(random_model(channels=8), window=window).save(file := tmp_path / "m.json")
        rows += stetho("bench", file, "--runtime", "cortex-m4", "--format", "json").json
    assert rows[0]["per_second"] == pytest.approx(rows[1]["per_second"], rel=0.05)
    assert rows[0]["ram"] == rows[1]["ram"] > rows[0]["stack"] > 0
