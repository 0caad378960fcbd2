import { inspect } from 'node:util';
import { from } from '@rowpipe/core';
import { akeneoReader } from '@rowpipe/readers/akeneo';
import { expect, it } from 'vitest';
import { jsonServer } from '../rest/json-server.ts';
import { akeneoServer, LOGIN } from './akeneo-server.ts';

const read = ({ origin }, options) => from(akeneoReader(origin, { ...LOGIN, ...options })).toArray();
const codes = (count) => Array.from({ length: count }, (_item, index) => ({ code: `c${index}` }));

it('reads all products by search_after, a hundred at a time, with one token', async () => {
  const pim = await akeneoServer();
  const search = { enabled: [{ operator: '=', value: true }] };
  expect(await read(pim, { search, query: { scope: 'web' } })).toEqual(codes(250));
  expect(Object.fromEntries(new URL(pim.paths()[1], pim.origin).searchParams)).toEqual({
    limit: '100',
    pagination_type: 'search_after',
    search: JSON.stringify(search),
    scope: 'web',
  });
  expect([pim.grants, pim.requests.length]).toEqual([['password'], 4]);
});

it('reads other lists by their own paging, also an empty last page and a bare list', async () => {
  const pim = await akeneoServer({ count: 6 });
  expect(await read({ origin: `${pim.origin}/api/rest/v1/` }, { resource: 'categories', limit: 3 })).toEqual(codes(6));
  expect(await read(pim, { resource: 'reference-entities/brands/attributes' })).toEqual([{ code: 'logo' }]);
  await expect(read(pim, { resource: 'produkts' })).rejects.toThrow('404 Not Found: No such route.');
});

it.each([
  [true, 'refresh_token'],
  [false, 'password'],
])('renews a token each time that it expires (refresh tokens work: %s)', async (refreshes, grant) => {
  const pim = await akeneoServer({ pagesPerToken: 1, refreshes });
  expect(await read(pim)).toEqual(codes(250));
  expect(pim.grants).toEqual(['password', grant, grant]);
});

it('gives up when the renewed token is refused too', async () => {
  const pim = await akeneoServer({ pagesPerToken: 0 });
  await expect(read(pim)).rejects.toThrow('401');
  expect(pim.grants).toEqual(['password', 'refresh_token']);
});

it('stays with the PIM when its links name another host', async () => {
  const other = await jsonServer(() => []);
  expect(await read(await akeneoServer({ linkOrigin: other.origin }))).toEqual(codes(250));
  expect(other.requests).toEqual([]);
});

it('tells of a wrong login without showing it', async () => {
  const error = await read(await akeneoServer(), { password: 'hunter3' }).catch((thrown) => thrown);
  expect([error.code, error.message]).toEqual(['CONNECTION_FAILED', expect.stringContaining('No such user')]);
  expect(inspect(error, { depth: 9 })).not.toMatch(/hunter|the-secret/);
});

it('refuses a limit above 100 at once', () => {
  expect(() => akeneoReader('http://pim.invalid', { ...LOGIN, limit: 101 })).toThrow('from 1 to 100');
});
