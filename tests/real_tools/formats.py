"""Reads alltrees' formats with NetworkX and NumPy, and gives it what they write."""

import json
import random
import subprocess

import networkx as nx
import numpy as np


def alltrees(arguments, given=b""):
    command = ["alltrees", *arguments.split()]
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, check=True).stdout


def from_parents(line):
    return nx.Graph((int(parent) - 1, v) for v, parent in enumerate(line.split()) if v > 0)


READERS = {
    "sparse6": nx.from_sparse6_bytes,
    "graph6": nx.from_graph6_bytes,
    "edges": lambda line: nx.Graph(map(tuple, json.loads(line))),
    "adjlist": lambda line: nx.Graph(dict(enumerate(json.loads(line)))),
    "matrix": lambda line: nx.from_numpy_array(
        np.array([list(row.decode()) for row in line.split()], dtype=int)
    ),
    "parents": from_parents,
}
WRITERS = [
    nx.to_sparse6_bytes,
    nx.to_graph6_bytes,
    lambda tree: f"{list(tree.edges)}\n".encode(),
    lambda tree: f"{nx.to_dict_of_lists(tree)}\n".encode(),
]


def edge_set(graph):
    return {frozenset(edge) for edge in graph.edges}


def shuffled(tree):
    labels = random.sample(range(len(tree)), len(tree))
    return nx.relabel_nodes(tree, dict(zip(tree, labels, strict=True)))


random.seed(1)
for selection in ["2:10", "7 --rooted"] + [
    f"{order} --shard 1/3 --limit 20" for order in (16, 17, 32, 33, 62, 63, 64, 65, 128)
]:
    trees = [from_parents(line) for line in alltrees(f"gen {selection} -f parents").splitlines()]
    assert trees and all(map(nx.is_tree, trees))
    for name, read in READERS.items():
        lines = alltrees(f"gen {selection} -f {name}").splitlines()
        assert [edge_set(read(line)) for line in lines] == list(map(edge_set, trees)), name

for order in range(2, 12):
    ours = alltrees(f"gen {order}").splitlines()
    theirs = [shuffled(tree) for tree in nx.nonisomorphic_trees(order)]
    for write in WRITERS:
        converted = alltrees("convert", b"".join(map(write, theirs))).splitlines()
        assert sorted(converted) == sorted(ours), order

alltrees("gen 12 -f binary -o binary")
alltrees("gen 12 -o weights")
binary = np.fromfile("binary", "u1").reshape(-1, 12)
assert binary.shape == (551, 12) and (binary == np.loadtxt("weights")).all()
