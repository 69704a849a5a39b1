#!/usr/bin/env bash
# slurm.sh SCENARIO SHARDS OUT [TASKS]: run a scenario as a Slurm job array, and merge it when the array has ended.
#
# TASKS, such as 7 or 3,9-12, runs only those shards again. OUT must be on a file system that all nodes share.
# Give sbatch its options by its variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT; CPUS is the cores of a task.
# SHARDS must be less than the cluster's MaxArraySize, by default 1001: see `scontrol show config`.
# Prints the ids of the array and of the merge job.
set -euo pipefail

if [ $# -lt 3 ]; then
  sed -n '2,7s/^# \{0,1\}//p' "$0" >&2
  exit 2
fi
export EMCOUPLE=${EMCOUPLE:-emcouple} SCENARIO=$1 SHARDS=$2 OUT=$3 CPUS=${CPUS:-1}
tasks=${4:-1-$SHARDS}

"$EMCOUPLE" check "$SCENARIO" --shards "$SHARDS" >&2
mkdir -p "$OUT/shards"
# The log of an earlier merge must not pass for the verdict of this one.
rm -f "$OUT/shards/merge.log"

array=$(sbatch --parsable --export=ALL --job-name=emcouple --array="$tasks" --cpus-per-task="$CPUS" \
  --output="$OUT/shards/task-%a.log" <<'JOB'
#!/bin/sh
exec "$EMCOUPLE" run "$SCENARIO" --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" --threads "$CPUS" --out "$OUT/shards"
JOB
)

# The merge runs after failed tasks too: its log then names the shards to run again.
# It is told what to expect, since the shards of an earlier submission may still be there.
merge=$(sbatch --parsable --export=ALL --job-name=emcouple-merge --dependency="afterany:${array%%;*}" \
  --cpus-per-task="$CPUS" --output="$OUT/shards/merge.log" <<'JOB'
#!/bin/sh
exec "$EMCOUPLE" merge "$OUT/shards" --expect "$SCENARIO" --shards "$SHARDS" --threads "$CPUS" --out "$OUT"
JOB
)
echo "${array%%;*} ${merge%%;*}"
