"""Prints the seconds that NetworkX's WROM takes for a job of the paper's Table 1."""

import sys
import time
from collections.abc import Callable

import networkx as nx

JOBS: dict[str, Callable[..., object]] = {
    "count": len,
    "lists": nx.to_dict_of_lists,
    "matrices": nx.to_numpy_array,
}


def main() -> None:
    job, order = JOBS[sys.argv[1]], int(sys.argv[2])
    started = time.perf_counter()
    for tree in nx.nonisomorphic_trees(order):
        job(tree)
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main()
