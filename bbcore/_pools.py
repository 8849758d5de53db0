"""Run jobs on an executor, and keep what can be kept if a worker dies or on Ctrl-C."""

import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import Any

Job = Callable[..., Any]  # it takes `threads`, where None means all of them
Finished = Iterator[tuple[int, Future[Any]]]  # each job's number, and how it ended

_interrupted: set[str] = set()  # in a worker: the batches in which it has met Ctrl-C


def _work(job: Job, batch: str) -> Any:
    """Run a job in a worker. A process pool cannot cancel what it has queued, so this does."""
    if batch in _interrupted:
        raise KeyboardInterrupt
    try:
        return job(threads=1)
    except KeyboardInterrupt:
        _interrupted.add(batch)
        raise


def _attempt(action: Callable[[], Any]) -> Future[Any]:
    future: Future[Any] = Future()
    try:
        future.set_result(action())
    except Exception as error:
        future.set_exception(error)
    return future


def _submit(executor: Executor, job: Job) -> Future[Any]:
    submitted = _attempt(partial(executor.submit, job))  # a broken pool raises at once
    error = submitted.exception()
    if type(error) is RuntimeError:  # the caller's fault: no __main__ guard, or a closed pool
        raise error
    return submitted if error else submitted.result()


def _lost_its_worker(future: Future[Any]) -> bool:
    return not future.cancelled() and isinstance(future.exception(), BrokenProcessPool)


def _spare(pool: Executor) -> ProcessPoolExecutor:
    """Return a pool of one worker, started as those of `pool` are. It has no public way to tell."""
    return ProcessPoolExecutor(
        1,
        getattr(pool, "_mp_context", None),
        getattr(pool, "_initializer", None),
        getattr(pool, "_initargs", ()),
    )


def _require_workers_to_start(pool: Executor) -> None:
    with _spare(pool) as spare:
        if _lost_its_worker(_submit(spare, int)):
            raise BrokenProcessPool(
                "the executor's workers die as they start. Check its initializer, and that a "
                'script does its work under `if __name__ == "__main__":`'
            )


def _one_at_a_time(jobs: dict[int, Job], pool: Executor) -> Finished:
    """Run jobs in a spare process, so that one which kills it costs only itself."""
    spare = _spare(pool)
    try:
        for number, job in jobs.items():
            future = _submit(spare, partial(job, threads=None))
            if _lost_its_worker(future):
                spare.shutdown()
                spare = _spare(pool)
            yield number, future
    finally:
        spare.shutdown(wait=False)


class Batch:
    """Some `jobs`, to be run on `executor`, or here if that is None."""

    def __init__(self, jobs: Sequence[Job], executor: Executor | None) -> None:
        self.jobs, self.executor = jobs, executor
        self.pending: dict[Future[Any], int] = {}

    def run(self) -> Finished:
        """Yield the jobs as they end."""
        if self.executor is None:
            for number, job in enumerate(self.jobs):
                yield number, _attempt(partial(job, threads=None))
            return
        # Dask names a task by its arguments, and would take a rerun for the one just cancelled.
        batch = uuid.uuid4().hex
        for number, job in enumerate(self.jobs):
            self.pending[_submit(self.executor, partial(_work, job, batch))] = number
        lost = []
        for future in as_completed(self.pending):
            if _lost_its_worker(future):
                lost.append(self.pending[future])
            else:
                yield self.pending[future], future
            del self.pending[future]
        if not lost:
            return
        if len(lost) == len(self.jobs):  # so an error costs no finished work
            _require_workers_to_start(self.executor)
        left = {number: self.jobs[number] for number in sorted(lost)}
        yield from _one_at_a_time(left, self.executor)

    def stop(self) -> Finished:
        """Cancel what is left, and yield the jobs that have succeeded meanwhile."""
        for future in self.pending:
            future.cancel()
        for future, number in self.pending.items():
            if future.done() and not future.cancelled() and not future.exception():
                yield number, future
