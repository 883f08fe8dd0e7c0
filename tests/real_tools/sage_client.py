"""Has Sage call alltrees through a link, and gives alltrees what Sage writes."""

import os
import shutil
import subprocess

os.mkdir("bin")
for name in ("gentreeg", "nauty-gentreeg"):
    os.symlink(shutil.which("alltrees"), f"bin/{name}")
os.environ["PATH"] = f"{os.path.abspath('bin')}:{os.environ['PATH']}"

from sage.all__sagemath_graphs import graphs  # noqa: E402 (it looks for gentreeg on the path)


def alltrees(arguments, given=""):
    command = ["alltrees", *arguments.split()]
    return subprocess.check_output(command, input=given, text=True).splitlines()


# In our order and labelling, so it was not the real one that answered.
trees = list(graphs.nauty_gentreeg("10 -D4"))
assert [tree.sparse6_string() for tree in trees] == alltrees("gen 10 --max-degree 4 -f sparse6")
assert len(trees) == 75 and all(tree.is_tree() for tree in trees)
assert [len(list(graphs.nauty_gentreeg(str(n)))) for n in range(1, 8)] == [1, 1, 1, 2, 3, 6, 11]
assert next(graphs.nauty_gentreeg("100")).order() == 100
assert next(graphs.nauty_gentreeg("4", debug=True)).startswith(">A ")

for order in ("0", "200"):
    said = list(graphs.nauty_gentreeg(order, debug=True))
    assert said == [">E gentreeg: n must be in the range 1..128\n"], said
try:
    list(graphs.nauty_gentreeg("3 -x"))
except ValueError:
    pass
else:
    raise AssertionError("a wrong switch was accepted")

for write in (
    lambda tree: tree.graph6_string(),
    lambda tree: tree.sparse6_string(),
    lambda tree: tree.edges(sort=True),
    lambda tree: tree.edges(sort=True, labels=False),
    lambda tree: tree.to_dictionary(),
):
    written = "".join(f"{write(tree)}\n" for tree in graphs.trees(9))
    assert sorted(alltrees("convert", written)) == sorted(alltrees("gen 9"))
