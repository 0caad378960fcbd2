import { text } from 'node:stream/consumers';
import { Decimal, from } from '@rowpipe/core';
import { restReader } from '@rowpipe/readers/rest';
import { describe, expect, it } from 'vitest';
import { jsonServer } from './json-server.ts';

const rows = (...ids) => ids.map((id) => ({ id }));
const read = (url, options) => from(restReader(url, options)).toArray();
const reportOf = (url, options, run) => from(restReader(url, options)).to({ open: () => ({ save() {} }) }, run);
const PAGES = [rows(1, 2), [], rows(3)];
const at = (url, name) => Number(url.searchParams.get(name));

describe('paging', () => {
  it('follows the Link header by default, past an empty page', async () => {
    const { origin } = await jsonServer((url, response) => {
      if (at(url, 'p') < 2) response.setHeader('link', `<?p=${at(url, 'p') + 1}>; rel="next"`);
      return PAGES[at(url, 'p')];
    });
    expect(await read(origin)).toEqual(rows(1, 2, 3));
  });

  it('follows a link in the body, whose key may hold dots', async () => {
    const { origin } = await jsonServer((url) => ({
      value: PAGES[at(url, 'p')],
      '@odata.nextLink': at(url, 'p') < 2 ? `${url.origin}/?p=${at(url, 'p') + 1}` : null,
    }));
    expect(await read(origin, { paging: { by: 'nextLink', path: '@odata.nextLink' } })).toEqual(rows(1, 2, 3));
  });

  it('sends a cursor back exactly, and keeps the rest of the query', async () => {
    const answers = [
      '{"data":[{"id":1}],"next":9007199254740993}',
      '{"data":[],"next":"a+b/="}',
      '{"data":[{"id":2}],"next":""}',
    ];
    const { origin, paths } = await jsonServer(() => answers.shift());
    const paging = { by: 'cursor', path: 'next', parameter: 'after' };
    expect(await read(`${origin}/?q=a%20b,c`, { paging, query: { tag: ['x', 'y'], no: undefined } })).toEqual(
      rows(1, 2),
    );
    const first = '/?q=a%20b,c&tag=x&tag=y';
    expect(paths()).toEqual([first, `${first}&after=9007199254740993`, `${first}&after=a%2Bb%2F%3D`]);
  });

  it("uses the last item's id as the cursor until a flag says stop", async () => {
    const { origin } = await jsonServer((url) => ({ data: rows(at(url, 'after') + 1), more: at(url, 'after') < 2 }));
    const paging = { by: 'cursor', path: 'data.-1.id', parameter: 'after', hasMore: 'more' };
    expect(await read(origin, { paging })).toEqual(rows(1, 2, 3));
    await expect(read(origin, { paging: { ...paging, path: 'typo' } })).rejects.toThrow('no cursor at "typo"');
  });

  it('counts pages until an empty one, or up to their stated number', async () => {
    const { origin } = await jsonServer((url) => ({ items: PAGES[at(url, 'page') - 1] ?? PAGES[0], pages: 3 }));
    expect(await read(origin, { paging: { by: 'page' } })).toEqual(rows(1, 2));
    expect(await read(origin, { paging: { by: 'page', totalPages: 'pages' } })).toEqual(rows(1, 2, 3));
    const fromZero = await jsonServer((url) => ({ items: PAGES[at(url, 'n')], pages: 3 }));
    const paging = { by: 'page', parameter: 'n', start: 0, totalPages: 'pages' };
    expect(await read(fromZero.origin, { paging })).toEqual(rows(1, 2, 3));
  });

  it('counts offsets, also in a POST', async () => {
    const { origin } = await jsonServer(async (url, _response, request) =>
      rows(...JSON.parse(await text(request)).ids).slice(at(url, 'offset'), at(url, 'offset') + 2),
    );
    expect(await read(origin, { paging: { by: 'offset' }, body: { ids: [4, 5, 6] } })).toEqual(rows(4, 5, 6));
  });

  it('fails on paging that goes in a circle or is ignored, before a row comes twice', async () => {
    const { origin } = await jsonServer((url) => ({ data: rows(at(url, 'c')), next: 1 + (at(url, 'c') % 2) }));
    const cursor = { by: 'cursor', path: 'next', parameter: 'c' };
    for (const [paging, wanted] of [
      [cursor, rows(0, 1, 2)],
      [{ by: 'page' }, rows(0)],
    ]) {
      const seen = [];
      const reading = async () => {
        for await (const row of from(restReader(origin, { paging }))) seen.push(row);
      };
      await expect(reading()).rejects.toThrow('goes in a circle');
      expect(seen).toEqual(wanted);
    }
  });

  it('stops at maxPages, and asks for no more pages than a query needs', async () => {
    const { origin, requests } = await jsonServer((url) => rows(at(url, 'page')));
    await expect(read(origin, { paging: { by: 'page' }, maxPages: 3 })).rejects.toThrow('Raise maxPages');
    expect(requests).toHaveLength(3);
    expect(await from(restReader(origin, { paging: { by: 'page' } })).first()).toEqual({ id: 1 });
    expect(requests.length).toBeLessThan(12);
  });

  it('does not let a first page pass for the whole', async () => {
    const { origin } = await jsonServer(() => ({ data: rows(1), links: { next: '/2' } }));
    await expect(read(origin)).rejects.toThrow('"links.next" in the answer suggests');
    expect(await read(origin, { paging: { by: 'none' } })).toEqual(rows(1));
    const { notices } = await reportOf(origin, { path: 'data', paging: { by: 'nextLink', path: 'link.next' } });
    expect(notices).toMatchObject([{ message: expect.stringContaining('only one page was read') }]);
  });

  it('checks its options at once', () => {
    const url = 'http://shop.invalid';
    expect(() => restReader('orders.json')).toThrow('http:// or https://');
    expect(() => restReader(url, { paging: { by: 'token' } })).toThrow('by must be one of');
    expect(() => restReader(url, { paging: { by: 'cursor', path: 'next' } })).toThrow('parameter must be');
    expect(() => restReader(url, { headers: { authorization: undefined } })).toThrow('headers must be');
  });
});

