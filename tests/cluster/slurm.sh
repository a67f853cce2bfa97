#!/usr/bin/env bash
# Starts a one-node Slurm, runs a command against it, and stops it: tests/cluster/slurm.sh COMMAND...
# Needs root, and Debian's slurm-wlm, munge and iproute2.
set -euo pipefail

# In a network namespace of its own, loopback is the only interface that Slurm can bind to.
if [ -z "${MDVRP_OWN_NAMESPACE:-}" ]; then
    MDVRP_OWN_NAMESPACE=1 exec unshare --net --uts --mount bash "$0" "$@"
fi
ip link set lo up
# Name look-ups fail while 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo
hostname localhost

state=$(mktemp -d)
chmod 755 "$state"
daemons=()
stop() {
    scancel --user root || true
    kill "${daemons[@]}" || true
    wait
    rm -rf "$state"
}
trap stop EXIT

# Snakemake's job steps drop SLURM_CONF, so the config takes the usual place, in this namespace only.
mount -t tmpfs tmpfs /etc/slurm
cat > /etc/slurm/slurm.conf <<CONF
ClusterName=mdvrp
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=86400
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=4000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF

mungekey --create --keyfile "$state/munge.key"
munged --foreground --force --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munge.pid" --seed-file "$state/munge.seed" 2> "$state/munge.log" &
daemons+=($!)
sleep 1
slurmctld -D 2> "$state/controller.log" &
daemons+=($!)
slurmd -D -N localhost 2> "$state/node.log" &
daemons+=($!)

for _ in $(seq 30); do
    if [ "$(sinfo --noheader --format %T 2> /dev/null)" = idle ]; then
        "$@"
        exit
    fi
    sleep 1
done
echo "Slurm did not come up:" >&2
tail -n 20 "$state"/*.log >&2
exit 1
