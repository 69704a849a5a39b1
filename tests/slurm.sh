#!/usr/bin/env bash
# slurm.sh BINARY: prove cluster/slurm.sh on the Slurm at hand, with one task killed and run again,
# and submitted again after an edit.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
EMCOUPLE=$(realpath "$1")
export EMCOUPLE
work=$(mktemp -d -p "${SHARED_FOLDER:-/tmp}")
trap 'rm -rf "$work"' EXIT
cd "$work"
sed 's/seed: 1/seed: 1, redraw: true/' "$root/benches/monte-carlo.yaml" >study.yaml

# Waits up to two minutes for a command to succeed.
await() {
  for _ in $(seq 1200); do
    "$@" && return
    sleep 0.1
  done
  echo "timed out: $*" >&2
  exit 1
}
is_running() { [ "$(squeue -h -j "$1" -o %t)" = R ]; }
has_ended() { [ -z "$(squeue -h -j "$1" 2>/dev/null)" ]; }

read -r array merge < <("$root/cluster/slurm.sh" study.yaml 4 out)
await is_running "${array}_2"
scancel --signal=KILL --batch "${array}_2"
await has_ended "$merge"
grep 'shard 2/4 of .study. is missing' out/shards/merge.log
[ "$(grep -c '^error' out/shards/merge.log)" = 1 ]

read -r array merge < <("$root/cluster/slurm.sh" study.yaml 4 out 2)
await has_ended "$merge"
"$EMCOUPLE" run study.yaml --out whole --quiet
diff -r whole/study out/study

# After an edit every task dies, so only the shards of the first submission are there.
sed -i 's/seed: 1/seed: 2/' study.yaml
printf '#!/bin/sh\n[ "$1" != run ] && exec "%s" "$@"\n' "$EMCOUPLE" >dying
chmod +x dying
read -r array merge < <(EMCOUPLE=$work/dying "$root/cluster/slurm.sh" study.yaml 4 out)
await has_ended "$merge"
[ "$(grep -c '^error: .* is stale' out/shards/merge.log)" = 4 ]
diff -r whole/study out/study

# Fewer new shards than stale ones are merged all the same.
read -r array merge < <("$root/cluster/slurm.sh" study.yaml 2 out)
await has_ended "$merge"
grep 'leaving out 4 stale shards' out/shards/merge.log
"$EMCOUPLE" run study.yaml --out whole --quiet
diff -r whole/study out/study
echo "slurm: 3 passed, 0 failed"
