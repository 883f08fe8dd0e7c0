"""Tallies the trees of one order on Slurm: `python dask-slurm.py ORDER JOBS`. Run it again to go on."""

import sys

from dask_jobqueue.slurm import SLURMCluster
from distributed import Client

import alltrees

order, jobs = map(int, sys.argv[1:])
# Most sites also need queue= and account=. Any other setting can go in ~/.config/dask/jobqueue.yaml.
with SLURMCluster(cores=1, memory="1GB", walltime="01:00:00") as cluster, Client(cluster) as client:
    cluster.scale(jobs=jobs)
    trees = alltrees.free(order)
    tally = trees.tally("orbits", executor=client, save=f"orbits-{order}.json")
for orbits, count in tally.items():
    print(orbits, count, sep="\t")
