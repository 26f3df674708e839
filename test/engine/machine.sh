#!/bin/sh
# `machine.sh FOLDER NATS_SERVER NATS_IMAGE NODE_IMAGE`, in the project's root, puts a virtual machine's kernel and disk
# into FOLDER: Debian with Docker, and stand-ins for the two base images, since the machine reaches no registry.
set -eu
folder=$1 root=$1/root
quietly() { "$@" >"$folder/log" 2>&1 || { cat "$folder/log" && exit 1; }; }

quietly debootstrap --variant=minbase \
  --include=docker.io,iptables,linux-image-amd64,kmod,iproute2,procps,busybox bookworm "$root"
quietly micromamba create -y -p "$root/usr/local/node" -c conda-forge --override-channels --always-copy nodejs=24
quietly micromamba create -y -p "$folder/compose" -c conda-forge --override-channels docker-compose=2.40.1
install -D "$folder/compose/bin/docker-compose" "$root/usr/local/lib/docker/cli-plugins/docker-compose"
rm -rf "$root/usr/local/node/include"

# Both stand-ins are BusyBox with Debian's C library.
for name in nats node; do
  image=$root/images/$name
  mkdir -p "$image/bin" "$image/usr/bin" "$image/usr/local/bin" "$image/lib/x86_64-linux-gnu" "$image/lib64" "$image/root"
  mkdir -m 1777 "$image/tmp"
  cp "$root/bin/busybox" "$image/bin/"
  for applet in $(chroot "$root" busybox --list | grep -vx busybox); do ln -s busybox "$image/bin/$applet"; done
  ln -s /bin/busybox "$image/usr/bin/env"
  for library in libc.so.6 libm.so.6 libdl.so.2 libpthread.so.0 libresolv.so.2 librt.so.1; do
    cp -L "$root/lib/x86_64-linux-gnu/$library" "$image/lib/x86_64-linux-gnu/"
  done
  cp -L "$root/lib/x86_64-linux-gnu/ld-linux-x86-64.so.2" "$image/lib64/"
done

cp "$2" "$root/images/nats/usr/local/bin/nats-server"
# Like the official image, it takes arguments that begin with a dash for the server's.
printf '%s\n' '#!/bin/sh' 'case $1 in -*) exec nats-server "$@" ;; esac' 'exec "$@"' >"$root/images/nats/bin/entry"
chmod +x "$root/images/nats/bin/entry"
echo "$3" >"$root/images/nats.name"

cp -a "$root/usr/local/node/bin" "$root/usr/local/node/lib" "$root/images/node/usr/local/"
# The Dockerfile's `npm ci` finds its packages in a cache, which that npm must fill itself.
mkdir "$folder/packages"
cp package.json package-lock.json "$folder/packages"
quietly env PATH="$root/usr/local/node/bin:$PATH" npm ci --prefix "$folder/packages" --ignore-scripts --no-audit \
  --cache "$root/images/node/root/.npm"
printf 'offline=true\nregistry=%s\n' "$(npm config get registry)" >"$root/images/node/root/.npmrc"
echo "$4" >"$root/images/node.name"

chroot "$root" useradd --uid 1234 --groups docker --create-home tester
printf '127.0.0.1 localhost engine\n' >"$root/etc/hosts"
printf '%s\n' '#!/bin/sh' 'export PATH=/usr/local/node/bin:/usr/sbin:/usr/bin:/sbin:/bin' \
  'mount /dev/vdb /mnt && exec sh /mnt/test/engine/guest.sh' >"$root/start"
chmod +x "$root/start"
cp "$root"/boot/vmlinuz-* "$folder/kernel"
cp "$root"/boot/initrd.img-* "$folder/initrd"
quietly mkfs.ext4 -d "$root" "$folder/disk.partial" 12G
mv "$folder/disk.partial" "$folder/disk"
rm -rf "$root" "$folder/compose" "$folder/packages"
