"""Trees, to and from other libraries."""

import gzip
import pickle
import random
from xml.etree import ElementTree

import igraph
import networkx
import pandas
import pytest
import rustworkx

import alltrees
from alltrees import Tree


def test_one_tree():
    tree = Tree([6, 1, 4, 1, 2, 1])
    assert (tree.weights, tree.parents) == ([6, 2, 1, 2, 1, 1], [-1, 0, 1, 0, 3, 0])
    assert (tree.order, tree.levels, tree.rooted) == (6, [0, 1, 2, 1, 2, 1], False)
    assert [tree.evaluate(text) for text in ["wiener", "n / 4", "degrees"]] == [
        31,
        1.5,
        (0, 3, 2, 1),
    ]
    assert tree.evaluate("f + g", {"f": lambda tree: 10**30, "g": lambda tree: True}) == 10**30 + 1
    assert tree.evaluate("round(f, 1)", {"f": lambda tree: 0.26}) == 0.3
    assert eval(repr(tree)) == tree != Tree(tree.weights, rooted=True)
    assert ElementTree.fromstring(tree._repr_svg_()).tag.endswith("svg") and "○" in tree.draw()
    for same in [tree, Tree([3, 2, 1], rooted=True)]:
        assert len({same, pickle.loads(pickle.dumps(same))}) == 1


def test_networkx_graphs_with_any_labels():
    rng = random.Random(2)
    for tree in [
        *alltrees.free(1),
        *alltrees.free(8),
        *alltrees.rooted(6),
        *alltrees.free(128).sample(3, 1),
    ]:
        graph = tree.to_networkx()
        assert list(graph) == list(range(tree.order)) and networkx.is_tree(graph)
        assert networkx.wiener_index(graph) == tree.evaluate("wiener")
        labels = [("v", number) for number in rng.sample(range(999), tree.order)]
        graph = networkx.relabel_nodes(graph, dict(enumerate(labels)))
        root = labels[0] if tree.rooted else None
        assert Tree.from_networkx(graph, root) == Tree.from_edges(graph.edges, root) == tree
        assert Tree.from_networkx(networkx.MultiGraph(graph), root) == tree
    tree = alltrees.free(9)[20]
    networkx.write_graphml(tree.to_networkx(), "tree.graphml")
    assert Tree.from_networkx(networkx.read_graphml("tree.graphml")) == tree
    assert Tree.from_networkx(networkx.bfs_tree(tree.to_networkx(), 4)) == tree


def test_what_is_no_tree_is_refused():
    lonely, triangle = networkx.path_graph(3), networkx.cycle_graph(3)
    lonely.add_node("alone")
    triangle.add_node("alone")
    for graph in [
        networkx.Graph(),
        networkx.cycle_graph(4),
        lonely,
        triangle,
        networkx.path_graph(129),
    ]:
        with pytest.raises(ValueError):
            Tree.from_networkx(graph)
    for edges in [
        [(0, 0)],
        [(0, 1), (1, 0)],
        [(0, 1), (2, 3)],
        [(0, 1, 2)],
        ["ab", "bc", "ca", "de"],
    ]:
        with pytest.raises(ValueError):
            Tree.from_edges(edges)
    with pytest.raises(ValueError, match="root"):
        Tree.from_edges([(0, 1)], root=7)


def test_igraph_rustworkx_and_sage_take_the_edges():
    import sage.all__sagemath_graphs as sage

    for tree in alltrees.free(sage.Integer(7)):
        graph = rustworkx.PyGraph()
        graph.extend_from_edge_list(tree.edges)
        assert Tree.from_edges(graph.edge_list()) == tree
        assert igraph.Graph(tree.edges).diameter() == tree.evaluate("diameter")
        theirs = sage.Graph(tree.edges)
        assert theirs.wiener_index() == tree.evaluate("wiener")
        assert theirs.edges(sort=True) == sage.Graph(tree.format("sparse6")).edges(sort=True)
        assert Tree.from_edges(theirs.edges(labels=False)) == tree
    for number, value in [(sage.Integer(3) ** 50, 3**50), (sage.Integer(1) / 2, 0.5)]:
        assert tree.evaluate("f", {"f": lambda tree, number=number: number}) == value


def test_nonisomorphic_trees_stands_in_for_networkxs():
    for order in range(12):
        ours, theirs = (list(module.nonisomorphic_trees(order)) for module in [alltrees, networkx])
        assert len(ours) == len(theirs)
        assert set(map(Tree.from_networkx, ours)) == set(map(Tree.from_networkx, theirs))
        assert all(
            type(graph) is networkx.Graph and list(graph) == list(range(order)) for graph in ours
        )
    for module in [alltrees, networkx]:
        with pytest.raises(ValueError):
            next(module.nonisomorphic_trees(-1))


@pytest.mark.parametrize(
    "name", "weights string parents levels sparse6 graph6 edges adjlist matrix newick".split()
)
def test_every_format_is_written_and_read(name, command, tmp_path):
    trees, lines = alltrees.free(14), command("gen", 14, "-f", name)
    assert [tree.format(name) for tree in trees] == lines
    (tmp_path / "trees.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
    assert list(alltrees.read(tmp_path / "trees.gz", format=name)) == list(trees)


def test_reading_takes_the_commands_options_and_warns(tmp_path):
    star = Tree([4, 1, 1, 1])
    (tmp_path / "text").write_text("0,1,2,3\n0,1,1,1\n0,1")
    with pytest.warns(UserWarning) as warned:
        assert len(list(alltrees.read("text"))) == 3
    assert "header=True" in str(warned[0].message) and "whole_lines=True" in str(warned[1].message)
    assert list(alltrees.read("text", header=True, whole_lines=True)) == [star]
    (tmp_path / "text").write_text("a=:Bc b=[3,3] c=:An\n")
    with pytest.raises(ValueError, match='field="a" or field="c"'):
        list(alltrees.read("text"))
    assert list(alltrees.read("text", field="b", format="prufer")) == [star]
    assert star.format("smiles") == "C(C)(C)C"
    with pytest.raises(ValueError, match="no format"):
        alltrees.read("text", format="dot")


def test_reading_gives_the_trees_before_a_fault(tmp_path):
    trees = list(alltrees.rooted(6))
    (tmp_path / "binary").write_bytes(b"".join(tree.format("binary") for tree in trees))
    assert list(alltrees.read("binary", rooted=True, format="binary", order=6)) == trees
    (tmp_path / "text").write_text("(a,b);\n(a,(b;\n")
    read = alltrees.read("text")
    assert next(read) == Tree([3, 1, 1])
    with pytest.raises(ValueError, match="text: line 2"):
        next(read)
    with pytest.raises(FileNotFoundError):
        alltrees.read("none")


@pytest.mark.parametrize("missing", [None, float("nan"), pandas.NA])
def test_a_missing_value_is_no_vertex(missing):
    assert alltrees.Tree.from_edges([("a", missing), ("b", "a"), ("c", "a")]).order == 3
