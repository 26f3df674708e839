#!/bin/sh
# The virtual machine's first process. The project is at /mnt. The last line that it prints is the verdict.
check() (
  set -e
  for kind in proc:/proc sysfs:/sys cgroup2:/sys/fs/cgroup tmpfs:/dev/shm tmpfs:/run devpts:/dev/pts; do
    mkdir -p "${kind#*:}"
    mountpoint -q "${kind#*:}" || mount -t "${kind%:*}" none "${kind#*:}"
  done
  ip link set lo up
  modprobe -a overlay br_netfilter veth
  dockerd >/var/log/dockerd.log 2>&1 &
  timeout 600 sh -c 'until docker info >/dev/null 2>&1; do sleep 2; done' || { cat /var/log/dockerd.log && exit 1; }

  path='ENV PATH=/usr/local/bin:/usr/bin:/bin'
  tar -C /images/nats -c . | docker import -c "$path" -c 'ENTRYPOINT ["entry"]' - "$(cat /images/nats.name)"
  tar -C /images/node -c . | docker import -c "$path" -c 'ENV HOME=/root' - "$(cat /images/node.name)"
  docker version --format 'Docker {{.Server.Version}}'
  docker compose version
  echo "Node $(node --version), $(/images/nats/usr/local/bin/nats-server --version), $(ldd --version | head -1)"

  cd /mnt
  # Ryuk is an image from a registry, and only tidies up.
  setpriv --reuid tester --regid tester --init-groups env HOME=/home/tester TESTCONTAINERS_RYUK_DISABLED=true \
    STACKELGRID_TEST_PATIENCE=25 STACKELGRID_LOCAL_RUNS=/mnt/runs NO_COLOR=1 npm run -s test:containers
)
check
echo "test:containers ended with $?"
busybox poweroff -f
