import os
import shutil
import socket
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import stethokit
from stethokit import StethoError, StethoWarning
from stethokit.base import parallel
from stethokit.datasets import Clip


@pytest.fixture(autouse=True)
def _no_cache(monkeypatch):
    monkeypatch.setenv("STETHO_CACHE", "off")


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    quiet = {"dashboard_address": None, "worker_dashboard_address": None, "silence_logs": 50}
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", **quiet}
    web = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options, scheduler_kwargs=web) as running:
        yield running


def process_ids(count=6):
    return set(parallel.spread([os.getpid] * count, "", count))


def test_a_small_job_starts_no_process():
    with stethokit.workers(2):
        assert process_ids() == {os.getpid()}


@pytest.mark.slow
def test_processes_give_the_same_model(manifest, tmp_path, monkeypatch):
    monkeypatch.setattr(parallel, "_PROCESS_START", 0)
    for jobs in (1, 2):
        with stethokit.workers(jobs):
            assert (process_ids() == {os.getpid()}) == (jobs == 1)
            stethokit.train(manifest, "time").save(tmp_path / str(jobs))
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_results_keep_their_order_and_a_failure_arrives_as_itself():
    tasks = [partial(int, text) for text in [*map(str, range(50)), "x"]]
    with stethokit.workers(2):
        assert list(parallel.spread(tasks[:50], "", 50, threads=True)) == list(range(50))
        with pytest.raises(ValueError, match="invalid literal"):
            list(parallel.spread(tasks, "", 51, threads=True))


def test_a_cluster_gives_the_same_model(stetho, cluster, manifest, tmp_path):
    address = cluster.scheduler_address
    with stethokit.workers(dask=address):
        assert os.getpid() not in process_ids()
    for name, where in (("here", ["--jobs", 1]), ("there", ["--dask", address])):
        assert stetho("train", manifest, "-o", tmp_path / name, *where).status == 0
    assert (tmp_path / "here").read_bytes() == (tmp_path / "there").read_bytes()


def test_a_cluster_gives_the_same_study(cluster, manifest):
    here = stethokit.study("gld", manifest, published=True)
    with stethokit.workers(dask=cluster.scheduler_address):
        assert stethokit.study("gld", manifest, published=True) == here


def test_a_cluster_needs_no_sight_of_our_files(cluster, manifest, tmp_path, monkeypatch):
    """Its workers are in another folder, so they cannot open these relative paths."""
    shutil.copytree(manifest.parent, tmp_path / "sounds")
    (tmp_path / "bad.wav").write_text("not audio")
    monkeypatch.chdir(tmp_path)
    data = stethokit.load_dataset("sounds/clips.csv")
    bad = [Clip(Path(name), "normal", "p") for name in ("bad.wav", "gone.wav")]
    with stethokit.workers(dask=cluster.scheduler_address), pytest.warns(StethoWarning) as caught:
        model = stethokit.train(replace(data, clips=[*data.clips, *bad]), "time", folds=0)
    assert (model.training["clips"], model.training["skipped"]) == (len(data), 2)
    assert str(caught[0].message).startswith("skipped bad.wav: cannot be read as audio")
    assert str(caught[1].message).startswith("skipped gone.wav: no such file")


def test_bad_options(stetho, manifest, tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(parallel, "_CLUSTER_PATIENCE", 0.3)
    train = partial(stetho, "train", manifest, "-o", tmp_path / "model.json")
    with socket.socket() as closed:  # ours, and not listening
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert train("--dask", address).failed_with(f"cannot reach a Dask scheduler at {address}")
        assert train("--dask", address, "--jobs", 2).failed_with("not both", 2)
    assert train("--dask", "").failed_with("address is empty", 2)
    assert train("--jobs", 0).failed_with("--jobs", 2)
    with pytest.raises(StethoError, match="jobs must be 1 or more"), stethokit.workers(0):
        pass
