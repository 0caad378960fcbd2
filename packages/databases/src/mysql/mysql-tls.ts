import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { invalidOption, messageOf } from '@rowpipe/core';
import type { SslOptions } from 'mysql2';

/** The mysql client's `--ssl-mode`, from the weakest to the strongest. */
const MODES = ['disabled', 'preferred', 'required', 'verifyca', 'verifyidentity'] as const;
type Mode = (typeof MODES)[number];

const OFF = ['false', '0', 'no', 'off'];
const ON = ['true', '1', 'yes', 'on', ''];
const flag = (on: Mode | null, off: Mode | null): Record<string, Mode | null> =>
  Object.fromEntries([...ON.map((word) => [word, on]), ...OFF.map((word) => [word, off])]);

/** Each client's way to ask for a mode, by the plain forms of name and value. Null asks for nothing. */
const MODE_PARAMETERS: Readonly<Record<string, Readonly<Record<string, Mode | null>>>> = {
  // The mysql client, MySQL Shell and JDBC, and psql's words, which providers also write.
  sslmode: {
    ...Object.fromEntries(MODES.map((mode) => [mode, mode])),
    ...{ disable: 'disabled', none: 'disabled', allow: 'preferred', prefer: 'preferred', require: 'required' },
    ...{ trust: 'required', verifyfull: 'verifyidentity' },
  },
  // MariaDB's connectors, and mysql2.
  ssl: flag('verifyca', 'disabled'),
  sslverifyservercert: flag('verifyidentity', null),
  // Prisma.
  sslaccept: { strict: 'verifyidentity', acceptinvalidcerts: 'required' },
  // Go.
  tls: { ...flag('verifyidentity', 'disabled'), skipverify: 'required', preferred: 'preferred' },
  // JDBC before `sslMode`.
  usessl: flag('required', 'disabled'),
  requiressl: flag('required', null),
  verifyservercertificate: flag('verifyca', null),
  // Python.
  ssldisabled: flag('disabled', null),
  sslverifycert: flag('verifyca', null),
  sslverifyidentity: flag('verifyidentity', null),
};

/** A name or value without case, hyphens and underscores: `ssl-mode`, `ssl_mode` and `sslMode` are one. */
export const plainForm = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');

/** Gives the value of the first of these parameters that the URL has, and marks them as understood. */
export type Take = (...names: string[]) => string | undefined;

export interface Tls {
  /** For the driver: its options, or the name of one of its profiles. */
  readonly ssl: SslOptions | string | undefined;
  /** Set if plain text will do where the server has no TLS: whether the URL says so, or says nothing of TLS. */
  readonly optional?: 'stated' | 'default';
}

/** A file's content, or that of each file in a folder. */
function contents(path: string): Buffer[] {
  try {
    const paths = statSync(path).isDirectory() ? readdirSync(path).map((name) => join(path, name)) : [path];
    return paths.filter((one) => !statSync(one).isDirectory()).map((one) => readFileSync(one));
  } catch (error) {
    throw invalidOption('connect', `a TLS file of the URL cannot be read: ${messageOf(error)}`);
  }
}

function filesOf(take: Take): SslOptions {
  const read = (...paths: (string | undefined)[]): Buffer[] | undefined =>
    paths.some(Boolean) ? paths.flatMap((path) => (path ? contents(path) : [])) : undefined;
  const [certificate, key] = [take('sslcert'), take('sslkey')];
  const versions = take('tlsversion', 'tlsversions', 'enabledtlsprotocols')
    ?.match(/TLSv1(\.\d)?/g)
    ?.sort();
  const options = {
    // Prisma's `sslcert` is the authority's. The mysql client's `ssl-cert` is the client's, and has a key beside it.
    ca: read(take('sslca', 'sslrootcert'), take('sslcapath'), key ? undefined : certificate),
    cert: key && read(certificate),
    key: read(key),
    pfx: read(take('sslidentity'))?.[0],
    passphrase: take('sslpassword'),
    crl: read(take('sslcrl'), take('sslcrlpath')),
    ciphers: [take('sslcipher'), take('tlsciphersuites')].filter(Boolean).join(':'),
    minVersion: versions?.[0],
    maxVersion: versions?.at(-1),
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value));
}

/** The driver's own `ssl` parameter: options in JSON, or a profile such as `Amazon RDS`. */
function driverForm(text: string | undefined): SslOptions | string | undefined {
  if (text === undefined || Object.hasOwn(MODE_PARAMETERS.ssl, plainForm(text))) return undefined;
  if (!text.startsWith('{')) return text;
  try {
    return JSON.parse(text);
  } catch {
    throw invalidOption('connect', 'the URL parameter ssl is not JSON');
  }
}

/** The strongest mode that any parameter asks for. `fallback` holds if none does. */
export function tlsOf(take: Take, fallback: Mode): Tls {
  const own = driverForm(take('ssl'));
  const asked: Mode[] = [];
  if (typeof own === 'string' || (own && own.rejectUnauthorized !== false))
    asked.push(Object(own).verifyIdentity ? 'verifyidentity' : 'verifyca');
  else if (own) asked.push('required');
  for (const [name, modes] of Object.entries(MODE_PARAMETERS)) {
    const value = name === 'ssl' && own ? undefined : take(name);
    if (value === undefined) continue;
    if (!Object.hasOwn(modes, plainForm(value))) {
      const hint = 'Write ssl-mode=DISABLED, PREFERRED, REQUIRED, VERIFY_CA or VERIFY_IDENTITY.';
      throw invalidOption('connect', `the URL parameter ${name} cannot be "${value}"`, hint);
    }
    const mode = modes[plainForm(value)];
    if (mode) asked.push(mode);
  }
  const files = filesOf(take);
  const implied = files.ca ? 'verifyca' : files.cert || 'pfx' in files ? 'required' : fallback;
  const mode = MODES.findLast((one) => asked.includes(one)) ?? implied;
  if (mode === 'disabled') return { ssl: undefined };
  if (typeof own === 'string' && mode === 'verifyca') return { ssl: own };
  if (typeof own === 'string')
    throw invalidOption('connect', "the URL's ssl profile cannot check the server's name", 'Give ssl-ca instead.');
  const checks = { rejectUnauthorized: mode.startsWith('verify'), verifyIdentity: mode === 'verifyidentity' };
  const optional = mode !== 'preferred' ? undefined : asked.length > 0 ? 'stated' : 'default';
  return { ssl: { ...files, ...own, ...checks }, optional };
}
