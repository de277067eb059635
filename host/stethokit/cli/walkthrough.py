"""The whole path, on synthetic sounds, as the commands that a user would type."""

import shlex
import shutil
from contextlib import chdir, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import numpy as np
import soundfile

from stethokit_codegen.program import SAMPLE_RATE

from ..audio import Samples
from ..audio.examples import breathing, example_files, heartbeat
from ..audio.synthesis import LUNG_SOUNDS
from ..base.compilers import find_compiler
from ..base.errors import StethoError, warn
from ..base.tools import find_tool
from ..deploy.equivalence import standard_vectors
from ..model import load_model
from ..model.vectors import save_vectors

_PATIENTS = 20
_FOLDER = "stetho-demo"
_SUGGESTIONS = (
    ("classify lung", "breath.wav", ""),
    ("classify lung", "crackles.wav", "--events"),
    ("classify heart", "beat.wav", "--events"),
    ("examine heart", "patient", "--report report.html"),
    ("calibrate heart", "healthy", "-o calibrated.json"),
)


def run_demo(output: str | None) -> int:
    if output and Path(output).exists() and any(Path(output).iterdir()):
        raise StethoError(f"{output} is not empty; name a new folder for the demo")
    click.echo("These sounds are synthetic. The scores below say nothing about real patients.")
    # Windows cannot remove a folder in which a worker process was started.
    with (
        nullcontext(output) if output else TemporaryDirectory(ignore_cleanup_errors=True) as folder
    ):
        Path(folder).mkdir(parents=True, exist_ok=True)
        with chdir(folder):
            _synthesise()
            status = _walk_through()
        is_kept = bool(output) or _keep(Path(folder))
    if not status:
        if is_kept:
            _suggest(Path(output or _FOLDER))
        click.echo("\nNext, train on real recordings: stetho train DATA -o lung.json")
        click.echo("stethokit is a research and teaching tool, not a medical device.")
    return status


def _keep(made: Path) -> bool:
    """What an earlier demo left may have been changed since, so nothing is replaced."""
    try:
        Path(_FOLDER).mkdir(exist_ok=True)
        for path in made.iterdir():
            if not (kept := Path(_FOLDER, path.name)).exists():
                (shutil.copytree if path.is_dir() else shutil.copy)(path, kept)
    except OSError as error:
        warn(f"the examples were not kept ({error}); name a folder for them with -o")
        return False
    return True


def _suggest(folder: Path) -> None:
    click.echo(f"\nThe sounds, the model and its exports are in {folder}. Try these:")
    for command, name, options in _SUGGESTIONS:
        path = (folder / name).as_posix()
        quoted = f'"{path}"' if " " in path else path
        click.echo(f"  stetho {command} {quoted} {options}".rstrip())


def _synthesise() -> None:
    rng, rows = np.random.default_rng(0), ["file,label,patient"]
    Path("sounds").mkdir()
    for kind in LUNG_SOUNDS:
        soundfile.write(f"new-{kind}.wav", _one_breath(kind, rng), SAMPLE_RATE)
        for number in range(_PATIENTS):
            name = f"{kind}-{number}.wav"
            soundfile.write(f"sounds/{name}", _one_breath(kind, rng), SAMPLE_RATE)
            rows.append(f"{name},{kind},synthetic-{number}")
    Path("sounds/manifest.csv").write_text("\n".join(rows) + "\n")
    for name, samples in {"heartbeat.wav": heartbeat(2.4, murmur=0.15), **example_files()}.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(name, samples, SAMPLE_RATE)


def _one_breath(kind: str, rng: np.random.Generator) -> Samples:
    return breathing(2, rng.uniform(28, 34), kind, seed=int(rng.integers(1 << 30)))


def _step(command: str) -> int:
    click.secho(f"\n$ stetho {command}", bold=True)
    stetho = click.get_current_context().find_root().command
    return int(stetho.main(shlex.split(command), "stetho", standalone_mode=False) or 0)


def _walk_through() -> int:
    status = _step("train sounds -o demo.json")
    status |= _step("export demo.json --target c -o c")
    status |= _step("export demo.json --target micropython -o micropython")
    status |= _verify("demo.json")
    if find_tool("micropython"):
        status |= _step("verify demo.json --runtime micropython")
    status |= _step(f"classify demo.json {' '.join(f'new-{k}.wav' for k in LUNG_SOUNDS)}")
    click.echo("\nThe shipped models, lung and heart, also say when each sound happened.")
    status |= _step("classify heart heartbeat.wav --events")
    return status | _verify("heart")


def _verify(model: str) -> int:
    if find_compiler():
        return _step(f"verify {model}")
    click.echo("\nThere is no C compiler to build the export, so this only replays vectors.")
    program, file = load_model(model).program, f"{Path(model).stem}-vectors.json"
    save_vectors(file, program, standard_vectors(program))
    return _step(f"verify {model} --vectors {file}")
