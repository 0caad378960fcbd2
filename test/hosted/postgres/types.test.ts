import { join } from 'node:path';
import pg from 'pg';
import { connect, csvReader, csvSaver, from, ndjsonReader, ndjsonSaver, sqlReader, sqlSaver } from 'rowpipe';
import { expect, onTestFinished, test } from 'vitest';
import { adminUrl, allowCreate, freshDatabase, freshUrl, openDatabase } from '../../support/databases.ts';
import { scratch } from '../../support/files.ts';
import { typed } from '../../support/table-runs.ts';
import { EDGE_VALUES, NEGATIVE_ZERO, NOT_IN_JSON, OWN_TYPES, WITHOUT_INPUT } from './edge-values.ts';

const DEFAULTS = `set datestyle = 'ISO, MDY'; set intervalstyle = postgres; set extra_float_digits = 1; set lc_monetary = 'C';
  set array_nulls = on; set xmloption = content; set quote_all_identifiers = off`;

const LISTED = `select typname as name, format_type(t.oid, -1) as type from pg_type t
  where typnamespace in ('pg_catalog'::regnamespace, 'public'::regnamespace) and typtype <> 'p'
  and not exists (select from pg_type e where e.typarray = t.oid)
  and not exists (select from pg_class where oid = typrelid and relkind <> 'c') order by 1`;

/** The table `source`, with a column for each type and one for its arrays. It is filled and compared without rowpipe. */
async function everyType(...extras) {
  const url = await freshUrl('postgres');
  const admin = new pg.Client(adminUrl(url));
  await admin.connect();
  onTestFinished(() => admin.end());
  await admin.query(`${DEFAULTS}; ${OWN_TYPES}`);
  const types = (await admin.query(LISTED)).rows.filter(({ name }) => !WITHOUT_INPUT.includes(name));
  expect(types.map(({ name }) => name).sort()).toEqual(Object.keys(EDGE_VALUES).sort());

  const parameters = [];
  const columns = types.flatMap(({ name, type }) => {
    const literal = (text) => `$${parameters.push(text)}::text::${type}`;
    const values = EDGE_VALUES[name].map(literal);
    const arrays = [`'{}'`, `array[${values}, null]`, `array[${values.at(-1)}]`];
    if (name !== 'numbers') arrays.push(`array[[${values[0]}], [${values.at(-1)}]]`);
    return [
      { name, type, values: [...values, ...extras.flatMap((extra) => extra[name] ?? []).map(literal)] },
      { name: `${name}_list`, type: `${type}[]`, values: arrays.map((array) => `${array}::${type}[]`) },
    ];
  });
  const rows = Array.from({ length: 12 }, (_, at) => `(${at}, ${columns.map(({ values }) => values[at] ?? 'null')})`);
  await admin.query(
    `create table source (id int primary key, ${columns.map(({ name, type }) => `"${name}" ${type}`)})`,
  );
  await admin.query(`insert into source values ${rows}`, parameters);
  await admin.query('create table target (like source including all)');

  const changed = columns.map(({ name }) => `('${name}', format('%L', s."${name}"), format('%L', t."${name}"))`);
  const differences = async (table = 'target') =>
    (
      await admin.query(
        `select v.* from source s left join ${table} t using (id), lateral (values ${changed}) v (name, was, became) where was <> became`,
      )
    ).rows;
  return { url, admin, db: await openDatabase(url), differences };
}

async function save(pipeline, saver) {
  const problems = [];
  const report = await pipeline.to(saver, {
    maxErrors: '100%',
    onReject: (reject) => problems.push(...reject.problems),
  });
  expect(problems.map(({ field, value, reason }) => `${field}: ${value} ${reason}`)).toEqual([]);
  return report;
}

