#!/usr/bin/env bash
# Usage, as root: unshare --net --pid --fork --kill-child --mount-proc tests/slurm.sh DIR COMMAND...
# Starts a one-node Slurm cluster in DIR, runs the command, and waits for the queue to empty.
# The namespaces keep the daemons off the network, and end them with this script.
set -euo pipefail
cluster=$1
shift
mkdir -p "$cluster"/{state,spool}
chmod 755 "$cluster" "$cluster/.."
ip link set lo up
# Name lookup ignores a machine that has only 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

host=$(hostname -s)
export SLURM_CONF=$cluster/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$cluster/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=all Nodes=ALL Default=YES State=UP
EOF

(umask 077 && head -c 128 /dev/urandom >"$cluster/munge.key")
munged --force --key-file="$cluster/munge.key" --socket="$cluster/munge.socket" \
  --pid-file="$cluster/munge.pid" --log-file="$cluster/munge.log" --seed-file="$cluster/munge.seed" 2>/dev/null
slurmctld -D >"$cluster/slurmctld.log" 2>&1 &
slurmd -D >"$cluster/slurmd.log" 2>&1 &

# Waits up to 50 seconds for a command to print what is wanted.
await() {
  for _ in {1..250}; do
    [[ $("${@:2}" 2>/dev/null || echo failed) == "$1" ]] && return
    sleep 0.2
  done
  tail "$cluster"/*.log >&2
  return 1
}
await idle sinfo --noheader --format=%t
"$@"
await "" squeue --noheader
