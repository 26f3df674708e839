#!/bin/sh
# Starts this machine's part. Set NATS_SERVER if nats-server is not on the PATH.
cd "$(dirname "$0")" || exit
exec ${NATS_SERVER:-nats-server} -c nats.conf "$@"
