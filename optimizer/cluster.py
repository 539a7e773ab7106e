"""Evaluation on a Dask cluster. Needs the `cluster` extra.

A model is called with a case's number, designs (rows of variables' values) and a number of threads,
and returns a row of metrics for each design. A case is one of the settings, such as a gas price,
for which a study repeats its search. A backend's `evaluate` yields the metrics in parts as they
finish, each with its slice of the designs. Its `cases_at_once` is the number of searches that keep
it busy. A slow model is one such as another program.
"""

import asyncio
import logging
import math
import uuid
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress

from distributed import Client, KilledWorker, WorkerPlugin, as_completed, get_worker
from distributed.comm import CommClosedError

from solvarme.optimizer.backends import Model
from solvarme.optimizer.space import Floats

CONNECT_SECONDS = 10
# Fewer designs than this take less time than sending them does.
_SMALLEST_TASK = 32

log = logging.getLogger(__name__)


class _ModelOnWorker(WorkerPlugin):  # type: ignore[misc]
    """A plugin that carries the model to each worker once, also to one that joins later.

    Scattered data would not do: Dask drops copies that are idle, and loses them with a worker.
    """

    def __init__(self, model: Model) -> None:
        self.model = model

    def teardown(self, worker: object) -> None:
        # A model that starts other programs has `stop`, which ends them.
        if stop := getattr(self.model, "stop", None):
            stop()


def _evaluate_on_worker(plugin: str, case: int, designs: Floats) -> Floats:
    metrics: Floats = get_worker().plugins[plugin].model(case, designs, 1)
    return metrics


class Cluster:
    """The backend that sends designs to Dask's workers. A slow model gets one design a task."""

    def __init__(self, client: Client, address: str, plugin: str, *, slow: bool) -> None:
        self._address = address
        self._client = client
        self._plugin = plugin
        self._slow = slow

    @contextmanager
    def _explaining_failures(self) -> Iterator[None]:
        try:
            yield
        except KilledWorker:
            raise ConnectionError(
                f"{self._address}: each worker that took a task died; see the workers' logs"
            ) from None
        except Exception as error:
            # A client without its scheduler fails in many ways, by what it was doing.
            lost = isinstance(error, CancelledError | CommClosedError)
            if lost or self._client.status != "running":
                raise ConnectionError(
                    f"{self._address}: the Dask scheduler no longer answers; start it again"
                ) from None
            raise

    @property
    def cases_at_once(self) -> int:
        with self._explaining_failures():
            return max(2, sum(self._client.nthreads().values()))

    def evaluate(self, case: int, designs: Floats) -> Iterator[tuple[slice, Floats]]:
        with self._explaining_failures():
            yield from self._evaluate_in_tasks(case, designs)

    def _evaluate_in_tasks(self, case: int, designs: Floats) -> Iterator[tuple[slice, Floats]]:
        threads = sum(self._client.nthreads().values())
        if not threads:
            log.warning("The scheduler has no workers; waiting for one (start it: dask worker URL)")
            self._client.wait_for_workers(1)
        # Give each thread about one task, of a whole number of blocks of `_SMALLEST_TASK` designs.
        blocks = math.ceil(len(designs) / max(threads, 1) / _SMALLEST_TASK)
        size = 1 if self._slow else max(blocks, 1) * _SMALLEST_TASK
        parts = [slice(start, start + size) for start in range(0, len(designs), size)]
        tasks = {
            self._client.submit(
                _evaluate_on_worker, self._plugin, case, designs[rows], pure=False
            ): rows
            for rows in parts
        }
        for task in as_completed(tasks, loop=self._client.loop):
            yield tasks.pop(task), task.result()


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """Drop the traceback that a client logs if it is closed while it seeks a lost scheduler."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


@contextmanager
def connect(address: str, model: Model, *, slow: bool) -> Iterator[Cluster]:
    """Give the model to the workers of a Dask scheduler, and yield them as a backend.

    Raises `ConnectionError` if no scheduler answers, or its workers cannot load the model.
    """
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(
            f"no Dask scheduler answers there ({error}); start one with `dask scheduler`"
        ) from None
    plugin = f"solvarme-{uuid.uuid4().hex}"
    try:
        try:
            client.register_plugin(_ModelOnWorker(model), name=plugin)
        except (ImportError, AttributeError) as error:
            raise ConnectionError(
                f"the cluster cannot load the model ({error}); install the same solvarme on "
                "the scheduler and on every worker"
            ) from None
        yield Cluster(client, address, plugin, slow=slow)
    finally:
        # A scheduler that has gone must not hide the run's own outcome.
        with suppress(Exception):
            if client.status == "running":
                client.unregister_worker_plugin(plugin)
        clients_log = logging.getLogger("distributed.client")
        clients_log.addFilter(_is_worth_logging)
        with suppress(Exception):
            client.close()
        clients_log.removeFilter(_is_worth_logging)
