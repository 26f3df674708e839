import { randomBytes } from 'node:crypto';
import { LOGIN_SECONDS, LOGIN_SETTING } from '../orchestrator/swarm/accounts.js';
import { InputError } from '../protocol/errors.js';
import type { Tls } from './tls.js';

export const CA_FILE = 'ca.pem';
export const COMPOSE_PORT = 4222;
export const TLS_SETTING = `tls { cert_file: "./certificate.pem", key_file: "./key.pem", ca_file: "./${CA_FILE}", timeout: ${LOGIN_SECONDS} }`;
/** As with NATS's own defaults, 4222 and 6222. */
const ROUTE_PORT_OFFSET = 2000;

/** `docker compose up` returns only when every container has ended, so this broker ends when its clients are gone. */
const COMPOSE_SCRIPT = `#!/bin/sh
# Runs the broker until all parties have left, or none has come in 15 minutes. Of its log, only the faults are shown.
log=$(mktemp)
nats-server -c "$(dirname "$0")/compose.conf" -l "$log" &
server=$!
trap 'grep -v -e "\\[INF]" -e "Plaintext passwords" "$log" >&2' EXIT
trap 'kill $server; exit 0' INT TERM
# Docker passes on the host's proxy, and BusyBox's wget would use it even for loopback.
unset http_proxy
has_clients() {
  timeout 5 wget -q -O - "http://127.0.0.1:8222/connz?limit=1" | grep -q '"total": *[1-9]'
}
patience=900
while [ $patience -gt 0 ]; do
  sleep 1
  kill -0 $server 2>/dev/null || exit 1
  # A broker that is still starting, or busy, does not answer, which is no fault.
  if has_clients 2>/dev/null; then
    patience=10
    seen=yes
  else
    patience=$((patience - 1))
  fi
done
kill $server
wait $server 2>/dev/null
[ -n "$seen" ] || echo "No party connected." >&2
exit 0
`;

/** Looks where `run` does, but needs stackelgrid only on a machine that has no nats-server of its own. */
const START_SCRIPT = `#!/bin/sh
# Starts the broker: NATS_SERVER if that is set, else the nats-server that "stackelgrid run" would start.
server=$STACKELGRID_NATS_SERVER
case $server in '' | /*) ;; *) server=$PWD/$server ;; esac
cd "$(dirname "$0")" || exit
[ -z "$NATS_SERVER" ] || exec $NATS_SERVER -c nats.conf "$@"
[ -n "$server" ] || server=$(command -v nats-server || \${STACKELGRID:-stackelgrid} broker-path) || {
  echo "Found no broker. Put nats-server or stackelgrid on the PATH, or set NATS_SERVER or STACKELGRID." >&2
  exit 1
}
exec "$server" -c nats.conf "$@"
`;

function clusterBlock(
  servers: readonly URL[],
  own: URL,
  run: string,
  password: string,
  tlsBlock: string[],
): string[] {
  const routePort = (server: URL): number => Number(server.port) + ROUTE_PORT_OFFSET;
  if (routePort(own) > 65535)
    throw new InputError(
      `${own.host}: a cluster also uses each port plus ${ROUTE_PORT_OFFSET}; choose a lower one`,
    );
  const routes = servers
    .filter((server) => server !== own)
    .map((server) => `nats-route://route:${password}@${server.hostname}:${routePort(server)}`);
  const lines = [
    `name: "${run}"`,
    `listen: "${listenHost(own)}:${routePort(own)}"`,
    `authorization { user: route, password: "${password}", timeout: ${LOGIN_SECONDS} }`,
    `routes: ${JSON.stringify(routes)}`,
    'no_advertise: true',
    ...tlsBlock,
  ];
  // Pings reveal a cut route well within a party's deadline. Before 2.10, routes have no setting of their own for them.
  return ['ping_interval: "10s"', 'cluster {', ...lines.map((line) => `  ${line}`), '}'];
}

/** A broker on loopback stays there; any other may sit behind address translation. */
export function listenHost({ hostname }: URL): string {
  if (/^(localhost|127\.[\d.]+|\[::1\])$/.test(hostname))
    return hostname === 'localhost' ? '127.0.0.1' : hostname;
  return hostname.startsWith('[') ? '[::]' : '0.0.0.0';
}

export function brokerConfig(run: string, settings: readonly string[]): string {
  return [
    ...settings,
    LOGIN_SETTING,
    'accounts {',
    '  # One line per run that shares this broker.',
    `  include "./${run}.account"`,
    '}',
    '',
  ].join('\n');
}

export function tlsFiles(folder: string, tls: Tls): Record<string, string> {
  return {
    [`${folder}/certificate.pem`]: tls.certificate,
    [`${folder}/key.pem`]: tls.key,
    [`${folder}/${CA_FILE}`]: tls.authority,
  };
}

/** The files of each broker's folder, by path. The first also serves docker compose, on its private network. */
export function brokerFiles(
  run: string,
  account: string,
  urls: readonly string[],
  tls?: Tls,
): Record<string, string> {
  const servers = urls.map((url) => new URL(url));
  const password = randomBytes(24).toString('hex');
  const tlsBlock = tls ? [TLS_SETTING] : [];
  const files: Record<string, string> = {
    'broker/compose.conf': brokerConfig(run, [`port: ${COMPOSE_PORT}`, 'http: "127.0.0.1:8222"']),
    'broker/compose.sh': COMPOSE_SCRIPT,
  };
  servers.forEach((server, i) => {
    const folder = i === 0 ? 'broker' : `broker-${i + 1}`;
    const cluster = servers.length > 1 ? clusterBlock(servers, server, run, password, tlsBlock) : [];
    files[`${folder}/nats.conf`] = brokerConfig(run, [
      `listen: "${listenHost(server)}:${server.port}"`,
      ...tlsBlock,
      ...cluster,
    ]);
    files[`${folder}/${run}.account`] = account;
    files[`${folder}/start.sh`] = START_SCRIPT;
    if (tls) Object.assign(files, tlsFiles(folder, tls));
  });
  return files;
}
