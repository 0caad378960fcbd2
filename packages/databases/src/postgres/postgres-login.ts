import type { TLSSocket } from 'node:tls';
import { invalidOption } from '@rowpipe/core';
import type { Client, ClientConfig } from 'pg';
import type { Failure } from './postgres-tls.ts';
import { choiceOf, passwordFor, type UrlParameters } from './postgres-url.ts';

/** The driver's event for each way in which a server can ask for a password, with libpq's name for that way. */
const METHODS = {
  authenticationCleartextPassword: 'password',
  authenticationMD5Password: 'md5',
  authenticationSASL: 'scram-sha-256',
};
const KNOWN_METHODS = [...Object.values(METHODS), 'none', 'gss', 'sspi', 'oauth'];
const DECLINES_TLS = 'N'.charCodeAt(0);
/** No line of pg_hba.conf lets this connection in. PgBouncer says the same as a protocol violation. */
const REFUSALS = ['28000', '08P01'];

/** Gives why the URL's `require_auth` or `channel_binding` forbids a way to log in, if it does. */
function loginRule(parameters: UrlParameters): (method: string, bound: boolean) => string | undefined {
  const binding = choiceOf(parameters, 'channel_binding', ['disable', 'prefer', 'require']);
  const listed = parameters.require_auth?.split(',') ?? [];
  if (listed.some((method) => !KNOWN_METHODS.includes(method.replace(/^!/, ''))))
    throw invalidOption('connect', `the URL's require_auth must list some of ${KNOWN_METHODS.join(', ')}`);
  const excludes = listed.every((method) => method.startsWith('!'));
  return (method, bound) => {
    if (binding === 'require' && !bound) return 'the server does not offer the channel binding that the URL requires';
    const allowed = excludes ? !listed.includes(`!${method}`) : listed.includes(method);
    return allowed ? undefined : `the server's way to log in is "${method}", which the URL's require_auth forbids`;
  };
}

/** A class of clients that log in as the URL says, and a way to ask why the last of them could not connect. */
export function loginClient(
  Base: typeof Client,
  parameters: UrlParameters,
): { Client: typeof Client; failureOf(error: unknown): Failure } {
  const forbids = loginRule(parameters);
  let declined = false;
  let secure: TLSSocket | undefined;
  let shookHands = false;

  class LoginClient extends Base {
    constructor(config?: string | ClientConfig) {
      super({
        ...(config as ClientConfig),
        enableChannelBinding: /prefer|require/.test(parameters.channel_binding ?? ''),
      });
      const { connection, host, port, database, user } = this;
      this.password ||= passwordFor(parameters, { host, port, database, user }) || this.password;
      [declined, secure, shookHands] = [false, undefined, false];
      if (this.ssl)
        connection.stream.once('data', (answer: Buffer) => {
          declined = answer[0] === DECLINES_TLS;
        });
      connection.once('sslconnect', () => {
        secure = (connection.stream as TLSSocket).once('secureConnect', () => {
          shookHands = true;
        });
      });
      // These listeners come before the driver's own, so a forbidden request never gets the password.
      let asked = false;
      const check = (method: string, bound: boolean): void => {
        const reason = forbids(method, bound);
        asked = true;
        if (!reason) return;
        connection.emit('error', new Error(reason));
        connection.stream.destroy();
      };
      for (const [event, method] of Object.entries(METHODS)) {
        connection.on(event, ({ mechanisms = [] }: { mechanisms?: string[] }) =>
          check(method, Boolean(this.ssl) && mechanisms.includes('SCRAM-SHA-256-PLUS')),
        );
      }
      connection.on('authenticationOk', () => asked || check('none', false));
    }
  }

  const failureOf = (error: unknown): Failure => {
    const { code } = Object(error);
    if (declined) return 'no TLS';
    if (secure && !shookHands && code === String(secure.authorizationError))
      return code === 'ERR_TLS_CERT_ALTNAME_INVALID' ? 'wrong name' : 'unknown authority';
    if (secure && !shookHands) return 'handshake';
    return REFUSALS.includes(code) ? 'refused' : 'other';
  };
  return { Client: LoginClient, failureOf };
}
