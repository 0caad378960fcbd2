import { RowpipeError } from '@rowpipe/core';
import { basicAuthorization, httpOptionsOf, jsonBody, statusOf } from '@rowpipe/files/http';
import { fetchPage, type Page, valueAt } from '@rowpipe/readers/rest';
import type { AkeneoReaderOptions } from './akeneo-options.ts';

interface Tokens {
  readonly access: string;
  readonly refresh: unknown;
}

const isInvalidGrant = (error: unknown): boolean => [400, 401, 422].includes(statusOf(error) ?? 0);

/** Gives a function that fetches pages with a token, which it gets first and renews once for each 401. */
export function akeneoSession(
  base: URL,
  options: AkeneoReaderOptions,
  signal: AbortSignal,
): (url: URL) => Promise<Page> {
  const { clientId, secret, user, password, maxPageSize } = options;
  const requestFor = (url: URL, authorization: string) => ({
    ...httpOptionsOf(options),
    ...{ url, signal, headers: { ...options.headers, authorization }, secrets: [secret, password] },
  });

  async function grant(fields: Record<string, unknown>): Promise<Tokens> {
    const request = requestFor(new URL('api/oauth/v1/token', base), basicAuthorization(clientId, secret));
    const { body, name } = await fetchPage({ ...request, method: 'POST', body: jsonBody(JSON.stringify(fields)) });
    const access = valueAt(body, 'access_token');
    if (typeof access === 'string') return { access, refresh: valueAt(body, 'refresh_token') };
    throw new RowpipeError('CONNECTION_FAILED', 'the answer holds no access token', { source: name });
  }

  const logIn = (): Promise<Tokens> =>
    grant({ grant_type: 'password', username: user, password }).catch((cause) => {
      if (!isInvalidGrant(cause)) throw cause;
      throw new RowpipeError('CONNECTION_FAILED', cause.message, {
        hint: 'Check clientId, secret, user and password.',
        cause,
      });
    });

  // A refresh token expires too, and the password still works then.
  const renew = ({ refresh }: Tokens): Promise<Tokens> =>
    grant({ grant_type: 'refresh_token', refresh_token: refresh }).catch((error) =>
      isInvalidGrant(error) ? logIn() : Promise.reject(error),
    );

  let tokens: Tokens | undefined;
  return async (url) => {
    const fetchWith = ({ access }: Tokens): Promise<Page> =>
      fetchPage(requestFor(url, `Bearer ${access}`), maxPageSize);
    tokens ??= await logIn();
    try {
      return await fetchWith(tokens);
    } catch (error) {
      if (statusOf(error) !== 401) throw error;
      tokens = await renew(tokens);
      return fetchWith(tokens);
    }
  };
}
