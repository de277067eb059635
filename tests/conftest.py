import csv
import io
import json
import signal
from contextlib import suppress
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

import stethokit
from stethokit import cli
from stethokit.audio.synthesis import LUNG_SOUNDS
from support import sound, write

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A background job inherits SIGINT as ignored, and would hand that on to the commands under test.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def _temporary_cache(tmp_path_factory, pytestconfig):
    """Results start afresh. Builds are kept in .pytest_cache, for all workers and later runs."""
    folder = tmp_path_factory.mktemp("cache")
    if kept := getattr(pytestconfig, "cache", None):
        with suppress(OSError):  # Windows may forbid links
            (folder / "builds").symlink_to(kept.mkdir("builds"), target_is_directory=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STETHO_CACHE", str(folder))
        yield


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache. Gives the folder of its entries."""
    monkeypatch.setenv("STETHO_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache" / "results"


@pytest.fixture(scope="session")
def manifest(tmp_path_factory):
    """Twelve synthetic patients with half a second of each lung sound, in class folders."""
    root, rows = tmp_path_factory.mktemp("sounds"), ["file,label,patient"]
    for index, kind in enumerate(LUNG_SOUNDS):
        for patient in range(12):
            write(
                root / "classes" / kind / f"{patient}.wav", sound(kind, 4000, 100 * index + patient)
            )
            rows.append(f"classes/{kind}/{patient}.wav,{kind},p{patient}")
    (root / "clips.csv").write_text("\n".join(rows))
    return root / "clips.csv"


@pytest.fixture(scope="session")
def model_file(manifest, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "chest.json"
    stethokit.train(manifest, "msld-a:d=1-3,time", "mlp").save(path)
    return path


@pytest.fixture(scope="session")
def model(model_file):
    return stethokit.load_model(model_file)


@pytest.fixture
def recording(tmp_path):
    return write(tmp_path / "wheeze.wav", sound("wheeze", 9000, seed=999))


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def csv(self):
        return list(csv.DictReader(io.StringIO(self.out)))

    @property
    def json(self):
        return [json.loads(line) for line in self.out.splitlines()]

    def failed_with(self, cause, status=1):
        assert (self.status, len(self.err.splitlines())) == (status, 1), self
        assert self.err.startswith("error: ")
        assert cause in self.err
        return True


@pytest.fixture
def stetho(capsys):
    """Runs the command line in this process."""

    def run(*arguments):
        status = cli.run([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return run
