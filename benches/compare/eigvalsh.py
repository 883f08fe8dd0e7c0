"""Reads parent arrays of one order, and prints how many spectra a second NumPy finds."""

import sys
import time

import numpy as np


def main() -> None:
    parents = np.loadtxt(sys.stdin, dtype=int) - 1
    trees, order = parents.shape
    stack = np.zeros((trees, order, order))
    stack[np.arange(trees)[:, None], np.arange(1, order), parents[:, 1:]] = 1
    started = time.perf_counter()
    np.linalg.eigvalsh(stack, UPLO="L")
    print(trees / (time.perf_counter() - started))


if __name__ == "__main__":
    main()
