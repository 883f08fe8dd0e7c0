#!/usr/bin/env bash
# Pipes each of K shards into your own checker with GNU parallel, and stores no tree.
#
#   parallel-check.sh RESULTS K CHECKER ARGUMENTS_OF_GEN...
#   parallel-check.sh results 1000 './my-checker --strict' 30 -f parents
#
# CHECKER is a shell command. What it prints for shard I appears as RESULTS/I.out once it has read
# every tree and ended with status 0. After a failure or Ctrl-C, the same command does the rest.
# Options for GNU parallel go in $PARALLEL, such as PARALLEL='--jobs 8'.
set -euo pipefail

if (($# < 4)) || [[ ! $2 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 RESULTS K CHECKER ARGUMENTS_OF_GEN..." >&2
    exit 2
fi
mkdir -p -- "$1"
# These go through the environment, so that GNU parallel never rewrites a {} in them.
RESULTS=$(CDPATH='' cd -- "$1" && pwd) SHARDS=$2 CHECKER=$3 GEN=$(printf '%q ' "${@:4}")
export RESULTS SHARDS CHECKER GEN

job="$SHARDS shards of: alltrees gen $GEN| $CHECKER"
[[ -s $RESULTS/job ]] || printf '%s\n' "$job" >"$RESULTS/job"
if [[ $(<"$RESULTS/job") != "$job" ]]; then
    echo "$1 holds the results of another job: $(<"$RESULTS/job")" >&2
    exit 1
fi

check_shard() {
    set -o pipefail
    eval "alltrees gen $GEN --quiet --threads 1 --shard $1/$SHARDS" | {
        bash -o pipefail -c "$CHECKER" >"$RESULTS/$1.partial" || exit
        if (($(head -c 1 | wc -c))); then
            echo "shard $1: the checker ended before it had read every tree" >&2
            exit 1
        fi
    } && mv "$RESULTS/$1.partial" "$RESULTS/$1.out"
}
export -f check_shard

# Padded, so that RESULTS/*.out is in order.
seq -w 0 $((SHARDS - 1)) | while read -r shard; do
    [[ -e $RESULTS/$shard.out ]] || echo "$shard"
done | PARALLEL_SHELL=bash parallel --joblog "+$RESULTS/joblog" check_shard
