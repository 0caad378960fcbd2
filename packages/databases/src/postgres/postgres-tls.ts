import { existsSync } from 'node:fs';
import { isIP } from 'node:net';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import { checkServerIdentity, rootCertificates } from 'node:tls';
import { invalidOption } from '@rowpipe/core';
import type { DriverNotice } from '../sql/index.ts';
import { choiceOf, fileOf, type UrlParameters } from './postgres-url.ts';

/** Why an attempt to connect has failed, as far as that decides what to try next. */
export type Failure = 'no TLS' | 'unknown authority' | 'wrong name' | 'refused' | 'handshake' | 'other';

/** One way to connect. */
export interface TlsAttempt {
  readonly ssl: ConnectionOptions | false;
  /** It is tried only if the last attempt failed in one of these ways. */
  readonly after?: readonly Failure[];
  /** What is reported if it succeeds. */
  readonly notice?: DriverNotice;
}

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'] as const;
const VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'] as const;
/** What `ssl=` means to node-postgres and to JDBC. */
const SSL_MODES: Readonly<Record<string, (typeof MODES)[number]>> = {
  true: 'verify-full',
  1: 'verify-full',
  require: 'require',
  'no-verify': 'no-verify',
  false: 'disable',
  0: 'disable',
};

const notVerified = (what: string, sslmode: string): DriverNotice => ({
  message: `the connection is encrypted, but ${what}, which sslmode=${sslmode} allows; to insist, set sslmode=verify-full and sslrootcert`,
  code: 'CERTIFICATE_NOT_VERIFIED',
  facts: { sslmode },
});

const NOT_ENCRYPTED: DriverNotice = {
  message: 'the server takes no TLS connection, so this one is not encrypted; to insist, set sslmode=verify-full',
  code: 'CONNECTION_NOT_ENCRYPTED',
};

function modeOf(parameters: UrlParameters): (typeof MODES)[number] | undefined {
  const stated =
    choiceOf(parameters, 'sslmode', MODES) ?? SSL_MODES[choiceOf(parameters, 'ssl', Object.keys(SSL_MODES)) ?? ''];
  const accept = choiceOf(parameters, 'sslaccept', ['strict', 'accept_invalid_certs']);
  if (stated === 'disable') return stated;
  if (accept === 'strict' || (parameters.sslrootcert === 'system' && !stated)) return 'verify-full';
  if (accept && stated === 'require') return 'no-verify';
  const { requiressl, sslnegotiation, channel_binding, sslrootcert, sslcert, sslkey, sslidentity } = parameters;
  const implied = requiressl === '1' || sslnegotiation === 'direct' || channel_binding === 'require';
  return stated ?? (implied || sslrootcert || sslcert || sslkey || sslidentity ? 'require' : undefined);
}

function optionsOf(
  parameters: UrlParameters,
  mode: string | undefined,
  serverName: string | undefined,
): ConnectionOptions {
  const read = (name: string): Buffer | undefined => (parameters[name] ? fileOf(name, parameters[name]) : undefined);
  const usual = join(homedir(), '.postgresql', 'root.crt');
  // To Prisma, `sslcert` is the server's authority. A client's own certificate comes with a key.
  const prisma = !parameters.sslkey && !parameters.sslrootcert && parameters.sslcert;
  const own = parameters.sslcertmode !== 'disable';
  const named = parameters.sslrootcert === 'system' ? undefined : read(prisma ? 'sslcert' : 'sslrootcert');
  const inHome = !parameters.sslrootcert && mode?.startsWith('verify') && existsSync(usual);
  const options: ConnectionOptions = {
    ca: named ?? (inHome ? [fileOf('sslrootcert', usual), ...rootCertificates] : undefined),
    crl: read('sslcrl'),
    cert: own && !prisma ? read('sslcert') : undefined,
    key: own ? read('sslkey') : undefined,
    pfx: own ? read('sslidentity') : undefined,
    passphrase: parameters.sslpassword,
    minVersion: choiceOf(parameters, 'ssl_min_protocol_version', VERSIONS),
    maxVersion: choiceOf(parameters, 'ssl_max_protocol_version', VERSIONS),
    checkServerIdentity: serverName ? (_, certificate) => checkServerIdentity(serverName, certificate) : undefined,
    servername: serverName && !isIP(serverName) ? serverName : undefined,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/**
 * The ways to connect that a URL allows, in order. Where psql would not look at the certificate, it is still verified
 * if it can be, and a notice tells if it cannot.
 */
export function tlsAttempts(parameters: UrlParameters, serverName: string | undefined): TlsAttempt[] {
  const mode = modeOf(parameters);
  if (mode === 'disable') return [{ ssl: false }];
  const verified = optionsOf(parameters, mode, serverName);
  const unverified = { ...verified, rejectUnauthorized: false };
  if (mode === undefined) return [{ ssl: unverified }, { ssl: false, after: ['no TLS', 'handshake', 'refused'] }];
  if (mode === 'allow') return [{ ssl: false }, { ssl: unverified, after: ['refused'] }];
  if (mode === 'no-verify') return [{ ssl: unverified }];
  const system = parameters.sslrootcert === 'system';
  if (system && mode !== 'verify-full') throw invalidOption('connect', 'sslrootcert=system needs sslmode=verify-full');
  const attempts: TlsAttempt[] = [{ ssl: verified }];
  // Anybody can get a certificate from a public authority, so only a named one makes up for a wrong name.
  if (Buffer.isBuffer(verified.ca) && mode !== 'verify-full') {
    const notice = notVerified("the server's certificate is for another name", mode);
    attempts.push({ ssl: { ...verified, checkServerIdentity: () => undefined }, after: ['wrong name'], notice });
  } else if (!mode.startsWith('verify')) {
    const notice = notVerified("the server's certificate could not be verified", mode);
    attempts.push({ ssl: unverified, after: ['unknown authority', 'wrong name'], notice });
  }
  if (mode === 'prefer') attempts.push({ ssl: false, after: ['no TLS', 'refused'], notice: NOT_ENCRYPTED });
  return attempts;
}
