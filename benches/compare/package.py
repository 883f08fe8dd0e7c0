"""Prints the trees a second of one job in Python, on one thread or on two workers."""

import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor

import distributed
import networkx as nx
import numba

import alltrees


def count(items: Iterable[object]) -> int:
    return sum(1 for _ in items)


def main() -> None:
    order, index, shards = map(int, sys.argv[2:])
    trees = alltrees.free(order).shard(index, shards)
    last = numba.cfunc("int64(CPointer(int32), int32)")(lambda vpar, n: vpar[n])
    executor: object = ProcessPoolExecutor(2) if sys.argv[1] == "pool" else None
    if sys.argv[1] == "dask":
        executor = distributed.Client(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        )

    def spread() -> int:
        return sum(trees.tally("unimodal(charpoly)", executor=executor, threads=1).values())

    jobs: dict[str, Callable[[], int]] = {
        "batches": lambda: sum(len(block) for block in trees.batches("parents")),
        "loop": lambda: count(tree.parents for tree in trees),
        "graphs": lambda: count(alltrees.nonisomorphic_trees(order)),
        "networkx": lambda: count(nx.nonisomorphic_trees(order)),
        "wiener": lambda: sum(trees.tally("wiener", method="enumerate", threads=1).values()),
        "numba": lambda: sum(trees.tally("f", functions={"f": last}, threads=1).values()),
        **dict.fromkeys(["alone", "dask", "pool"], spread),
    }
    started = time.perf_counter()
    print(jobs[sys.argv[1]]() / (time.perf_counter() - started))


if __name__ == "__main__":
    main()
