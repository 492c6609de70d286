#!/usr/bin/env bash
# Runs a coordinator and two workers in network namespaces of their own, with TLS, through each kind of failure and a
# partition, and compares every result with a local run's. It needs root and iproute2, and takes a few minutes.
# Usage: tests/partition.sh TOOL
set -euo pipefail
tool=$(realpath "$1")
scratch=$(mktemp -d)
prefix=distbootstrap-$$
job=(simulate case-control --samples 1500 --json)

clean_up() {
  jobs -p | xargs -r kill -9 2>/dev/null || true
  for node in switch 1 2 3; do ip netns delete "$prefix-$node" 2>/dev/null || true; done
  rm -rf "$scratch"
}
trap clean_up EXIT
cd "$scratch"

# Node 1 is the coordinator. The bridge has a namespace too, so the host's network is never touched.
ip netns add "$prefix-switch"
ip -n "$prefix-switch" link add bridge up type bridge
for node in 1 2 3; do
  ip netns add "$prefix-$node"
  ip -n "$prefix-switch" link add "port$node" type veth peer name wire netns "$prefix-$node"
  ip -n "$prefix-switch" link set "port$node" master bridge up
  ip -n "$prefix-$node" address add "10.74.0.$node/24" dev wire
  ip -n "$prefix-$node" link set wire up
  ip -n "$prefix-$node" link set lo up
done
"$tool" certs tls >/dev/null

start_coordinator() {
  ip netns exec "$prefix-1" "$tool" "${job[@]}" --listen 10.74.0.1:7400 --tls tls --threads 0 --out run "$@" >result.json 2>>coordinator.log &
  coordinator=$!
}
start_worker() {
  ip netns exec "$prefix-$1" "$tool" worker --join 10.74.0.1:7400 --tls tls --threads 1 2>>"worker$1.log" &
  worker[$1]=$!
}
# Waits until the coordinator has said these words this many times.
await() {
  for _ in {1..600}; do
    (($(grep -c "$1" coordinator.log) >= ${2:-1})) && return
    sleep 0.1
  done
  echo "The coordinator never said '$1':" >&2 && cat coordinator.log >&2 && exit 1
}
begin() {
  rm -rf run && : >coordinator.log
  start_coordinator --min-workers 2 && start_worker 2 && start_worker 3
  await 'joined with' 2 && sleep 1
}
outside_run() { python3 -c 'import json, sys; result = json.load(sys.stdin); del result["run"]; print(result)'; }
finish() {
  wait "$coordinator"
  outside_run <result.json | cmp - local.txt
  for node in "${@:2}"; do wait "${worker[$node]}"; done
  jobs -p | xargs -r kill -9 2>/dev/null || true
  wait 2>/dev/null || true
  echo "The local result after $1."
}

"$tool" "${job[@]}" --quiet | outside_run >local.txt

begin && kill -9 "${worker[2]}"
finish "kill -9 of a worker" 3

begin && kill -9 "${worker[2]}" "${worker[3]}" && await 'Every worker is gone' && start_worker 2 && sleep 3 && start_worker 3
finish "kill -9 of all workers, then a new one and a late joiner" 2 3

begin && kill -STOP "${worker[2]}" "${worker[3]}" && await 'was lost' 2 && kill -CONT "${worker[2]}" "${worker[3]}"
finish "SIGSTOP and SIGCONT"

begin && kill -9 "$coordinator" && { wait "$coordinator" 2>/dev/null || true; } && start_coordinator --min-workers 2
finish "kill -9 of the coordinator" 2 3

# Taking a port off the bridge drops its packets without a word, as a real partition does.
begin && ip -n "$prefix-switch" link set port2 nomaster && await 'was lost'
finish "a partition of one worker" 3
ip -n "$prefix-switch" link set port2 master bridge

begin && ip -n "$prefix-switch" link set port1 nomaster && await 'Every worker is gone' && sleep 10 && ip -n "$prefix-switch" link set port1 master bridge
finish "a partition of the coordinator that heals"

"$tool" examples . >/dev/null
"$tool" weights examples/nhanes.csv --weight WTMEC2YR --strata SDMVSTRA --cluster SDMVPSU --replicates 4500 --key id --to weights.csv >/dev/null
job=(glm examples/nhanes.csv --weight WTMEC2YR --replicate-file weights.csv --key id --replicate-weights 'bsw*' --formula 'HI_CHOL ~ agecat + id' --family binomial --json)
"$tool" "${job[@]}" --quiet | outside_run >local.txt
begin
finish "sending $(du -m weights.csv | cut -f1) MB of replicate weights" 2 3
