import { join } from 'node:path';
import { csvReader, csvSaver, from, ndjsonReader, ndjsonSaver, sqlReader, sqlSaver } from 'rowpipe';
import { expect, test } from 'vitest';
import { allowCreate } from '../../support/databases.ts';
import { scratch } from '../../support/files.ts';
import { IS_MARIADB, setUp } from './support.ts';

const TEXTS = ["''", "'\\\\N'", "'NULL'", "'a\\t\"b\",\\r\\n\\0''c'", "'=1+1'", "' 007'", "'ß😀'", "'\\\\x00'"];
const BYTES = ["''", "x'00'", "x'ff00fe5c0a09'", "'\\\\x00'"];
const shapes = (...texts: string[]) =>
  texts.flatMap((text) => [0, 3857].map((srid) => `st_geomfromtext('${text}', ${srid})`));
const integers = (name: string, bits: bigint) => ({
  [name]: [-(2n ** (bits - 1n)), 0, 2n ** (bits - 1n) - 1n],
  [`${name} unsigned`]: [0, 2n ** bits - 1n],
});

/** Edge values in SQL, by type. Each column also gets null. */
const EDGES = {
  ...integers('tinyint', 8n),
  ...integers('smallint', 16n),
  ...integers('mediumint', 24n),
  ...integers('int', 32n),
  ...integers('bigint', 64n),
  'int(6) unsigned zerofill': [0, 7],
  'tinyint(1)': [0, 1, -128, 127],
  'tinyint(1) unsigned': [0, 1, 255],
  'bit(1)': [0, 1],
  'bit(2)': [0, 1, 2, 3],
  'bit(8)': [0, 5, 10, 101, 255],
  'bit(64)': [1, 10, '18446744073709551615'],
  'decimal(65,30)': [0, `${'9'.repeat(35)}.${'9'.repeat(30)}`, `-0.${'0'.repeat(29)}1`],
  'decimal(6,3) unsigned zerofill': [0, 1.5, 1.234],
  float: [0.1, 52.520008, 1234567, 16777216, '3.4028234e38', '-1.17549435e-38', '1e-45'],
  'float(9,2)': [0.1, -12345.67, 9999999],
  double: [0.1, 0.30000000000000004, '1.7976931348623157e308', '2.2250738585072014e-308', '5e-324', '-1e22'],
  'double(12,4)': [0.1, -12345678.1234],
  date: ["'1000-01-01'", "'9999-12-31'", "'2024-02-29'", "'0001-01-01'"],
  'time(6)': ["'-838:59:59'", "'838:59:59'", "'00:00:00.000001'", "'-00:00:00.5'", "'24:00:00'"],
  'datetime(6)': ["'1000-01-01 00:00:00'", "'9999-12-31 23:59:59.999999'"],
  'timestamp(6) null': ["'1970-01-01 00:00:01'", "'2038-01-19 03:14:07.999999'"],
  year: [0, 1901, 2155],
  'char(20)': TEXTS,
  'varchar(300)': [...TEXTS, "'a  '"],
  'varchar(5) charset latin1': ["'äß€'"],
  'varchar(5) charset utf16': ["'😀'"],
  ...Object.fromEntries(['tinytext', 'text', 'mediumtext', 'longtext'].map((type) => [type, TEXTS])),
  'binary(3)': ["x'000000'", "x'ff0020'"],
  ...Object.fromEntries(['varbinary(9)', 'tinyblob', 'blob', 'mediumblob', 'longblob'].map((type) => [type, BYTES])),
  "enum('', '2', '1', 'a''b', 'c\\\\d', 'é,')": [1, 2, 3, 4, 5, 6],
  "set('2', '1', 'a''b')": [0, 1, 2, 7],
  json: ['null', '"123"', '"dark"', '""', '"null"', '[7]', '7', 'true', '{"a":18446744073709551615}', '["😀",0.1]'].map(
    (json) => `'${json}'`,
  ),
  geometry: shapes('POINT(1 2)', 'LINESTRING(0 0,1 1)'),
  point: shapes('POINT(0.30000000000000004 -1e300)'),
  linestring: shapes('LINESTRING(0 0,1 1,2 0)'),
  polygon: shapes('POLYGON((0 0,9 0,9 9,0 0),(5 1,6 1,6 2,5 1))'),
  multipoint: shapes('MULTIPOINT(0 0,1 1)'),
  multilinestring: shapes('MULTILINESTRING((0 0,1 1),(2 2,3 3))'),
  multipolygon: shapes('MULTIPOLYGON(((0 0,1 0,1 1,0 0)))'),
  geometrycollection: shapes('GEOMETRYCOLLECTION(POINT(1 1),LINESTRING(0 0,1 1))'),
  ...(IS_MARIADB && {
    uuid: ["'00000000-0000-0000-0000-000000000000'", "'123e4567-e89b-42d3-a456-426614174000'"],
    inet4: ["'0.0.0.0'", "'255.255.255.255'"],
    inet6: ["'::'", "'::ffff:192.0.2.1'", "'2001:db8::1'"],
  }),
};
const TYPES = Object.keys(EDGES);
const ROWS = 12;

