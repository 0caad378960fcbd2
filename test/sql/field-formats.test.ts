import { from, importer, mongoReader, mongoSaver, routeSaver, sqlSaver, teeSaver } from 'rowpipe';
import { describe, expect, it } from 'vitest';
import { ENGINES, freshDatabase } from '../support/databases.ts';

const table = (name: string) => `create table ${name} (price decimal(10,3), day date)`;
const SHOWING = { price: '12,50', day: '25/12/2021' };
const AMBIGUOUS = { price: '1.250', day: '04/05/2021' };
const GERMAN = { price: { format: ',' }, day: { format: 'dmy' } } as const;
const stored = async (db) => (await db.query('select * from a')).map(({ price, day }) => [Number(price), day]);

it('reports what a saver inferred, and nothing where it inferred nothing', async () => {
  const db = await freshDatabase('sqlite', table('a'), table('b'));
  const [a, b] = [sqlSaver(db, 'a'), sqlSaver(db, 'b')];
  for (const saver of [a, teeSaver(a, b), routeSaver(() => 'b', { a, b })]) {
    expect((await from([SHOWING]).to(saver)).fieldFormats).toEqual(GERMAN);
  }
  expect(await from([{ price: '1', day: '2021-01-01' }]).to(a)).not.toHaveProperty('fieldFormats');
  const disagreeing = routeSaver((row) => (row.price === '1,5' ? 'a' : 'b'), { a, b });
  expect(await from([{ price: '1,5' }, { price: '1.5' }]).to(disagreeing)).not.toHaveProperty('fieldFormats');
});

it("takes the answer to an ambiguous value's problem", async () => {
  const db = await freshDatabase('sqlite', table('a'));
  const job = importer('a')
    .fromSource([{ Day: AMBIGUOUS.day, Price: AMBIGUOUS.price }])
    .map('Day', 'day')
    .map('Price', 'price');
  const problems = [];
  await job.run(db, { maxErrors: 1, onReject: (reject) => problems.push(...reject.problems) });
  expect(problems).toMatchObject([{ field: 'Day', facts: { field: 'day', formats: ['dmy', 'mdy'] } }]);
  expect((await job.run(db, { fieldFormats: GERMAN })).fieldFormats).toEqual(GERMAN);
  expect(await stored(db)).toEqual([[1250, '2021-05-04']]);
});

it.each([{ price: ',' }, { price: { format: 'ymd' } }, { price: null }, []])('refuses %j', async (fieldFormats) => {
  const run = async () => from([SHOWING]).to({ open: () => ({ save() {} }) }, { fieldFormats });
  await expect(run()).rejects.toMatchObject({ code: 'INVALID_OPTION', facts: { option: 'fieldFormats' } });
});

describe.runIf(ENGINES.includes('mongodb'))('mongodb', () => {
  async function save(rows, options = {}, runOptions = {}) {
    const db = await freshDatabase('mongodb');
    const saver = mongoSaver(db, 'a', { fieldTypes: { price: 'decimal', day: 'date' }, ...options });
    const report = await from(rows).to(saver, runOptions);
    const read = await from(mongoReader(db, 'a')).toArray();
    return { report, values: read.map(({ price, day }) => [Number(price), new Date(day).toISOString().slice(0, 10)]) };
  }

  it('holds a row until a later one shows its formats', async () => {
    const { report, values } = await save([AMBIGUOUS, SHOWING], {}, { batchSize: 1 });
    expect(report).toMatchObject({ inserted: 2, fieldFormats: GERMAN });
    expect(values[0]).toEqual([1250, '2021-05-04']);
  });

  it('goes by given formats and dateFormat, and otherwise takes a decimal point as written', async () => {
    expect((await save([AMBIGUOUS], {}, { fieldFormats: GERMAN })).values).toEqual([[1250, '2021-05-04']]);
    expect((await save([AMBIGUOUS], { dateFormat: 'MM/dd/yyyy' })).values).toEqual([[1.25, '2021-04-05']]);
    await expect(save([AMBIGUOUS])).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT' });
  });
});
