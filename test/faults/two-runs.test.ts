import { from } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { openTransaction } from '../conformance/probes.ts';
import { rowpipe } from '../support/cli.ts';
import { ENGINES, SQL_ENGINES } from '../support/databases.ts';
import { csvOf, freshTarget, rowsUpTo } from './target.ts';

const total = (reports, count) => reports[0][count] + reports[1][count];

async function together(target, sources, options, run = {}) {
  const databases = [await target.open(), await target.open()];
  const save = (rows, index) => from(rows).to(target.saver(options, databases[index]), { batchSize: 100, ...run });
  const reports = await Promise.all(sources.map(save));
  await Promise.all(databases.map((database) => database.close()));
  return reports;
}

describe.each(ENGINES)('two runs on one table of %s', (engine) => {
  test('both append', async () => {
    const target = await freshTarget(engine);
    const reports = await together(target, [rowsUpTo(1000), rowsUpTo(2000, 1001)], {});
    expect(reports).toMatchObject([{ inserted: 1000 }, { inserted: 1000 }]);
    await target.expectOnly(2000);
  });

  const IN_CHUNKS = { transaction: engine === 'mongodb' ? 'none' : 'row', chunkSize: 200 };
  const cases = [
    ['a unique index', 'primary key', {}],
    ['a unique index', 'primary key', IN_CHUNKS],
    ['no index', '', {}],
    ['no index', '', IN_CHUNKS],
  ];
  // MongoDB stores a key once only if it has a unique index.
  test.each(engine === 'mongodb' ? cases.slice(1, 2) : cases)(
    'store each shared key once, with %s (%s) and %j',
    async (_index, constraint, run) => {
      const target = await freshTarget(engine, constraint);
      const reports = await together(target, [rowsUpTo(1000), rowsUpTo(1200)], { key: 'id', mode: 'update' }, run);
      expect([total(reports, 'inserted'), total(reports, 'unchanged')]).toEqual([1200, 1000]);
      await target.expectOnly(1200);
    },
  );
});

test('two programs on one SQLite file take turns', async () => {
  const target = await freshTarget('sqlite', '');
  const words = `copy - ${target.url} --table items --key id --from csv --transaction row --json`.split(' ');
  const runs = await Promise.all([1, 2].map(() => rowpipe(words, { input: csvOf(rowsUpTo(3000)) })));
  const reports = runs.map(({ stdout }) => JSON.parse(stdout));
  expect(reports).toMatchObject([{ status: 'completed' }, { status: 'completed' }]);
  expect([total(reports, 'inserted'), total(reports, 'skipped')]).toEqual([3000, 3000]);
  await target.expectOnly(3000);
});

describe.each(SQL_ENGINES.filter((engine) => engine !== 'sqlite'))('a real deadlock on %s', (engine) => {
  /** The run stores 1 and waits at 2 until a rival, which holds 3, waits for 1. So the run closes the circle. */
  async function deadlocked(target, options) {
    const [gate, rival] = [await openTransaction(target.db), await openTransaction(target.db)];
    await gate.query("insert into items values (2, 'gate')");
    // InnoDB undoes the transaction that has done less, and PostgreSQL the one that looks first.
    const heavy = rowsUpTo(500, 3).map(({ id }) => `(${id}, 'rival')`);
    await rival.query(`insert into items values ${heavy}`);
    if (engine === 'postgres') await rival.query("set local deadlock_timeout = '50s'");
    const outcome = from(rowsUpTo(3))
      .to(target.saver(), options)
      .catch((error) => error);
    await target.untilWaiting(1);
    const crossing = rival.query("insert into items values (1, 'rival')");
    await target.untilWaiting(2);
    await gate.rollback();
    await crossing;
    await rival.rollback();
    return outcome;
  }

  test("is tried again under transaction 'row'", async () => {
    const target = await freshTarget(engine);
    expect(await deadlocked(target, { transaction: 'row' })).toMatchObject({
      read: 3,
      inserted: 3,
      notices: [{ message: 'a chunk was tried again after a deadlock', count: 1 }],
    });
    await target.expectOnly(3);
  });

  test('fails a run that is one transaction, and blames no row', async () => {
    const target = await freshTarget(engine);
    const error = await deadlocked(target, { maxErrors: 3 });
    expect(error).toMatchObject({ code: 'DEADLOCK', report: { inserted: 0, rejected: 0 } });
    await target.expectOnly();
  });
});
