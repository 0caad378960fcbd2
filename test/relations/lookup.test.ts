import { csvReader, from, lookup, relate, sqlSaver } from 'rowpipe';
import { expect, test } from 'vitest';
import { ENGINES } from '../support/databases.ts';
import { databaseWith, load, saverFor, valuesOf } from './shop.ts';

const countries = csvReader(Buffer.from('code,name\n33,France\n47,Norway\n1,Canada\n1,United States\n'));
const COUNTRY = { from: 'dial', match: 'code', take: { country: 'name' } };

test.each(ENGINES)('a table of %s is looked up in a pipeline and alone', async (engine) => {
  const db = await databaseWith(engine);
  await from([{ name: 'Tea', note: 'hot' }]).to(saverFor(db, 'categories'));
  const notes = lookup(db, { table: 'categories', match: 'name', take: 'note', ifMissing: 'null' });
  expect(
    await from([{ name: 'Tea' }, { name: 'Jam' }, {}])
      .through(notes)
      .toArray(),
  ).toStrictEqual([{ name: 'Tea', note: 'hot' }, { name: 'Jam', note: null }, {}]);
  expect(await notes.getMany(['Jam', 'Tea'])).toEqual([undefined, { note: 'hot' }]);
});

test('another reader is matched by text, and a missing or ambiguous key is a reject', async () => {
  const saved = [];
  const saver = { open: () => ({ save: ({ rows }) => void saved.push(...rows) }) };
  const { errors } = await load(
    [33, '47', 9, 1].map((dial) => ({ dial })),
    [lookup(countries, COUNTRY)],
    saver,
  );
  expect(saved.map(({ country }) => country)).toEqual(['France', 'Norway']);
  expect(errors).toEqual([
    [3, expect.stringContaining('dial: 9 matches no code')],
    [4, expect.stringContaining('dial: 1 matches 2 rows')],
  ]);
});

test('asked alone, a lookup takes a composite key as a list and refuses several matches', async () => {
  const rates = lookup([{ a: 'x', b: 1, rate: 2 }], { match: ['a', 'b'], take: ['rate'] });
  expect(await rates.get(['x', 1])).toEqual({ rate: 2 });
  await expect(rates.get('x')).rejects.toThrow('a list of 2 values');
  await expect(lookup(countries, COUNTRY).get(1)).rejects.toMatchObject({ code: 'UNRESOLVED_RELATION' });
});

test('a reader that is too long, or lacks a column, is an error', async () => {
  await expect(lookup(countries, { ...COUNTRY, maxRows: 3 }).get(33)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  await expect(lookup(countries, { ...COUNTRY, take: 'nam' }).get(33)).rejects.toThrow('Did you mean "name"?');
});

test('a parent made for a rejected row stays if a saved row looked it up', async () => {
  const db = await databaseWith('sqlite', [
    'cities (ID, name text)',
    'trips (a integer, b text, b_id integer, km integer)',
  ]);
  const steps = [
    relate(db, { from: 'a', as: 'a', table: 'cities', match: 'name', createIfMissing: true }),
    lookup(db, { from: 'b', table: 'cities', match: 'name', take: { b_id: 'id' } }),
  ];
  await load([{ a: 'Oslo', km: 'far' }, { b: 'Oslo' }], steps, sqlSaver(db, 'trips'));
  expect(await valuesOf(db, 'cities')).toEqual(['Oslo']);
});
