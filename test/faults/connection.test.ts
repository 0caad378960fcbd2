import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { from, sqlReader, sqlSaver } from 'rowpipe';
import { describe, expect, test, vi } from 'vitest';
import { ENGINES, SQL_ENGINES } from '../support/databases.ts';
import { LOOPBACK, listen } from '../support/loopback.ts';
import { failureOf } from '../tables/fresh-table.ts';
import { freshTarget, PATIENCE, rowsUpTo } from './target.ts';

const PORTS = { 'postgres:': 5432, 'mysql:': 3306, 'mongodb:': 27017 };
const COMMIT = /[^ a-z]commit\0?$/i;
const ROWS = rowsUpTo(3000);
/** A step with `settle` has the saver finish each batch, and so stand idle in its transaction. */
const LOCKSTEP = { open: ({ shape }) => ({ shape, transform: (batch) => batch, settle() {} }) };

/**
 * The target's database through a proxy that cuts one connection, at the nth piece of traffic that matches.
 * That piece is lost, unless it is to be `delivered` to the server, whose answer is lost instead.
 */
async function cutAt(target, pattern: RegExp, { nth = 1, delivered = false } = {}) {
  const address = new URL(target.url);
  const [host, serverPort] = [address.hostname, Number(address.port) || PORTS[address.protocol]];
  let seen = 0;
  let silent = false;
  const { port, sockets } = await listen(
    createServer({ noDelay: true }, (near) => {
      const far = connect({ host, port: serverPort, noDelay: true });
      far.on('error', () => {}).on('close', () => near.destroy());
      near.on('close', () => far.end());
      const pass = (to) => (chunk: Buffer) => {
        if (near.destroyed || silent) return;
        const cut = pattern.test(chunk.toString('latin1')) && ++seen === nth;
        if (!cut || delivered) to.write(chunk);
        if (cut) near.destroy();
      };
      near.on('data', pass(far));
      far.on('data', pass(near));
    }),
  );
  address.host = `${LOOPBACK}:${port}`;
  const db = await target.open(address.href);
  const closesAll = async () => {
    await db.close();
    await vi.waitFor(() => expect(sockets.size).toBe(0), PATIENCE);
  };
  const fallSilent = () => {
    silent = true;
  };
  return { db, closesAll, fallSilent, sockets };
}