async function filled() {
  const row = (id: number) => `(${id}, ${TYPES.map((type) => EDGES[type][id] ?? 'null')})`;
  const { db } = await setUp(
    `create table a (id int primary key, ${TYPES.map((type, at) => `c${at} ${type}`)})`,
    `insert into a values ${Array.from({ length: ROWS }, (_, id) => row(id))}`,
    'create table b like a',
  );
  return db;
}

/** The types in whose column the server finds a value of `table` to differ from the original. */
async function differences(db, table = 'b') {
  const exact = (column: string, type: string) =>
    /^(float|double)/.test(type)
      ? column
      : `cast(${/latin1|utf16/.test(type) ? `convert(${column} using utf8mb4)` : column} as binary)`;
  const sums = TYPES.map(
    (type, at) => `sum(not (${exact(`a.c${at}`, type)} <=> ${exact(`b.c${at}`, type)})) as c${at}`,
  );
  const [found] = await db.query(`select count(*) as n, ${sums} from a join ${table} b on a.id = b.id`);
  expect(found.n).toBe(ROWS);
  return TYPES.filter((_, at) => Number(found[`c${at}`]) > 0);
}

const typesOf = async (db, table: string, column = 'column_type') => {
  const sql = `select ${column} as name from information_schema.columns
    where table_schema = database() and table_name = '${table}' order by ordinal_position`;
  return (await db.query(sql)).map(({ name }) => name);
};

test('there are edge values for every type that the server lists', async () => {
  const db = await filled();
  const listed =
    await db.query(`select t.name from mysql.help_topic t join mysql.help_category c using (help_category_id)
    where c.name = 'Data Types' or (c.name like 'Geo%' and t.name not regexp '_|From|MBR')
    union select plugin_name from information_schema.plugins where plugin_type = 'DATA TYPE'`);
  const covered = await typesOf(db, 'a', 'data_type');
  const found = new Set();
  // A topic is a type, a synonym of one, or no type at all, which the server tells by refusing it.
  for (const name of listed.map((topic) => topic.name.replace(/ DATA TYPE$/i, ''))) {
    for (const size of /^[\w ]+$/.test(name) ? ['', '(1)', "('a')"] : []) {
      if (!(await db.query(`create temporary table probe (c ${name}${size}) engine = InnoDB`).catch(() => false)))
        continue;
      const [{ Type }] = await db.query('show columns from probe');
      found.add(/^\w+/.exec(Type)[0]);
      await db.query('drop temporary table probe');
      break;
    }
  }
  expect(found.size).toBeGreaterThan(30);
  expect([...found].filter((type) => !covered.includes(type))).toEqual([]);
});

test.each([
  ['the table', 'a', {}],
  ['the table by keyset', { table: 'a', keyset: true }, {}],
  ['a query', 'select * from a', {}],
  ['the table, with inserts', 'a', { afterSave: () => {} }],
  ['the table, by key', 'a', { mode: 'sync' }],
])('every value of %s reaches a like table', async (_name, source, options) => {
  const db = await filled();
  await from(sqlReader(db, source)).to(sqlSaver(db, 'b', options));
  expect(await differences(db)).toEqual([]);
});

test('every value is found to be unchanged, and can be written by an update', async () => {
  const db = await filled();
  const sync = () => from(sqlReader(db, 'a')).to(sqlSaver(db, 'b', { mode: 'sync' }));
  await db.query('insert into b (id, c0) select id, 5 from a');
  expect([await sync(), await sync()]).toMatchObject([{ updated: ROWS }, { unchanged: ROWS }]);
  expect(await differences(db)).toEqual([]);
});

test.each([
  ['CSV', csvSaver, csvReader],
  ['NDJSON', ndjsonSaver, ndjsonReader],
])('every value comes back from %s', async (_name, saver, reader) => {
  const [db, path] = [await filled(), join(scratch(), 'export')];
  await from(sqlReader(db, 'a')).to(saver(path));
  await from(reader(path)).to(sqlSaver(db, 'b'));
  expect(await differences(db)).toEqual([]);
});

test('a created table has the same types and values', async () => {
  const db = await filled();
  await allowCreate(db);
  await from(sqlReader(db, 'a')).to(sqlSaver(db, 'created'));
  expect(await typesOf(db, 'created')).toEqual(await typesOf(db, 'a'));
  expect(await differences(db, 'created')).toEqual([]);
});
