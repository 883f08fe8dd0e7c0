"""Random real expressions against mpmath at 1,000 digits, and shared indices against exact radicals."""

import math
import random
import subprocess
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import mpmath
import networkx as nx
from mpmath import mp, mpf

mp.dps = 1000
# The terms below span under 250 digits, so values that agree this far are equal.
EQUAL = mpf(10) ** -700
ORDER = 7


class NoValueError(Exception):
    """The expression has no value, or one that is too large or too small to be of use here."""


def alltrees(*words):
    ran = subprocess.run(["alltrees", *map(str, words)], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (0, ""), (words, ran.stderr)
    return [line.split("\t") for line in ran.stdout.splitlines()]


def trees_of(order):
    rows = alltrees("gen", order, "-f", "sparse6")
    return [nx.from_sparse6_bytes(row[0].encode()) for row in rows]


def transmissions(tree):
    return {v: sum(row.values()) for v, row in nx.all_pairs_shortest_path_length(tree)}


def invariants(tree):
    n, degree, sums = len(tree), dict(tree.degree), transmissions(tree)
    matrix = mpmath.matrix(nx.to_numpy_array(tree).tolist())
    spectrum = sorted(mpmath.eigsy(matrix, eigvals_only=True))
    diagonal = mpmath.diag([degree[v] for v in tree])
    laplacian = sorted(mpmath.eigsy(diagonal - matrix, eigvals_only=True))
    ends = [(mpf(degree[u]), mpf(degree[v])) for u, v in tree.edges]
    distances = [d for _, row in nx.all_pairs_shortest_path_length(tree) for d in row.values() if d]
    return {
        "leaves": mpf(list(degree.values()).count(1)),
        "wiener": mpf(sum(distances) // 2),
        "harary": sum(mpf(1) / d for d in distances) / 2,
        "randic": sum(1 / mp.sqrt(u * v) for u, v in ends),
        "abc": sum(mp.sqrt((u + v - 2) / (u * v)) for u, v in ends),
        "sum_edges(exp(-9 * du * dv))": sum(mp.exp(-9 * u * v) for u, v in ends),
        "sum_edges(log(du * dv) - 1)": sum(mp.log(u * v) - 1 for u, v in ends),
        "balaban": (n - 1) * sum(1 / mp.sqrt(sums[u] * sums[v]) for u, v in tree.edges),
        "spectral_radius": spectrum[-1],
        "eigenvalue(2)": spectrum[-2],
        "laplacian_eigenvalue(3)": laplacian[-3],
        "estrada": sum(map(mp.exp, spectrum)),
        "max_edges(tv / tu)": max(
            mpf(min(sums[u], sums[v])) / max(sums[u], sums[v]) for u, v in tree.edges
        ),
        "energy": sum(map(abs, spectrum)),
        "algebraic_connectivity": laplacian[1],
        "laplacian_radius": laplacian[-1],
    }


def sign(value):
    return 0 if abs(value) < EQUAL else 1 if value > 0 else -1


def floor(value):
    nearest = mp.nint(value)
    return nearest if sign(value - nearest) >= 0 else nearest - 1


def nearest_even(value):
    above = floor(value + 0.5)
    return above - 1 if sign(value + 0.5 - above) == 0 and above % 2 else above


def require(condition, value):
    if not condition:
        raise NoValueError
    return value


FORMS = {
    "({0} + {1})": lambda a, b: a + b,
    "({0} - {1})": lambda a, b: a - b,
    "({0} * {1})": lambda a, b: a * b,
    "({0} / {1})": lambda a, b: a / require(sign(b), b),
    "({0} // {1})": lambda a, b: floor(a / require(sign(b), b)),
    "({0} % {1})": lambda a, b: a - b * floor(a / require(sign(b), b)),
    "({0} < {1})": lambda a, b: mpf(sign(a - b) < 0),
    "({0} == {1})": lambda a, b: mpf(sign(a - b) == 0),
    "max({0}, {1})": max,
    "sqrt(abs({0}))": lambda a, _: mp.sqrt(abs(a)),
    "log({0})": lambda a, _: mp.log(require(sign(a) > 0, a)),
    "exp({0})": lambda a, _: mp.exp(require(abs(a) < 99, a)),
    "sin({0})": lambda a, _: mp.sin(a),
    "cos(pi * {0})": lambda a, _: mp.cos(mp.pi * a),
    "abs({0}) ** 0.3": lambda a, _: abs(a) ** mpf("0.3"),
    "floor({0})": lambda a, _: floor(a),
    "ceil({0})": lambda a, _: -floor(-a),
    "round({0}, 2)": lambda a, _: nearest_even(100 * a) / 100,
    # Terms that cancel.
    "(({0} + {1}) - {0})": lambda _, b: b,
    "(sqrt(abs({0})) ** 2 - abs({0}) + {1})": lambda _, b: b,
    "({0} * (1 + 1e-30) > {0})": lambda a, _: mpf(sign(a) > 0),
    "({0} + 1e-25 * {1})": lambda a, b: a + mpf("1e-25") * b,
}


def expression(rng, depth, known):
    """A text, with its value for each tree."""
    if depth == 0 and rng.random() < 0.3:
        text = rng.choice("0.1 0.5 3 7 1e-20 1e-40 1e18 2.5e30".split())
        return text, [mpf(text)] * len(known)
    if depth == 0:
        text = rng.choice(list(known[0]))
        return text, [names[text] for names in known]
    (left, lefts), (right, rights) = (expression(rng, rng.randrange(depth), known) for _ in "ab")
    form = rng.choice(list(FORMS))
    values = [value if sign(value) else mpf(0) for value in map(FORMS[form], lefts, rights)]
    require(all(value == 0 or 1e-120 < abs(value) < 1e120 for value in values), None)
    return f"({form.format(left, right)})", values


def is_printed_as(text, value):
    """Whether all the digits are right, of which there are at least 12 before zeros are cut."""
    digits = len(text.partition("e")[0].replace("-", "").replace(".", "").lstrip("0"))
    if value == 0:
        return text == "0"
    unit = mpf(10) ** (mp.floor(mp.log10(abs(value))) + 1 - max(digits, 12))
    return abs(mpf(text) - value) <= unit / 2 + EQUAL


def check(text, values, weights):
    groups = []
    for index in sorted(range(len(values)), key=values.__getitem__):
        if groups and sign(values[index] - values[groups[-1][0]]) == 0:
            groups[-1].append(index)
        else:
            groups.append([index])
    rows = alltrees("tally", ORDER, text)
    assert [int(row[1]) for row in rows] == list(map(len, groups)), text
    assert all(left[0] != right[0] for left, right in pairwise(rows)), text
    for row, group in zip(rows, groups, strict=True):
        assert is_printed_as(row[0], values[group[0]]), (text, row)
    ends = [[str(len(group)), weights[min(group)]] for group in (groups[0], groups[-1])]
    assert [row[2:] for row in alltrees("extremes", ORDER, text)] == ends, text


def check_expressions(rng):
    known, checked = list(map(invariants, trees_of(ORDER))), 0
    weights = [row[0] for row in alltrees("gen", ORDER)]
    while checked < 400:
        try:
            check(*expression(rng, 3, known), weights)
            checked += 1
        except NoValueError:
            pass


def radicals(products):
    """The sum of one over the root of each number, as a multiple of the root of each square-free one."""
    terms = Counter()
    for product in products:
        root = next(k for k in range(math.isqrt(product), 0, -1) if product % (k * k) == 0)
        terms[product // root**2] += Fraction(root, product)
    return frozenset(terms.items())


def check_balaban(order):
    """Roots of different square-free numbers are independent over the rationals, so this is a proof."""
    values = Counter()
    for tree in trees_of(order):
        sums = transmissions(tree)
        values[radicals(sums[u] * sums[v] for u, v in tree.edges)] += 1
    ours = dict(alltrees("collisions", order, "balaban"))
    assert int(ours["distinct"]) == len(values)
    assert int(ours["shared"]) == sum(trees for trees in values.values() if trees > 1)


check_expressions(random.Random(21))
for order in (14, 15, 18):
    check_balaban(order)
