import { once } from 'node:events';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { connect, type DetailedPeerCertificate, TLSSocket } from 'node:tls';

const HANDSHAKE_MS = 30_000;

/** Two streams, each of which reads what the other writes. */
function cable(): Duplex[] {
  const ends: Duplex[] = [1, 0].map(
    (other) =>
      new Duplex({
        read: () => undefined,
        write(chunk: Buffer, _, done) {
          ends[other].push(chunk);
          done();
        },
      }),
  );
  return ends;
}

/** Plays a party's TLS handshake with a broker in memory, names aside. Returns the chain that the party accepted. */
export async function tryHandshake(cert: string, key: string, ca: string): Promise<DetailedPeerCertificate> {
  const [brokerEnd, partyEnd] = cable();
  const broker = new TLSSocket(brokerEnd as Socket, { isServer: true, cert, key });
  const party = connect({ socket: partyEnd, ca, checkServerIdentity: () => undefined });
  broker.on('error', (error: Error) => party.destroy(error));
  try {
    await once(party, 'secureConnect', { signal: AbortSignal.timeout(HANDSHAKE_MS) });
    return party.getPeerCertificate(true);
  } finally {
    party.destroy();
    broker.destroy();
  }
}
