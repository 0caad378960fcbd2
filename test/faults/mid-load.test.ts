import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { csvReader, from, jsonReader, rejectRow } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { DIST } from '../support/cli.ts';
import { ENGINES } from '../support/databases.ts';
import { webServer } from '../support/loopback.ts';
import { failureOf } from '../tables/fresh-table.ts';
import { csvOf, freshTarget, rowsUpTo } from './target.ts';

const ROWS = rowsUpTo(6000);
const CSV = csvOf(ROWS);

/** Each ends at a line's end or inside a container, after more rows than a batch has. */
const CUT_SOURCES = {
  async download() {
    const { origin } = await webServer((_request, response) => {
      response.writeHead(200, { 'content-length': CSV.length + 100 }).write(CSV, () => response.socket?.end());
    });
    return csvReader(`${origin}/items.csv`);
  },
  gzip: () => csvReader(gzipSync(CSV).subarray(0, -8)),
  json: () => jsonReader(Buffer.from(JSON.stringify(ROWS).slice(0, -1))),
};

const EARLY_BREAK = `
  const [index, url] = process.argv.slice(1);
  const { connect, from, mongoReader, sqlReader, toReadable } = await import(index);
  const db = await connect(url);
  const rows = from((db.engine === 'mongodb' ? mongoReader : sqlReader)(db, 'items'));
  for await (const row of rows) break;
  for await (const row of toReadable(rows)) break;
  console.log((await rows.first()).name);
  await db.close();`;

describe.each(ENGINES)('on %s', (engine) => {
  // A standalone MongoDB keeps the rows that came before a failure, and says so.
  const expectReported = async (target, { report }) => {
    expect(report).toMatchObject({ status: 'failed', deleted: 0, ...(engine !== 'mongodb' && { inserted: 0 }) });
    await target.expectOnly(report.inserted);
  };

  test.each([
    ['download', { mode: 'append' }],
    ['download', { mode: 'overwrite' }],
    ['gzip', { mode: 'sync', key: 'id' }],
    ['json', { mode: 'overwrite' }],
  ])('a %s source that is cut short in mid-load with %j deletes nothing', async (source, options) => {
    const target = await freshTarget(engine);
    const error = await failureOf(from(await CUT_SOURCES[source]()).to(target.saver(options), { maxErrors: 10 }));
    expect(error.code).toMatch(/READ_FAILED|MALFORMED_INPUT|CONNECTION_FAILED/);
    expect(error.report.read).toBeGreaterThan(1000);
    await expectReported(target, error);
  });

  test.each(['map', 'onProgress', 'onReject'])('%s that throws in mid-load leaves the table free', async (hook) => {
    const target = await freshTarget(engine);
    const cause = new Error('the hook broke');
    const breaks = (name, now) => (name === hook && now ? Promise.reject(cause) : undefined);
    const rows = from(ROWS).map((row) => {
      if (row.id === 6000) throw rejectRow('is the last');
      return breaks('map', row.id === 5500) ?? row;
    });
    const error = await failureOf(
      rows.to(target.saver(), {
        maxErrors: 1,
        onProgress: ({ read }) => breaks('onProgress', read >= 3000),
        onReject: () => breaks('onReject', true),
      }),
    );
    expect(error).toMatchObject({ code: 'STEP_FAILED', cause });
    await expectReported(target, error);
  });

  test('a program that breaks out of its rows can read again, and exits by itself', async () => {
    const target = await freshTarget(engine);
    await from(ROWS).to(target.saver());
    const words = ['--input-type=module', '-e', EARLY_BREAK, pathToFileURL(join(DIST, 'index.js')).href, target.url];
    expect(await promisify(execFile)(process.execPath, words, { timeout: 40_000 })).toEqual({
      stdout: 'kept\n',
      stderr: '',
    });
    await target.idle();
  });
});
