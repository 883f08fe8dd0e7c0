#!/usr/bin/env bash
#SBATCH --job-name=alltrees
#SBATCH --requeue
#
# Each array task writes one shard, with the CPUs that it was given. The arguments are those of
# `alltrees shard`. To write 1000 shards, and then whichever of them did not finish:
#
#   job=(slurm-shards.sh 32 --shards 1000 --out-dir order32 -f sparse6 --compress zstd)
#   sbatch --cpus-per-task=8 --array=0-999 "${job[@]}"
#   missing=$(alltrees verify order32 --missing --quick) ||
#       sbatch --cpus-per-task=8 --array="${missing:-0}" "${job[@]}"
set -euo pipefail

exec alltrees shard "$@" --progress \
    --only "${SLURM_ARRAY_TASK_ID:?submit this script with sbatch --array}" \
    --threads "${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}"
