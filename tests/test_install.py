"""Install as a newcomer would, in new environments outside the checkout."""

import shutil
import subprocess
import sys
import venv
from itertools import product

import pytest
from project import NOTEBOOKS, ROOT, built, python_in

pytestmark = pytest.mark.install

EXACT_AND_SIMULATED = """
import sys, bbcore as bb
assert bb.__file__.startswith(sys.prefix)
model = bb.Model(bb.Random(0.5), 0.5)
assert bb.simulate(model, 1e4, rng=0).velocity.agrees_with(bb.velocity(model))
"""
WIDGET = """
from bbcore.widgets import walker
html = walker()._repr_mimebundle_()["text/html"]
assert "function hop" in html and ".bb-card {" in html and ".bb-mover {" in html
"""
PLATFORMS = {
    "Windows": "x86_64-pc-windows-msvc",
    "Apple-silicon": "aarch64-apple-darwin",
    "Intel-Mac": "x86_64-apple-darwin",
    "Linux": "x86_64-manylinux_2_28",
    "Linux-ARM": "aarch64-manylinux_2_28",
}
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
NO_NUMBA = {("Intel-Mac", "3.14"), ("Intel-Mac", "3.15")}


@pytest.fixture
def python(tmp_path):
    venv.create(tmp_path / ".venv", with_pip=True)

    def python(*words):
        subprocess.run([python_in(tmp_path / ".venv"), *words], cwd=tmp_path, check=True)

    return python


def test_the_archive_runs_in_an_empty_folder(python, tmp_path):
    shutil.unpack_archive(next(built("_downloads").glob("*/*.zip")), tmp_path)
    python("-m", "pip", "install", "--quiet", "-r", "requirements.txt")
    python("-c", EXACT_AND_SIMULATED + WIDGET)
    python("-c", "from nbclient.cli import main; main()", *(path.name for path in NOTEBOOKS))


def test_a_git_url_installs_without_the_books_tools(python):
    install = ("-m", "pip", "install", "--quiet", "-c", ROOT / "requirements.txt")
    python(*install, f"git+{ROOT.as_uri()}")
    absent = (
        "from importlib.util import find_spec as f; assert not f('matplotlib') and not f('sphinx')"
    )
    python("-c", EXACT_AND_SIMULATED + absent)
    # With an extra, older pips insist on a host in the URL.
    python(*install, f"bbcore[notebook] @ git+file://localhost{ROOT.as_posix()}")
    python("-c", WIDGET)


@pytest.mark.parametrize(
    ("platform", "version"),
    [pair for pair in product(PLATFORMS, PYTHONS) if pair not in NO_NUMBA],
)
def test_the_pins_have_wheels(platform, version, tmp_path):
    install = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--dry-run"]
    where = ["--python-platform", PLATFORMS[platform], "--python-version", version]
    pins = ["--only-binary", ":all:", "-r", ROOT / "requirements.txt"]
    subprocess.run([*install, "--target", tmp_path, *where, *pins], check=True)
