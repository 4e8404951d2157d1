#!/usr/bin/env bash
# Runs a command beside a private one-node Slurm on loopback, and stops that again. For testing the workflows.
# Needs root, and Debian's slurm-wlm and munge.
#
#     workflow/one-node-slurm.sh workflow/check.sh MANIFEST local slurm array
set -euo pipefail
state="$(mktemp -d)"
chmod 755 "$state"
node="$(hostname -s)"
export SLURM_CONF="$state/slurm.conf"
cat > "$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$node NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=test Nodes=ALL Default=YES State=UP
CONF

# Snakemake clears SLURM_CONF, and a Slurm command without it would ask DNS for a cluster. These wrappers set it again.
mkdir "$state/bin"
for name in sacct sacctmgr sbatch scancel scontrol sinfo squeue srun sshare; do
    printf '#!/bin/bash\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v $name)" > "$state/bin/$name"
done
chmod +x "$state"/bin/*
export PATH="$state/bin:$PATH"

stop() {
    scancel --user=root 2> /dev/null || true
    jobs -p | xargs -r kill
    wait
    rm -rf "$state"
}
trap stop EXIT
mungekey --create --keyfile="$state/munge.key"
munged --foreground --force --key-file="$state/munge.key" --socket="$state/munge.socket" --pid-file="$state/munge.pid" \
    --seed-file="$state/munge.seed" 2> "$state/munge.log" &
for _ in {1..50}; do [ -S "$state/munge.socket" ] || sleep 0.1; done
slurmctld -D 2> "$state/controller.log" &
slurmd -D 2> "$state/node.log" &

is_up() { [ "$(sinfo --noheader --format=%t 2> /dev/null)" = idle ]; }
for _ in {1..30}; do is_up || sleep 1; done
is_up || { echo "Slurm did not start:"; tail "$state"/*.log; exit 1; } >&2
"$@"
