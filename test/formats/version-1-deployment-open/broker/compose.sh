#!/bin/sh
# Runs the broker until all parties have left, or none has come in 15 minutes.
nats-server -c "$(dirname "$0")/compose.conf" &
server=$!
trap 'kill $server; exit 0' INT TERM
patience=900
while [ $patience -gt 0 ]; do
  sleep 1
  kill -0 $server || exit 1
  if wget -q -T 5 -O - "http://127.0.0.1:8222/connz?limit=1" | grep -q '"total": *[1-9]'; then
    patience=10
    seen=yes
  else
    patience=$((patience - 1))
  fi
done
kill $server
wait $server
[ -n "$seen" ] || echo "No party connected." >&2
exit 0
