"""Make the files that the site offers: student notebooks, and one archive."""

import sys
import tempfile
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from hatchling.builders.wheel import WheelBuilder
from sphinx.application import Sphinx

README = """Burnt Bridges: the notebooks

In this folder, with Python 3.11 or later:

    python -m venv .venv
    .venv/bin/python -m pip install -r requirements.txt
    .venv/bin/python -m jupyterlab welcome.ipynb

On Windows, write .venv\\Scripts\\python in place of .venv/bin/python.
"""


def write_archive(root: Path, target: Path) -> None:
    pins = (root / "requirements.txt").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        wheel = Path(next(WheelBuilder(str(root)).build(directory=folder)))
        requirements = f"-c constraints.txt\n./{wheel.name}[lab]\n"
        with ZipFile(target, "w", ZIP_DEFLATED) as archive:
            book = root / "book"
            for path in (
                wheel,
                book / "formulas.md",
                *sorted(book.glob("*.ipynb")),
            ):
                archive.write(path, path.name)
            archive.writestr("constraints.txt", pins)
            archive.writestr("requirements.txt", requirements)
            archive.writestr("README.txt", README)


def make_downloads(app: Sphinx) -> None:
    root = Path(app.srcdir)
    sys.path.insert(0, str(root))
    from assignments.course import release

    folder = root / "_build" / "downloads"
    release(folder)
    write_archive(root, folder / "burnt-bridges-notebooks.zip")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", make_downloads)
    return {"parallel_read_safe": True}
