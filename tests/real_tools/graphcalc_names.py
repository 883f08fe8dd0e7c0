"""Compares the invariants that are rules with GraphCalc, which solves integer programs or tries all sets."""

import os
import subprocess

import graphcalc.graphs as gc
import networkx as nx
from graphcalc.graphs.invariants.transversal_invariants import _all_minimal_dominating_sets

# The solver that comes with PuLP.
os.environ["GRAPHCALC_SOLVER"] = "PULP_CBC_CMD"


def minimal_sizes(tree):
    return [len(members) for members in _all_minimal_dominating_sets(tree)]


def minimum_dominating_sets(tree):
    sizes = minimal_sizes(tree)
    return sizes.count(min(sizes))


def rainbow_domination(tree):
    """A vertex with the colour k is the vertex of the prism's k-th copy of the tree."""
    prism = nx.cartesian_product(tree, nx.complete_graph(2))
    return gc.domination_number(nx.convert_node_labels_to_integers(prism))


# GraphCalc's own rainbow domination lets no vertex have both colours: a claw then needs 3, and not 2.
ONE_COLOUR_EACH = (
    "smallest(labellings([0, 1, 2], x or neighbours(x == 1) and neighbours(x == 2), x > 0))"
)
BY_SOLVER = {
    "roman_domination": gc.roman_domination_number,
    "double_roman_domination": gc.double_roman_domination_number,
    "rainbow_domination": rainbow_domination,
    ONE_COLOUR_EACH: gc.two_rainbow_domination_number,
    "restrained_domination": gc.restrained_domination_number,
    "edge_domination": gc.min_maximal_matching_number,
    "vertex_cover": gc.vertex_cover_number,
    "packing": lambda tree: gc.independence_number(nx.power(tree, 2)),
    "domination": gc.domination_number,
    "total_domination": gc.total_domination_number,
    "independent_domination": gc.independent_domination_number,
}
BY_SEARCH = {
    "zero_forcing": gc.zero_forcing_number,
    "upper_domination": lambda tree: max(minimal_sizes(tree)),
    "minimal_dominating_sets": lambda tree: len(minimal_sizes(tree)),
    "minimum_dominating_sets": minimum_dominating_sets,
}


def check(selection, theirs):
    shows = [f"--show={name}" for name in theirs]
    words = ["alltrees", "find", *selection.split(), "True", "-f", "sparse6", *shows]
    lines = subprocess.run(words, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    assert lines, selection
    for line in lines:
        code, *ours = line.split("\t")
        tree = nx.from_sparse6_bytes(code.encode())
        for (name, function), value in zip(theirs.items(), ours, strict=True):
            assert int(value) == function(tree), (name, code, value)


check("2:7", BY_SOLVER)
check("2:9", BY_SEARCH)
for order in [10, 14, 19]:
    for shard in range(1, 4):
        check(f"{order} --shard {shard}/4 --limit 1", BY_SOLVER)
