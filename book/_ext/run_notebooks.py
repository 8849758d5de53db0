"""Run the notebooks side by side before Sphinx reads them, and keep the outputs."""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import nbformat
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn, JupyterCacheAbstract
from nbclient import NotebookClient
from nbclient.exceptions import (
    CellExecutionError,
    CellTimeoutError,
    DeadKernelError,
)
from sphinx.application import Sphinx
from sphinx.config import Config
from traitlets.config import Config as JupyterConfig

MOST_AT_ONCE = 8  # each kernel takes a few hundred megabytes
SETTINGS = {"BBCORE_STATIC": "1", "TQDM_DISABLE": "1", "OPENBLAS_NUM_THREADS": "1"}
LONGEST_SOCKET_PATH = 90  # Unix allows about 100 characters
QUIET = ["--log-level=ERROR", "--HistoryManager.hist_file=:memory:"]
EXPLORER_CHECK = Path(__file__).with_name("explorer_check.py")
# What the outputs depend on, apart from a notebook's own code
INPUTS = (
    "bbcore/**/*.py",
    "bbcore/**/*.js",
    "bbcore/**/*.css",
    "book/_ext/explorer_check.py",
    "book/_ext/run_notebooks.py",
    "requirements.txt",
)


class NotebookError(Exception):
    """A cell failed or ran out of time, or the kernel died."""


def say(words: str) -> None:
    """Print: the build silences Sphinx's own log, which is mostly settings."""
    print(words, flush=True)


def choose_cache(app: Sphinx, config: Config) -> None:
    """Keep the outputs under a hash of `INPUTS`, so that a change reruns all."""
    root, digest = Path(app.srcdir), hashlib.sha256()
    for pattern in INPUTS:
        for path in sorted(root.glob(pattern)):
            digest.update(path.read_bytes())
    cache = root / "_build" / "outputs" / digest.hexdigest()[:16]
    for other in cache.parent.glob("*"):
        if other.is_dir() and other != cache:
            shutil.rmtree(other)
    cache.mkdir(parents=True, exist_ok=True)
    config.nb_execution_cache_path = str(cache)


def own_sockets(folder: str) -> JupyterConfig:
    """Kernels that start together can choose the same port, so prefer files."""
    path = os.path.join(folder, "kernel")
    if os.name != "posix" or len(path) > LONGEST_SOCKET_PATH:
        return JupyterConfig()
    return JupyterConfig({"KernelManager": {"transport": "ipc", "ip": path}})


def run(path: Path, timeout: int) -> CacheBundleIn:
    """Run a notebook in a new kernel and a new folder, with `timeout` s a cell."""
    notebook, cell = nbformat.read(path, 4), nbformat.v4.new_code_cell
    before = cell("import explorer_check as _check; _check.watch()")
    notebook.cells = [before, *notebook.cells, cell("_check.call_again()")]
    start = time.perf_counter()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        shutil.copy(EXPLORER_CHECK, folder)
        client = NotebookClient(
            notebook,
            config=own_sockets(folder),
            timeout=timeout,
            extra_arguments=QUIET,
            shutdown_kernel="immediate",
            record_timing=False,  # timings would go into the cache's key
        )
        try:
            client.execute(cwd=folder, env=os.environ | SETTINGS)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            raise NotebookError(f"{path.name}\n{error}") from None
    notebook.cells = notebook.cells[1:-1]
    seconds = time.perf_counter() - start
    return CacheBundleIn(notebook, str(path), data={"execution_seconds": seconds})


def run_all(paths: list[Path], timeout: int) -> Iterator[CacheBundleIn]:
    """Yield each notebook as it ends. After a failure, no other is started."""
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_AT_ONCE))
    try:
        for job in as_completed(pool.submit(run, path, timeout) for path in paths):
            yield job.result()
    finally:
        pool.shutdown(cancel_futures=True)


def is_cached(cache: JupyterCacheAbstract, path: Path) -> bool:
    try:
        cache.match_cache_file(str(path))
    except KeyError:
        return False
    return True


def run_changed(app: Sphinx) -> None:
    cache = get_cache(app.config.nb_execution_cache_path)
    # The late chapters take longest, so they should not be left for last.
    paths = sorted(Path(app.srcdir, "book").glob("*.ipynb"), reverse=True)
    changed = [path for path in paths if not is_cached(cache, path)]
    say(f"Running {len(changed)} of the {len(paths)} notebooks")
    results = run_all(changed, app.config.nb_execution_timeout)
    try:
        for count, result in enumerate(results, 1):
            cache.cache_notebook_bundle(
                result, check_validity=False, overwrite=True
            )
            name, seconds = Path(result.uri).stem, result.data["execution_seconds"]
            say(f"  {count}/{len(changed)}  {name}: {seconds:.0f} s")
    except NotebookError as error:
        # Sphinx would bury the cell's traceback under one of its own.
        raise SystemExit(f"A notebook failed: {error}") from None
    say("Writing the pages")


def setup(app: Sphinx) -> dict[str, bool]:
    # MyST-NB itself runs a notebook that is saved during a build, and caches that.
    os.environ.update(SETTINGS)
    app.connect("config-inited", choose_cache)
    app.connect("builder-inited", run_changed)
    return {"parallel_read_safe": True}
