import { loadPackage, messageOf, RowpipeError } from '@rowpipe/core';
import type { Pool } from 'pg';
import type { DriverNotice } from '../sql/index.ts';
import { loginClient } from './postgres-login.ts';
import { type Failure, type TlsAttempt, tlsAttempts } from './postgres-tls.ts';
import { type Address, choiceOf, type PostgresUrl } from './postgres-url.ts';

/** A lost connection is also an event, which ends the process unless somebody listens. */
export const ignore = (): void => {};

/** What `target_session_attrs` asks of a server. */
const ROLES = {
  any: undefined,
  'read-write': "current_setting('transaction_read_only') = 'off'",
  'read-only': "current_setting('transaction_read_only') = 'on'",
  primary: 'not pg_is_in_recovery()',
  standby: 'pg_is_in_recovery()',
};
type Role = keyof typeof ROLES;

const HINTS: Partial<Record<Failure, string>> = {
  'unknown authority': "Set sslrootcert in the URL to the file with the certificate of the server's authority.",
  'wrong name': 'Connect by a name that the certificate has.',
  'no TLS': 'Turn on TLS in the server, or set sslmode=disable in the URL.',
};

export interface OpenPool {
  readonly pool: Pool;
  readonly notices: readonly DriverNotice[];
}

/** A pool whose first connection has been made, or else why that failed. */
async function tryPool(
  url: PostgresUrl,
  { connectionString }: Address,
  { ssl }: TlsAttempt,
  role: Role,
): Promise<Pool | { cause: unknown; failure: Failure }> {
  const { default: pg } = await loadPackage('pg', () => import('pg'));
  const { Client, failureOf } = loginClient(pg.Client, url.parameters);
  // A run holds a connection to read and one to write, so a low limit would let a few runs block each other.
  const pool = new pg.Pool({ ...url.config, connectionString, ssl, Client, max: 100, allowExitOnIdle: true });
  pool.on('error', ignore);
  try {
    const condition = ROLES[role];
    if (!condition) (await pool.connect()).release();
    else if ((await pool.query(`select where ${condition}`)).rowCount === 0)
      throw new Error(`the server is not ${role}, as the URL's target_session_attrs requires`);
    return pool;
  } catch (cause) {
    await pool.end();
    return { cause, failure: failureOf(cause) };
  }
}

/** Finds the first server and way to connect that the URL allows. Every later connection is made in the same way. */
export async function openPool(url: PostgresUrl, source: string): Promise<OpenPool> {
  const wanted = choiceOf(url.parameters, 'target_session_attrs', [
    ...(Object.keys(ROLES) as Role[]),
    'prefer-standby',
  ]);
  const roles: Role[] = wanted === 'prefer-standby' ? ['standby', 'any'] : [wanted ?? 'any'];
  let last: { cause: unknown; failure: Failure } | undefined;
  for (const role of roles) {
    for (const address of url.addresses) {
      for (const attempt of tlsAttempts(url.parameters, address.serverName)) {
        if (attempt.after && !attempt.after.includes(last?.failure ?? 'other')) continue;
        const result = await tryPool(url, address, attempt, role);
        if (!('failure' in result))
          return { pool: result, notices: [...url.notices, ...(attempt.notice ? [attempt.notice] : [])] };
        if (result.cause instanceof RowpipeError) throw result.cause;
        last = result;
      }
    }
  }
  const { cause, failure = 'other' } = last ?? {};
  throw new RowpipeError('CONNECTION_FAILED', messageOf(cause), { source, cause, hint: HINTS[failure] });
}
