#!/bin/sh
# Starts this machine's part. Set STACKELGRID if stackelgrid is not on the PATH.
cd "$(dirname "$0")" || exit
exec ${STACKELGRID:-stackelgrid} agent data-center --config ./config.json "$@"
