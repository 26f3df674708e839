import { createPrivateKey, X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import type { DetailedPeerCertificate } from 'node:tls';
import { readInputFile } from '../orchestrator/input/files/document.js';
import { InputError, messageOf } from '../protocol/errors.js';
import { tryHandshake } from './handshake.js';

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

const CLIENT_AUTH = '1.3.6.1.5.5.7.3.2';
const ANY_USAGE = '2.5.29.37.0';

function checkDates(certificate: X509Certificate): void {
  const { validFrom, validTo } = certificate;
  if (Date.parse(validTo) < Date.now()) throw new Error(`it expired on ${validTo}. Make a new one`);
  if (Date.parse(validFrom) > Date.now())
    throw new Error(`it is not valid before ${validFrom}. Check this machine's clock, or make a new one`);
}

function checkNames(certificate: X509Certificate, servers: readonly string[]): void {
  // A party falls back on the common name, but a cluster's node does not.
  const subject = servers.length > 1 ? 'never' : 'default';
  const unnamed = servers
    .map((server) => new URL(server).hostname.replace(/^\[|\]$/g, ''))
    .find((host) => !(isIP(host) ? certificate.checkIP(host) : certificate.checkHost(host, { subject })));
  if (unnamed) throw new Error(`it does not name ${unnamed}. Add that to its subjectAltName`);
}

function remedyFor(error: unknown): string {
  const { code = '' } = error as NodeJS.ErrnoException;
  if (code === 'INVALID_PURPOSE')
    return 'It needs serverAuth in its extendedKeyUsage, and an issuer that may sign certificates';
  if (/UNABLE_TO|SELF_SIGNED|SIGNATURE/.test(code))
    return 'Give the root authority that signed it with --tls-ca, and append any intermediate ones to --tls-cert';
  return 'Renew it, or the authority that signed it';
}

/** The nodes of a cluster are each other's clients. A usage must be allowed all the way up to the root. */
function checkClientUsage(certificate: DetailedPeerCertificate): void {
  const { ext_key_usage: usages, issuerCertificate: issuer } = certificate;
  if (usages && !usages.includes(CLIENT_AUTH) && !usages.includes(ANY_USAGE)) {
    throw new Error(
      `the nodes of a cluster also show it to each other as clients. Add clientAuth to the extendedKeyUsage of ${String(certificate.subject.CN ?? 'the certificate')}`,
    );
  }
  if (issuer && issuer !== certificate) checkClientUsage(issuer);
}

/** A certificate that cannot work is refused here, before folders are copied to many machines. */
export async function readTls(
  { tlsCert, tlsKey, tlsCa = tlsCert }: TlsFiles,
  servers: readonly string[],
): Promise<Tls> {
  if (!tlsCert || !tlsKey || !tlsCa) throw new InputError('TLS needs both --tls-cert and --tls-key');
  const [certificate, key, authority] = [tlsCert, tlsKey, tlsCa].map((file) =>
    readInputFile(file).toString(),
  );
  try {
    const parsed = new X509Certificate(certificate);
    if (!authority.includes('CERTIFICATE-----')) throw new Error(`${tlsCa} holds no PEM certificate`);
    if (authority.includes('PRIVATE KEY'))
      throw new Error(`${tlsCa} holds a private key, and would be given to every party`);
    if (/BEGIN ENCRYPTED|4,ENCRYPTED/.test(key))
      throw new Error(
        `${tlsKey} has a passphrase, which the broker cannot ask for. Remove it with openssl pkey`,
      );
    if (!parsed.checkPrivateKey(createPrivateKey(key)))
      throw new Error(`${tlsKey} is not the certificate's key`);
    checkDates(parsed);
    checkNames(parsed, servers);
    const chain = await tryHandshake(certificate, key, authority).catch((error: unknown) => {
      throw new Error(`the parties would refuse it (${messageOf(error)}). ${remedyFor(error)}`);
    });
    if (servers.length > 1) checkClientUsage(chain);
  } catch (error) {
    throw new InputError(`cannot use the certificate ${tlsCert}: ${messageOf(error)}`);
  }
  return { certificate, key, authority };
}
