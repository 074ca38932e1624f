"""The example of many accounts, on a local cluster."""

from typing import Any

import accounts as example
import tabufolio as tbf
from distributed import Client


def count_arrivals(dask_worker: Any) -> None:
    """Has a worker count the problems that it unpickles."""
    restore, dask_worker.arrivals = tbf.Problem.__setstate__, 0

    def counted(problem: tbf.Problem, saved: Any) -> None:
        dask_worker.arrivals += 1
        restore(problem, saved)

    tbf.Problem.__setstate__ = counted  # type: ignore[assignment, method-assign]


def test_workers_get_the_model_once_and_give_the_same_bits() -> None:
    model = example.make_model()
    accounts = example.make_accounts(model, 65)
    with example.local_cluster(2) as cluster, Client(cluster) as client:
        client.run(count_arrivals)
        results = example.rebalance_all(client, model, accounts)
        work = client.run(
            lambda dask_worker: (dask_worker.arrivals, dask_worker.state.executed_count)
        )
    assert [arrivals for arrivals, _ in work.values()] == [1, 1]
    assert all(tasks > 0 for _, tasks in work.values())
    for account, result in zip(accounts, results, strict=True):
        assert result.weights.tobytes() == example.rebalance(model, account).weights.tobytes()
        assert not result.to_dict().keys() & set(account.excluded)
