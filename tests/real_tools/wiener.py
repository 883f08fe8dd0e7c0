"""Prints what the wiener example should, from NetworkX's trees and distances."""

import sys
from collections import Counter

import networkx as nx

indices = Counter(int(nx.wiener_index(tree)) for tree in nx.nonisomorphic_trees(int(sys.argv[1])))
for index, count in sorted(indices.items()):
    print(index, count)
