#!/usr/bin/env bash
# Runs deploy/study.slurm under a real Slurm of four nodes, all on loopback in namespaces of its own. A node is lost, the job is
# requeued, and the result is compared with a local run's. It needs root, and Debian's slurm-wlm, munge and iproute2.
# Usage: tests/slurm.sh TOOL [SCRIPT]
set -euo pipefail
[[ ${SLURM_IS_CONTAINED:-} ]] || SLURM_IS_CONTAINED=1 exec unshare --net --uts --mount --pid --fork --kill-child --mount-proc "$0" "$@"
tool=$(realpath "$1")
script=$(realpath "${2:-$(dirname "$0")/../deploy/study.slurm}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
chmod 755 "$scratch"
cd "$scratch"

# Slurm looks names up only if the machine has an address other than 127.0.0.1.
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo

mungekey --create --keyfile munge.key
munged --force --key-file munge.key --socket "$scratch/munge" --pid-file munge.pid --log-file munge.log --seed-file munge.seed
export SLURM_CONF=$scratch/slurm.conf PATH=$(dirname "$tool"):$PATH
cat >slurm.conf <<CONF
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=$scratch/munge
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
MessageTimeout=60
SchedulerParameters=batch_sched_delay=0,sched_interval=2
StateSaveLocation=$scratch/state
SlurmctldPidFile=$scratch/controller.pid
SlurmctldLogFile=$scratch/controller.log
SlurmdSpoolDir=$scratch/%n
SlurmdPidFile=$scratch/%n.pid
SlurmdLogFile=$scratch/%n.log
NodeName=node[1-4] NodeHostname=localhost Port=[7001-7004] CPUs=1
PartitionName=all Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF
mkdir state node{1..4}
slurmctld
for node in node{1..4}; do slurmd -N "$node"; done

await() {
  for _ in {1..3000}; do
    "$@" &>/dev/null && return
    sleep 0.2
  done
  echo "This never held: $*" >&2 && tail -n 20 job.log controller.log >&2 && exit 1
}
said() { (($(grep -c "$1" job.log) >= ${2:-1})); }
is() { [[ $(scontrol show job "$job") =~ JobState=($1)\  ]]; }
outside_run() { python3 -c 'import json, sys; result = json.load(sys.stdin); del result["run"]; print(result)'; }

distbootstrap certs tls 2>/dev/null
distbootstrap examples . 2>/dev/null
sed 's/^samples = .*/samples = 4000/' studies/case-control.toml >study.toml
distbootstrap simulate study.toml --json --quiet | outside_run >local.txt

job=$(sbatch --parsable --output job.log --open-mode append "$script" study.toml run tls)
await said 'joined with' 4
scontrol update NodeName=node4 State=DOWN Reason=test
await said 'was lost\| left\.'
is RUNNING || { echo "Losing a node ended the job." >&2 && exit 1; }
echo "The job went on without a node."

await said ' a second, '
scontrol requeue "$job"
await said 'Interrupted, with'
scontrol update NodeName=node4 State=RESUME
await is PENDING
scontrol update JobId="$job" StartTime=now
await is 'COMPLETED|FAILED|NODE_FAIL'
is COMPLETED && said Resuming || { cat job.log >&2 && exit 1; }
outside_run <run/result.json | cmp - local.txt
echo "The requeued job resumed, and gave the local result."
