#!/bin/sh
# Runs a study through a real one-node Slurm, and checks that it gives the table of a local run.
# Slurm lives in network and process namespaces of its own, which end with this script.
#
# Needs root, a build, and on Debian: apt-get install slurmctld slurmd slurm-client munge iproute2
set -eu

if [ "${1-}" != inside ]; then
  exec unshare --net --pid --mount-proc --fork --kill-child sh "$0" inside
fi

main=$(realpath "${CUTFEM_MAIN:-$(dirname "$0")/../dist/cli/main.js}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"

# Slurm's name look-ups fail unless some interface other than the loopback has an address.
ip link set lo up
ip link add slurm0 type veth peer name slurm1
ip address add 192.0.2.1/24 dev slurm0
ip link set slurm0 up
ip link set slurm1 up

node=$(hostname -s)
export SLURM_CONF="$work/slurm.conf"
cat >slurm.conf <<END
ClusterName=trial
SlurmctldHost=$node(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName=$node NodeAddr=127.0.0.1 CPUs=2
PartitionName=trial Nodes=ALL Default=YES State=UP
END

wait_for() {
  for _ in $(seq 180); do
    if eval "$1"; then return; fi
    sleep 1
  done
  tail -n 20 ./*.log >&2
  echo "gave up waiting for: $1" >&2
  exit 1
}

mkdir state spool
mungekey --create --keyfile munge.key
munged --foreground --key-file munge.key --socket "$work/munge.socket" \
  --pid-file munge.pid --seed-file munge.seed >munged.log 2>&1 &
wait_for '[ -S munge.socket ]'
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D -N "$node" >slurmd.log 2>&1 &
wait_for '[ "$(sinfo --noheader --format %t)" = idle ]'

# The third domain is empty, so the report must be gathered after failed tasks too.
cat >"the study.yaml" <<END
case: poisson-disc
vary:
  domain: [hypot(x, y) - 1, hypot(x, y) - 0.8, 1]
converge: { levels: 2 }
END
study() { node "$main" study "the study.yaml" --set "exact.u=sin(x) * cos(y)" "$@"; }
study --out local --quiet --no-plots 2>local.log || [ $? = 1 ]
study --out "on slurm" --slurm --sbatch=--time=5
wait_for '[ -z "$(squeue --noheader)" ]'
cat "on slurm/slurm/gather.log"
[ -f "on slurm/report.html" ]

node --input-type=module <<'END'
import assert from "node:assert";
import { readFileSync } from "node:fs";

const [local, slurm] = ["local", "on slurm"].map((dir) =>
  JSON.parse(readFileSync(`${dir}/result.json`)).runs.map(({ set, status, metrics, rates }) => ({
    set,
    status,
    metrics,
    rates,
  })),
);
assert.deepStrictEqual(slurm, local);
assert.strictEqual(local.filter(({ status }) => status === "done").length, 4);
console.log("Slurm gave the table of the local run.");
END