describe('answers', () => {
  it('keeps every digit, and __proto__ as a name', async () => {
    const { origin } = await jsonServer(
      () => '[{"id":123456789012345678,"price":0.12345678901234567890,"__proto__":1}]',
    );
    const [row] = await read(origin);
    expect([row.id, row.price instanceof Decimal, Object.keys(row)]).toEqual([
      123456789012345678n,
      true,
      ['id', 'price', '__proto__'],
    ]);
  });

  it('asks for a path when there are several lists, and fails on a page that lacks it', async () => {
    const { origin } = await jsonServer((url) =>
      at(url, 'page') < 2 ? { orders: rows(1), users: [] } : { error: 'oops' },
    );
    await expect(read(origin)).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT' });
    await expect(read(origin, { path: 'order' })).rejects.toThrow('Did you mean "orders"?');
    await expect(read(origin, { path: 'orders', paging: { by: 'page' } })).rejects.toThrow('no list at "orders"');
  });

  it('does not take a list inside a single record for the items', async () => {
    const { origin } = await jsonServer(() => ({ id: 1, tags: ['a'] }));
    await expect(read(origin)).rejects.toThrow('no list of items');
  });

  it('reads a declared code page, and UTF-8 whatever is declared', async () => {
    const { origin } = await jsonServer(({ pathname }, response) => {
      response.setHeader('content-type', 'application/json; charset=windows-1252');
      response.end(pathname === '/utf8' ? '[{"id":"€é"}]' : Buffer.from('[{"id":"\x80\xe9"}]', 'latin1'));
    });
    expect([...(await read(origin)), ...(await read(`${origin}/utf8`))]).toEqual(rows('€é', '€é'));
  });

  it('rejects an item that is not an object', async () => {
    const { origin } = await jsonServer(() => [{ id: 1 }, 7]);
    expect(await reportOf(origin, {}, { maxErrors: 1 })).toMatchObject({ read: 2, inserted: 1, rejected: 1 });
  });

  it('refuses broken text and a page that is too large, and takes 204 as empty', async () => {
    const { origin } = await jsonServer(({ pathname }, response) => {
      if (pathname === '/latin') return void response.end(Buffer.from('[{"a":"\xe9"}]', 'latin1'));
      if (pathname === '/none') return void response.writeHead(204).end();
      return '[{"id":1},';
    });
    await expect(read(`${origin}/latin`)).rejects.toMatchObject({ code: 'MALFORMED_INPUT' });
    await expect(read(origin)).rejects.toThrow('not JSON');
    await expect(read(origin, { maxPageSize: 5 })).rejects.toThrow('Raise maxPageSize');
    expect(await read(`${origin}/none`)).toEqual([]);
  });
});

describe('faults and credentials', () => {
  it('asks again after Retry-After and after a page that was cut short', async () => {
    const faults = [
      (response) => void response.writeHead(429, { 'retry-after': new Date(0).toUTCString() }).end(),
      (response) => void response.write('[{"id":9}', () => response.destroy()),
    ];
    const { origin } = await jsonServer((_url, response) => (faults.length > 0 ? faults.shift()(response) : rows(1)));
    expect(await read(origin)).toEqual(rows(1));
  });

  it('waits as long as Retry-After says, until a cancel, but not beyond the bound', async () => {
    const { origin, requests } = await jsonServer(
      (_url, response) => void response.writeHead(429, { 'retry-after': 100 }).end(),
    );
    await expect(read(origin, { maxRetryWaitMs: 99_000 })).rejects.toThrow('a wait of 100 s');
    await expect(reportOf(origin, {}, { signal: AbortSignal.timeout(600) })).rejects.toMatchObject({
      code: 'CANCELLED',
    });
    expect(requests.length).toBeLessThanOrEqual(2);
  });

  it('sends credentials only to their own origin, across links and redirects', async () => {
    const other = await jsonServer(({ pathname }, response) => {
      response.setHeader('link', `<${own.origin}${pathname === '/linked' ? '/redirects' : '/last'}>; rel=next`);
      return rows(pathname);
    });
    const own = await jsonServer(({ pathname }, response) => {
      if (pathname === '/redirects') return void response.writeHead(307, { location: `${other.origin}/moved` }).end();
      if (pathname === '/') response.setHeader('link', `<${other.origin}/linked>; rel=next`);
      return rows(pathname);
    });
    expect(await read(own.origin, { headers: { 'x-api-key': 'k' } })).toEqual(rows('/', '/linked', '/moved', '/last'));
    const keysAt = ({ requests }) => requests.map(({ headers }) => headers['x-api-key']);
    expect([keysAt(own), keysAt(other)]).toEqual([
      ['k', 'k', 'k'],
      [undefined, undefined],
    ]);
    await expect(read(`${own.origin}/redirects`, { body: { key: 'k' } })).rejects.toMatchObject({
      code: 'UNSAFE_OPERATION',
    });
  });
});
