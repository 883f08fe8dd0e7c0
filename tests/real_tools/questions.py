"""Compares the invariants with NetworkX and NumPy, and random expressions with Python's own."""

import math
import random
import subprocess
from collections import Counter

import networkx as nx
import numpy as np


def shown(command, expressions, given=""):
    """Each tree, with the expressions' values."""
    shows = [f"--show={expression}" for expression in expressions]
    words = ["alltrees", *command.split(), "-f", "sparse6", *shows]
    text = subprocess.run(words, input=given, stdout=subprocess.PIPE, text=True, check=True).stdout
    rows = [line.split("\t") for line in text.splitlines()]
    return [(nx.from_sparse6_bytes(row[0].encode()), row[1:]) for row in rows]


def agrees(text, value):
    """Twelve digits are printed."""
    if isinstance(value, list):
        return text == ",".join(map(str, value))
    if isinstance(value, int):
        return text == str(value)
    return math.isclose(float(text), value, rel_tol=6e-12, abs_tol=1e-12)


def by_networkx(tree):
    n, degree = len(tree), dict(tree.degree)
    matrix = nx.to_numpy_array(tree)
    spectrum = np.linalg.eigvalsh(matrix)
    laplacian = np.linalg.eigvalsh(np.diag(matrix.sum(0)) - matrix)
    distance = dict(nx.all_pairs_shortest_path_length(tree))
    pairs = Counter(distance[u][v] for u in tree for v in tree if u < v)
    matching = len(nx.max_weight_matching(tree))
    values = {
        "leaves": list(degree.values()).count(1),
        "diameter": nx.diameter(tree),
        "radius": nx.radius(tree),
        "smaller_side": min(map(len, nx.bipartite.sets(tree))),
        "matching": matching,
        "independence": n - matching,
        "wiener": int(nx.wiener_index(tree)),
        "harary": sum(nx.harmonic_centrality(tree).values()) / 2,
        "zagreb2": int(nx.s_metric(tree)),
        "randic": math.fsum((degree[u] * degree[v]) ** -0.5 for u, v in tree.edges),
        "sum_pairs(dist + dist**2) // 2": int(nx.hyper_wiener_index(tree)) // 2,
        "degrees": nx.degree_histogram(tree),
        "distances": [pairs[steps] for steps in range(max(pairs) + 1)],
        "spectral_radius": spectrum[-1],
        "energy": np.abs(spectrum).sum(),
        "algebraic_connectivity": laplacian[1],
        "laplacian_radius": laplacian[-1],
        "eigenvalue(2)": spectrum[-2],
        "laplacian_eigenvalue(n // 2)": laplacian[-(n // 2)],
        "laplacian_energy": np.abs(laplacian - laplacian.mean()).sum(),
        "estrada": nx.estrada_index(tree),
        "sum_laplacian_eigenvalues(x < 1)": int((laplacian < 1 - 1e-9).sum()),
        "sum_vertices(eccentricity)": sum(nx.eccentricity(tree).values()),
    }
    if n <= 20:
        values["charpoly"] = [round(term) for term in np.poly(spectrum)[::-1]]
        values["laplacian_poly"] = [round(term) for term in np.poly(laplacian)[::-1]]
        cliques = list(nx.find_cliques(nx.complement(tree)))
        values["maximal_independent_sets"] = len(cliques)
        values["independent_domination"] = min(map(len, cliques))
    return values


def check_invariants(command, like, given=""):
    rows = shown(command, by_networkx(like), given)
    assert len(rows) >= 10, command
    for tree, texts in rows:
        for (name, value), text in zip(by_networkx(tree).items(), texts, strict=True):
            assert agrees(text, value), (name, text, value, nx.to_sparse6_bytes(tree))


def expression(rng, depth):
    """With few brackets, so that precedence counts. Halves and quarters keep reals exact."""
    if depth == 0:
        return rng.choice(
            "leaves diameter wiener matching 0 1 2 3 7 0.5 True degrees[2] degrees[-1]".split()
        )
    a, b, c = (expression(rng, rng.randrange(depth)) for _ in range(3))
    sign = rng.choice("+ - * + - * // % < <= > >= == != and or".split())
    forms = [f"{a} {sign} {b}"] * 6 + [f"({a})", f"-{a}", f"not {a}", f"{a} if {b} else {c}"]
    return rng.choice(
        [*forms, f"{a} / 4", f"{a} ** 2", f"abs({a})", f"max({a}, {b})", f"floor({a})"]
    )


def check_expressions(rng):
    names = [by_networkx(tree) | {"floor": math.floor} for tree, _ in shown("find 9 1", [])]
    names = [
        known | {"degrees": known["degrees"] + [0] * (len(known["degrees"]) < 3)} for known in names
    ]
    texts = {}
    while len(texts) < 600:
        text = expression(rng, 4)
        try:
            if text.count("**") < 3:
                texts[text] = [eval(text, known) for known in names]
        except (SyntaxError, ZeroDivisionError) as error:
            ran = subprocess.run(["alltrees", "extremes", "9", "--", text], capture_output=True)
            assert ran.returncode == (2 if isinstance(error, SyntaxError) else 1), text
    for index, (_, row) in enumerate(shown("find 9 1", texts)):
        for (text, values), ours in zip(texts.items(), row, strict=True):
            assert agrees(ours, float(values[index])), (text, ours, values[index])


small, large = nx.path_graph(2), nx.path_graph(21)
check_invariants("find 2:11 1", small)
check_invariants("find 20 1 --shard 5/9 --limit 50", small)
for order in [32, 35, 64, 128]:
    check_invariants(f"find {order} 1 --shard 3/7 --limit 10", large)
seeds = random.Random(1)
trees = [nx.random_labeled_tree(seeds.randrange(21, 129), seed=seed) for seed in range(60)]
check_invariants("convert", large, "".join(f"{list(tree.edges)}\n" for tree in trees))
check_expressions(seeds)