describe.each(SQL_ENGINES.filter((engine) => engine !== 'sqlite'))('on %s, a connection that is cut', (engine) => {
  test.each([
    [{}, {}, 0],
    [{ key: 'id', mode: 'sync' }, {}, 0],
    [{ mode: 'overwrite' }, {}, 0],
    [{}, { transaction: 'row', chunkSize: 1000 }, 2000],
    [{ key: 'id' }, { transaction: 'chunk', chunkSize: 1000 }, 2000],
  ])('in mid-load with %j and %j fails the run, rejects no row and leaves %i', async (options, run, kept) => {
    const target = await freshTarget(engine);
    const { db, closesAll } = await cutAt(target, /row 2[45]00\./);
    const error = await failureOf(from(ROWS).to(target.saver(options, db), { maxErrors: 5000, ...run }));
    expect(error).toMatchObject({
      code: 'CONNECTION_FAILED',
      report: { status: 'failed', inserted: kept, rejected: 0, deleted: 0 },
    });
    expect(await db.query('select name from items where id = 0')).toEqual([{ name: 'kept' }]);
    await closesAll();
    await target.expectOnly(kept);
  });

  test('while a new table is filled leaves no table', async () => {
    const target = await freshTarget(engine);
    const { db, closesAll } = await cutAt(target, /row 2[45]00\./);
    expect(await failureOf(from(ROWS).to(sqlSaver(db, 'fresh')))).toMatchObject({ code: 'CONNECTION_FAILED' });
    await closesAll();
    await target.expectOnly();
  });

  test.each([
    { delivered: true, nth: 1, run: {}, counted: 0, stored: 3000 },
    { delivered: false, nth: 1, run: {}, counted: 0, stored: 0 },
    { delivered: true, nth: 2, run: { transaction: 'row', chunkSize: 1000 }, counted: 1000, stored: 2000 },
  ])('at commit $nth (delivered: $delivered) is an unknown outcome', async ({ run, counted, stored, ...cut }) => {
    const target = await freshTarget(engine);
    const { db, closesAll } = await cutAt(target, COMMIT, cut);
    const error = await failureOf(from(ROWS).to(target.saver({}, db), run));
    expect(error).toMatchObject({ code: 'COMMIT_UNKNOWN', report: { status: 'unknown', inserted: counted } });
    await closesAll();
    await target.expectOnly(stored);
  });

  test('at the commit of a new table does not drop the rows that were committed', async () => {
    const target = await freshTarget(engine);
    const { db } = await cutAt(target, COMMIT, { delivered: true });
    expect(await failureOf(from(ROWS).to(sqlSaver(db, 'fresh')))).toMatchObject({ code: 'COMMIT_UNKNOWN' });
    await target.expectOnly(0, ['fresh']);
    expect(await from(sqlReader(target.db, 'fresh')).count()).toBe(3000);
  });

  test('while it is read fails the run, so a sync deletes nothing', async () => {
    const [source, target] = [await freshTarget(engine), await freshTarget('sqlite')];
    await from(ROWS).to(source.saver());
    const { db, closesAll } = await cutAt(source, /row 2[45]00\./);
    const rows = from(sqlReader(db, { sql: 'select * from items where id > 0 order by id' }));
    expect(await failureOf(rows.to(target.saver({ mode: 'sync' })))).toMatchObject({ code: 'CONNECTION_FAILED' });
    await closesAll();
    await target.expectOnly();
  });
});

describe.each(SQL_ENGINES.filter((engine) => engine !== 'sqlite'))(
  'on %s, a server that has fallen silent',
  (engine) => {
    test.each([
      ['in mid-load', []],
      ['between two statements', [LOCKSTEP]],
    ])('%s does not keep a cancelled run from ending', async (_when, steps) => {
      const target = await freshTarget(engine);
      const { db, fallSilent, sockets } = await cutAt(target, /(?!)/);
      const stop = new AbortController();
      async function* rows() {
        yield* ROWS;
        // Time for the saver to come to rest. The outcome is the same if it has not.
        await sleep(200);
        fallSilent();
        stop.abort();
      }
      let error: unknown;
      const run = failureOf(
        from(rows())
          .through(...steps)
          .to(target.saver({}, db), { signal: stop.signal }),
      ).then((thrown) => {
        error = thrown;
      });
      try {
        await vi.waitFor(() => expect(error).toMatchObject({ code: 'CANCELLED', report: { inserted: 0 } }), PATIENCE);
      } finally {
        for (const socket of sockets) socket.destroy();
        await run;
      }
      await target.expectOnly();
    });
  },
);

describe.each(ENGINES.includes('mongodb') ? ['mongodb-replica'] : [])('on %s, a connection that is cut', (engine) => {
  test('in the middle of a transaction fails the run and leaves the collection as it was', async () => {
    const target = await freshTarget(engine, '');
    const { db, closesAll } = await cutAt(target, /row 2[45]00\./);
    const error = await failureOf(from(ROWS).to(target.saver({}, db), { transaction: 'run' }));
    expect(error).toMatchObject({ code: 'CONNECTION_FAILED', report: { status: 'failed', inserted: 0 } });
    await closesAll();
    await target.expectOnly();
  });

  test('after a commit was delivered asks again, and reports the rows once', async () => {
    const target = await freshTarget(engine, '');
    const { db, closesAll } = await cutAt(target, /commitTransaction/, { delivered: true });
    expect(await from(ROWS).to(target.saver({}, db), { transaction: 'run' })).toMatchObject({ inserted: 3000 });
    await closesAll();
    await target.expectOnly(3000);
  });
});
