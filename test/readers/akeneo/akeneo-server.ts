import { json } from 'node:stream/consumers';
import { jsonServer } from '../rest/json-server.ts';

export const LOGIN = { clientId: '1_client', secret: 'the-secret', user: 'erp', password: 'hunter2' };

/** A PIM as Akeneo's API documentation describes it: its tokens, its two kinds of paging and its errors. */
export async function akeneoServer({
  count = 250,
  pagesPerToken = Number.POSITIVE_INFINITY,
  refreshes = true,
  linkOrigin = '',
} = {}) {
  const grants = [];
  let pagesLeft = 0;

  async function grant(request, refuse) {
    if (request.method !== 'POST' || request.headers['content-type'] !== 'application/json')
      return refuse(415, 'Bad type.');
    if (request.headers.authorization !== `Basic ${btoa(`${LOGIN.clientId}:${LOGIN.secret}`)}`) {
      return refuse(422, 'The client does not match.');
    }
    const { grant_type, username, password, refresh_token } = await json(request);
    const valid =
      grant_type === 'password'
        ? username === LOGIN.user && password === LOGIN.password
        : refreshes && grant_type === 'refresh_token' && refresh_token === `refresh-${grants.length}`;
    if (!valid) return refuse(422, 'No such user or token.');
    grants.push(grant_type);
    pagesLeft = pagesPerToken;
    return {
      access_token: `access-${grants.length}`,
      refresh_token: `refresh-${grants.length}`,
      expires_in: 3600,
      token_type: 'bearer',
    };
  }

  function list(url, refuse) {
    const query = url.searchParams;
    const limit = Number(query.get('limit') ?? 10);
    if (limit > 100) return refuse(422, 'The limit is too high.');
    const byCursor = query.get('pagination_type') === 'search_after';
    if (byCursor && url.pathname.endsWith('/categories')) return refuse(422, 'This pagination type is not supported.');
    const start = byCursor
      ? Number(atob(query.get('search_after') ?? ''))
      : (Number(query.get('page') ?? 1) - 1) * limit;
    const items = Array.from({ length: Math.max(0, Math.min(limit, count - start)) }, (_item, index) => ({
      _links: { self: { href: `${url.origin}${url.pathname}/${start + index}` } },
      code: `c${start + index}`,
    }));
    if (byCursor) query.set('search_after', btoa(String(start + limit)));
    else query.set('page', String(start / limit + 2));
    const next = items.length === limit ? { href: (linkOrigin || url.origin) + url.pathname + url.search } : undefined;
    return { _links: { next }, _embedded: { items } };
  }

  const server = await jsonServer((url, response, request) => {
    const refuse = (code, message) => {
      response.statusCode = code;
      return { code, message };
    };
    if (url.pathname === '/api/oauth/v1/token') return grant(request, refuse);
    if (request.headers.authorization !== `Bearer access-${grants.length}` || pagesLeft-- <= 0) {
      return refuse(401, 'The token is not valid.');
    }
    if (/^\/api\/rest\/v1\/(products|categories)$/.test(url.pathname)) return list(url, refuse);
    return url.pathname.endsWith('/brands/attributes') ? [{ code: 'logo' }] : refuse(404, 'No such route.');
  });
  return { ...server, grants };
}