test('every type reaches a like table, by each way of reading and writing', async () => {
  const { db, admin, differences } = await everyType(NOT_IN_JSON, NEGATIVE_ZERO);
  await save(from(sqlReader(db, 'source')), sqlSaver(db, 'target'));
  expect(await differences()).toEqual([]);

  const upsert = sqlSaver(db, 'target', { key: 'id', onDuplicate: 'update' });
  const byKeyset = from(sqlReader(db, { table: 'source', keyset: true }));
  expect(await save(byKeyset, upsert)).toMatchObject({ unchanged: 12 });
  await admin.query('truncate target; insert into target (id) select generate_series(0, 4)');
  expect(await save(byKeyset, upsert)).toMatchObject({ updated: 5, inserted: 7 });
  expect(await differences()).toEqual([]);

  // Row security rules out COPY and the merge.
  await admin.query(`truncate target; insert into target (id) select generate_series(0, 4);
    alter table target enable row level security; create policy everyone on target using (true)`);
  await save(byKeyset, upsert);
  expect(await differences()).toEqual([]);
});

test("a created table keeps every type, through the user's own pool too", async () => {
  const { url, db, admin, differences } = await everyType(NOT_IN_JSON, NEGATIVE_ZERO);
  await allowCreate(db);
  const pool = new pg.Pool({ connectionString: url });
  onTestFinished(() => pool.end());
  const own = await connect(pool);
  await save(from(sqlReader(own, 'source')), sqlSaver(own, 'created'));
  const typesOf = async (table) =>
    (
      await admin.query(
        `select attname, atttypid, atttypmod from pg_attribute where attrelid = '${table}'::regclass order by attnum`,
      )
    ).rows;
  expect(await typesOf('created')).toEqual(await typesOf('source'));
  expect(await differences('created')).toEqual([]);
});

test.each([
  ['csv', csvSaver, csvReader, NOT_IN_JSON],
  ['ndjson', ndjsonSaver, ndjsonReader, NEGATIVE_ZERO],
])('every type comes back from %s', async (format, saver, reader, extra) => {
  const { db, differences } = await everyType(extra);
  const file = join(scratch(), `all.${format}`);
  await save(from(sqlReader(db, 'source')), saver(file));
  await save(from(reader(file)), sqlSaver(db, 'target'));
  expect(await differences()).toEqual([]);
});

test('the stored version of a rejected row keeps every type under overwrite', async () => {
  const { db, admin, differences } = await everyType(NOT_IN_JSON, NEGATIVE_ZERO);
  await admin.query('insert into target select * from source');
  const rows = [...Array.from({ length: 12 }, (_, id) => ({ id, int2: 'bad' })), { id: 99 }];
  const report = await from(rows).to(sqlSaver(db, 'target', { mode: 'overwrite', key: 'id' }), { maxErrors: 12 });
  expect(report).toMatchObject({ rejected: 12, inserted: 1, deleted: 0 });
  expect(await differences()).toEqual([]);
});

test('a type that the target lacks becomes the nearest one, with a notice', async () => {
  const source = await freshDatabase(
    'postgres',
    `create type mood as enum (E'a\\\\b'); create domain code as varchar(3); create table t (m mood, c code, j json);
     insert into t values (E'a\\\\b', 'abc', '{"a":  1}')`,
  );
  const target = await freshDatabase('postgres');
  await allowCreate(target);
  const { notices } = await from(sqlReader(source, 't')).to(sqlSaver(target, 't'));
  expect(notices.filter(({ code }) => code === 'TYPE_NOT_KEPT').map(({ facts }) => facts.type)).toEqual([
    'mood',
    'code',
  ]);
  expect(await target.query('select m, pg_typeof(c)::text as c, j::text from t')).toEqual([
    { m: 'a\\b', c: 'character varying', j: '{"a":  1}' },
  ]);
});

test('a number becomes its bits, and what the server would cut is rejected', async () => {
  const db = await freshDatabase('postgres', 'create table t (b bit(8), c "char", n name)');
  const rows = [{ b: 5 }, { b: 256 }, { b: -1 }, { c: 'ab' }, { n: 'ü'.repeat(32) }];
  expect(
    await from(typed({ b: 'integer', c: 'text', n: 'text' }, rows)).to(sqlSaver(db, 't'), { maxErrors: 4 }),
  ).toMatchObject({ inserted: 1, rejected: 4 });
  expect(await db.query('select b from t')).toEqual([{ b: '00000101' }]);
});
