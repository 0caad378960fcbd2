import { text } from 'node:stream/consumers';
import { httpDisk } from '@rowpipe/files/disks/remote';
import { from, restReader } from 'rowpipe';
import { expect, test } from 'vitest';
import { webServer } from '../../support/loopback.ts';
import { readText, save } from './transfers.ts';

const NOW = { 'retry-after': 0 };

test('a file that is not ready is asked for again', async () => {
  const statuses = [202, 202, 200];
  const { origin } = await webServer((_request, response) =>
    response.writeHead(statuses.shift(), NOW).end(statuses.length > 0 ? '' : 'id'),
  );
  expect(await readText(origin)).toBe('id');
});

test.each([202, 205, 206, 207, 226])('the answer %i is never taken for the file', async (status) => {
  const { origin } = await webServer((_request, response) => response.writeHead(status, NOW).end());
  await expect(readText(origin, { disk: httpDisk({ retries: 1 }) })).rejects.toMatchObject({ code: 'READ_FAILED' });
});

test('a POST that is only accepted is an error, and is not repeated', async () => {
  const { origin, requests } = await webServer((_request, response) => response.writeHead(202, NOW).end('[]'));
  await expect(from(restReader(origin, { body: {} })).toArray()).rejects.toThrow('not ready');
  expect(requests).toHaveLength(1);
});

test.each([
  [303, ['PUT /a id', 'GET /b ', 'GET /b ']],
  [307, ['PUT /a id', 'PUT /b id', 'PUT /a id', 'PUT /b id']],
])('after a %i and a passing fault, a PUT is repeated only if it was not carried out', async (status, expected) => {
  const received = [];
  const { origin } = await webServer(async (request, response) => {
    received.push(`${request.method} ${request.url} ${await text(request)}`);
    if (request.url === '/a') response.writeHead(status, { location: '/b' }).end();
    else response.writeHead(received.length === 2 ? 503 : 200, NOW).end();
  });
  await save(`${origin}/a`, 'id');
  expect(received).toEqual(expected);
});
