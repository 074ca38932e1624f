"""Rebalances many accounts against one factor model, on Dask.

    pip install distributed
    python accounts.py                     # on two worker processes of this machine
    python accounts.py tcp://SCHEDULER     # on a cluster whose workers have tabufolio

The model goes to each worker once, and is validated there once. A task carries only its accounts.
The market and the accounts are synthetic.
"""

import argparse
import time
from collections.abc import Sequence
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np
import tabufolio
from distributed import Client, LocalCluster, WorkerPlugin, get_worker

ASSETS, FACTORS, SECTORS = 500, 20, 10
HELD = 40
RISK_AVERSION = 0.9
# Enough to hide Dask's cost for each task, and few enough that the workers finish together.
ACCOUNTS_PER_TASK = 10


class Account(NamedTuple):
    holdings: dict[str, float]
    excluded: list[str]


def make_model() -> tabufolio.Problem:
    """What all accounts share: the forecasts, the risk model, the benchmark and the house rules."""
    random = np.random.default_rng(1)
    sector = np.arange(ASSETS) % SECTORS
    styles = random.normal(size=(ASSETS, FACTORS - SECTORS - 1))
    loadings = np.column_stack([random.normal(1, 0.25, ASSETS), np.eye(SECTORS)[sector], styles])
    volatilities = np.repeat([0.16, 0.08, 0.03], [1, SECTORS, styles.shape[1]])
    specific = random.uniform(0.15, 0.35, ASSETS) ** 2
    benchmark = random.dirichlet(np.full(ASSETS, 2.0))
    return tabufolio.Problem(
        {f"S{asset:03}": random.normal(0.07, 0.02) for asset in range(ASSETS)},
        tabufolio.FactorModel(loadings, np.diag(volatilities**2), specific),
        benchmark=benchmark,
        max_held=HELD,
        min_weight=0.005,
        max_weight=0.06,
        turnover_limit=0.3,
        buy_cost=0.001,
        sell_cost=0.001,
    )


def make_accounts(model: tabufolio.Problem, count: int) -> list[Account]:
    """Each holds stocks of its own, and may not hold five: one that it has, and four others."""
    random, accounts = np.random.default_rng(2), []
    for _ in range(count):
        names = [str(model.assets[at]) for at in random.permutation(ASSETS)[: HELD + 4]]
        weights = random.dirichlet(np.full(HELD, 20.0)).tolist()
        accounts.append(Account(dict(zip(names[:HELD], weights, strict=True)), names[-5:]))
    return accounts


def rebalance(model: tabufolio.Problem, account: Account) -> tabufolio.Result:
    return model.replace(holdings=account.holdings, excluded=account.excluded).solve(RISK_AVERSION)


class SharedModel(WorkerPlugin):  # type: ignore[misc, unused-ignore]
    """Dask gives a plugin to every worker, even one that joins or restarts later."""

    name = "tabufolio-model"

    def __init__(self, model: tabufolio.Problem) -> None:
        self.model = model


def rebalance_on_worker(accounts: Sequence[Account]) -> list[tabufolio.Result]:
    shared = get_worker().plugins[SharedModel.name]
    assert isinstance(shared, SharedModel)
    return [rebalance(shared.model, account) for account in accounts]


def rebalance_all(
    client: Client, model: tabufolio.Problem, accounts: Sequence[Account]
) -> list[tabufolio.Result]:
    """A result for each account, in order."""
    client.register_plugin(SharedModel(model))
    starts = range(0, len(accounts), ACCOUNTS_PER_TASK)
    batches = [accounts[start : start + ACCOUNTS_PER_TASK] for start in starts]
    # The model is not among a task's arguments, so Dask must not reuse an earlier answer.
    futures = client.map(rebalance_on_worker, batches, pure=False)
    return [result for future in futures for result in future.result()]


def local_cluster(workers: int) -> LocalCluster:
    return LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("scheduler", nargs="?", help="its address; by default, a local cluster")
    parser.add_argument("--accounts", type=int, default=1000)
    arguments = parser.parse_args()
    model = make_model()
    accounts = make_accounts(model, arguments.accounts)
    with ExitStack() as stack:
        cluster = arguments.scheduler or stack.enter_context(local_cluster(2))
        client = stack.enter_context(Client(cluster))
        start = time.perf_counter()
        results = rebalance_all(client, model, accounts)
        print(f"{len(results)} accounts in {time.perf_counter() - start:.1f} s")
    print(f"Median tracking error: {np.median([result.volatility for result in results]):.2%}")


if __name__ == "__main__":
    main()
