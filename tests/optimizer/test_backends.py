"""Every backend takes a batch of any size, and a study with nothing to vary needs no probe."""

import numpy as np
import pytest

from solvarme.optimizer.archive import Archive
from solvarme.optimizer.backends import OneByOne, Threads, gather
from solvarme.optimizer.landscape import Landscape
from solvarme.optimizer.problem import Objective, Problem
from solvarme.optimizer.space import Space


def check_batches(backend):
    for count in (0, 1, 33):
        designs = np.arange(count, dtype=float)[:, None]
        metrics = gather(backend.evaluate(0, designs), count, 1)
        np.testing.assert_array_equal(metrics, 2 * designs)


@pytest.mark.parametrize("kind", [Threads, OneByOne])
def test_a_local_backend_takes_an_empty_batch_like_any_other(kind):
    check_batches(kind(lambda case, designs, threads: 2 * designs, 2))


@pytest.mark.parametrize("slow", [False, True])
def test_a_cluster_takes_an_empty_batch_like_any_other(slow):
    distributed = pytest.importorskip("distributed")
    from solvarme.optimizer.cluster import connect

    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **local) as cluster,
        connect(
            cluster.scheduler_address, lambda case, designs, threads: 2 * designs, slow=slow
        ) as backend,
    ):
        check_batches(backend)


def test_a_space_without_variables_is_not_probed():
    archive = Archive(Problem(Space([]), ["f"], [Objective.parse("f", ["f"])]), 1)
    archive.add(np.empty((1, 0)), np.ones((1, 1)))
    landscape = Landscape(archive, lambda designs: pytest.fail("the model was called"))
    assert landscape.profiles() == []
