"""Run the notebooks side by side before Sphinx reads them, and keep the outputs."""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager
from pathlib import Path
from queue import SimpleQueue

import nbformat
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn, JupyterCacheAbstract
from jupyter_client import KernelManager
from nbclient import NotebookClient
from nbclient.exceptions import (
    CellExecutionError,
    CellTimeoutError,
    DeadKernelError,
)
from sphinx.application import Sphinx
from sphinx.config import Config

from bbcore.simulation._driver import usable_cores

MOST_AT_ONCE = 8  # each kernel takes a few hundred megabytes
SETTINGS = {"BBCORE_STATIC": "1", "TQDM_DISABLE": "1", "OPENBLAS_NUM_THREADS": "1"}

START_AFRESH = """
import os, matplotlib
os.chdir({folder!r})
matplotlib.rcdefaults()
%reset -f
__spec__ = None  # which the reset removes, and process pools read
"""

# With a kernel, an explorer's function runs again after every later cell has. So
# each notebook runs between these two cells, which fail if that would spoil it.
KEEP_EXPLORERS = """
import bbcore.widgets as _widgets
_explorers = []
def _keep(*args, **keywords):
    _explorers.append(_widgets.explorer.explore(*args, **keywords))
    return _explorers[-1]
_widgets.explore = _keep
"""
CALL_THEM_AGAIN = """
from bbcore.widgets._frames import frame as _frame
for _one in _explorers:
    _spoilt = f"a later cell changes a name that {_one._function.__name__} needs"
    assert _frame(_one._call(_one._start)) == _frame(_one._first), _spoilt
    _one._live()
"""


class NotebookError(Exception):
    """A cell failed."""


def say(words: str) -> None:
    """Print: the build silences Sphinx's own log, which is mostly settings."""
    print(words, flush=True)


def choose_cache(app: Sphinx, config: Config) -> None:
    """Keep the outputs under a hash of bbcore, so that a change reruns them all."""
    root, digest = Path(app.srcdir), hashlib.sha256()
    for pattern in (
        "bbcore/**/*.py",
        "bbcore/**/*.js",
        "bbcore/**/*.css",
        "requirements.txt",
    ):
        for path in sorted(root.glob(pattern)):
            digest.update(path.read_bytes())
    cache = root / "_build" / "outputs" / digest.hexdigest()[:16]
    for other in cache.parent.glob("*"):
        if other.is_dir() and other != cache:
            shutil.rmtree(other)
    cache.mkdir(parents=True, exist_ok=True)
    config.nb_execution_cache_path = str(cache)


@contextmanager
def kernel() -> Iterator[KernelManager]:
    """Start a kernel that makes pages which need none."""
    manager = KernelManager()
    quiet = ["--log-level=ERROR", "--HistoryManager.hist_file=:memory:"]
    manager.start_kernel(env={**os.environ, **SETTINGS}, extra_arguments=quiet)
    try:
        yield manager
    finally:
        manager.shutdown_kernel(now=True)


def run(path: Path, manager: KernelManager, timeout: int) -> CacheBundleIn:
    """Run a notebook in an empty folder, with no names left from the one before."""
    notebook, cell = nbformat.read(path, 4), nbformat.v4.new_code_cell
    start = time.perf_counter()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        before = cell(START_AFRESH.format(folder=folder) + KEEP_EXPLORERS)
        notebook.cells = [before, *notebook.cells, cell(CALL_THEM_AGAIN)]
        # Timings would go into the cells' metadata, and so into the cache's key.
        client = NotebookClient(
            notebook, manager, timeout=timeout, record_timing=False
        )
        try:
            client.execute(cleanup_kc=False)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            raise NotebookError(f"{path.name}\n{error}") from None
        finally:
            client.kc.stop_channels()
    notebook.cells = notebook.cells[1:-1]
    seconds = time.perf_counter() - start
    return CacheBundleIn(notebook, str(path), data={"execution_seconds": seconds})


def run_all(paths: list[Path], timeout: int) -> Iterator[CacheBundleIn]:
    """Yield each notebook as it ends. Kernels are reused, as imports are slow."""
    count = min(usable_cores(), MOST_AT_ONCE, len(paths))
    idle: SimpleQueue[KernelManager] = SimpleQueue()

    def run_on_a_free_kernel(path: Path) -> CacheBundleIn:
        manager = idle.get()
        try:
            return run(path, manager, timeout)
        finally:
            idle.put(manager)

    with ExitStack() as stack:
        for _ in range(count):
            idle.put(stack.enter_context(kernel()))
        pool = ThreadPoolExecutor(max(count, 1))
        stack.callback(pool.shutdown, cancel_futures=True)
        for job in as_completed(
            pool.submit(run_on_a_free_kernel, p) for p in paths
        ):
            yield job.result()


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
