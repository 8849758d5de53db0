"""Run a student's cells in a kernel, and survive whatever they do to it."""

from dataclasses import dataclass
from subprocess import DEVNULL
from tempfile import TemporaryDirectory

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook

# An endless loop that prints, or that fills a list, must not exhaust the grader's memory.
PRELUDE = """
import contextlib, os, sys
exit = quit = sys.exit  # the kernel's own would stop it later, during some other cell
sys.stdout = sys.stderr = open(os.devnull, "w")
with contextlib.suppress(ImportError, ValueError, OSError):
    import resource
    resource.setrlimit(resource.RLIMIT_DATA, (4 << 30, 4 << 30))
"""


@dataclass
class Fault:
    kind: str  # the exception's name, or "" if the cell never finished
    message: str


def run_cells(cells: list[str], timeout: int) -> list[Fault | None]:
    """Run `cells` in order, and return each one's fault, or None.

    After a cell hangs or kills the kernel, a new kernel replays the cells that worked.
    """
    faults: list[Fault | None] = []
    while len(faults) < len(cells):
        notebook = new_notebook(cells=[new_code_cell(code) for code in (*cells, PRELUDE)])
        client = NotebookClient(
            notebook, timeout=timeout, kernel_name="python3", shutdown_kernel="immediate"
        )
        with TemporaryDirectory() as folder, client.setup_kernel(cwd=folder, stderr=DEVNULL):
            client.execute_cell(notebook.cells[-1], len(cells))
            for i in range(len(cells)):
                if i < len(faults) and faults[i]:
                    continue
                fault = _run_cell(client, i, timeout)
                if i == len(faults):
                    faults.append(fault)
                elif fault and not fault.kind:
                    faults[i] = fault
                if fault and not fault.kind:
                    break
    return faults


def _run_cell(client: NotebookClient, i: int, timeout: int) -> Fault | None:
    try:
        client.execute_cell(client.nb.cells[i], i)
    except CellExecutionError as error:
        return Fault(error.ename, error.evalue[:300])
    except CellTimeoutError:
        return Fault("", f"did not finish in {timeout} s: is there an endless loop?")
    except DeadKernelError:
        return Fault("", "stopped the kernel")
    return None
