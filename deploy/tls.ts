import { createPrivateKey, X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { readInputFile } from '../orchestrator/input/files/document.js';
import { InputError, messageOf } from '../protocol/errors.js';

/** PEM texts. The certificate names every broker's host. */
export interface Tls {
  certificate: string;
  key: string;
  authority: string;
}

export interface TlsFiles {
  tlsCert?: string;
  tlsKey?: string;
  tlsCa?: string;
}

/** A certificate that cannot work is refused here, before folders are copied to many machines. */
export function readTls({ tlsCert, tlsKey, tlsCa = tlsCert }: TlsFiles, servers: readonly string[]): Tls {
  if (!tlsCert || !tlsKey || !tlsCa) throw new InputError('TLS needs both --tls-cert and --tls-key');
  const [certificate, key, authority] = [tlsCert, tlsKey, tlsCa].map((file) =>
    readInputFile(file).toString(),
  );
  try {
    const parsed = new X509Certificate(certificate);
    new X509Certificate(authority);
    if (authority.includes('PRIVATE KEY'))
      throw new Error(`${tlsCa} holds a private key, and would be given to every party`);
    if (!parsed.checkPrivateKey(createPrivateKey(key)))
      throw new Error(`${tlsKey} is not the certificate's key`);
    const hosts = servers.map((server) => new URL(server).hostname.replace(/^\[|\]$/g, ''));
    const unnamed = hosts.find((host) => !(isIP(host) ? parsed.checkIP(host) : parsed.checkHost(host)));
    if (unnamed) throw new Error(`it does not name ${unnamed}. Add that to its subjectAltName`);
  } catch (error) {
    throw new InputError(`cannot use the certificate ${tlsCert}: ${messageOf(error)}`);
  }
  return { certificate, key, authority };
}
