import { from } from '@rowpipe/core';
import { mongoReader } from '@rowpipe/readers/mongo';
import { sqlReader } from '@rowpipe/readers/sql';
import { mongoSaver } from '@rowpipe/savers/mongo';
import { sqlSaver } from '@rowpipe/savers/sql';
import { Binary, Decimal128, Double, Int32, Long, ObjectId, UUID } from 'mongodb';
import { describe, expect } from 'vitest';
import { freshMongo, test } from '../mongo/fresh-mongo.ts';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';

const ID = '123e4567-e89b-42d3-a456-426614174000';
const HEX = '65a1b2c3d4e5f60718293a4b';
const DIGITS_38 = '1234567890123456789012345678.1234567891';
const BYTES = new Binary(Buffer.from([0, 255]));

/** By column: its type, a value in SQL, and that value in MongoDB. */
const COMMON = {
  big: ['bigint', '-9223372036854775807', Long.fromString('-9223372036854775807')],
  small_big: ['bigint', '7', Long.fromInt(7)],
  zip: ['varchar(10)', "'00412'", '00412'],
  ratio: ['double precision', '5', new Double(5)],
  active: ['boolean', 'true', true],
  born: ['date', "'2026-01-31'", '2026-01-31'],
  missing: ['varchar(10)', 'null', null],
  settings: ['json', `'{"list": [], "deep": {"$set": "x"}}'`, { list: [], deep: { $set: 'x' } }],
};
const SERVERS = {
  ...COMMON,
  plain: ['int', '7', new Int32(7)],
  price: ['decimal(30,10)', '12345678901234567890.12345678', Decimal128.fromString('12345678901234567890.1234567800')],
  vast: ['decimal(38,10)', DIGITS_38, DIGITS_38],
  opens: ['time(6)', "'23:59:59.123456'", '23:59:59.123456'],
};
const COLUMNS = {
  sqlite: { ...COMMON, bytes: ['blob', "x'00ff'", BYTES] },
  postgres: {
    ...SERVERS,
    bytes: ['bytea', "'\\x00ff'", BYTES],
    wall: ['timestamp', "'2026-01-31 23:59:59.123456'", '2026-01-31T23:59:59.123456'],
    instant: ['timestamptz', "'2026-01-31 09:00:00.123+09'", new Date('2026-01-31T00:00:00.123Z')],
    fine: ['timestamptz', "'2026-01-31 09:00:00.123456+09'", '2026-01-31T00:00:00.123456Z'],
    token: ['uuid', `'${ID}'`, new UUID(ID)],
    counts: ['bigint[]', "'{1,NULL}'", [Long.fromInt(1), null]],
  },
  mysql: {
    ...SERVERS,
    bytes: ['varbinary(4)', "x'00ff'", BYTES],
    wall: ['datetime(6)', "'2026-01-31 23:59:59.123456'", '2026-01-31T23:59:59.123456'],
    huge: ['bigint unsigned', '18446744073709551615', Decimal128.fromString('18446744073709551615')],
    size: ["enum('s','m')", "'m'", 'm'],
  },
};

const DOCUMENT = {
  _id: new ObjectId(HEX),
  big: Long.fromString('-9223372036854775807'),
  price: Decimal128.fromString('12345678901234567890.1234567891'),
  at: new Date('2026-01-31T23:59:59.123Z'),
  bytes: BYTES,
  token: new UUID(ID),
  active: true,
  nested: { ref: new ObjectId(HEX), list: [1, 'two', Long.fromString('9007199254740993')] },
};

describe.each(SQL_ENGINES)('%s', (engine) => {
  test('each column type has its BSON type in MongoDB, and comes back as it was', async () => {
    const [sql, { db, items }] = await Promise.all([freshDatabase(engine), freshMongo()]);
    const columns = Object.entries(COLUMNS[engine]);
    for (const table of ['first', 'second']) {
      await sql.query(`create table ${table}_copy (${columns.map(([name, [type]]) => `${name} ${type}`)})`);
    }
    await sql.query(`insert into first_copy values (${columns.map(([, [, literal]]) => literal)})`);

    await from(sqlReader(sql, 'first_copy')).to(mongoSaver(db, 'items'));
    const document = await items.findOne({}, { projection: { _id: 0 }, promoteValues: false });
    expect(document).toEqual(Object.fromEntries(columns.map(([name, [, , value]]) => [name, value])));

    await from(mongoReader(db, 'items', { projection: { _id: 0 } })).to(sqlSaver(sql, 'second_copy'));
    expect(await from(sqlReader(sql, 'second_copy')).toArray()).toEqual(
      await from(sqlReader(sql, 'first_copy')).toArray(),
    );
  });

  test("MongoDB's values go whole into a table that is created for them, and come back", async () => {
    const [sql, { db, raw, items }] = await Promise.all([freshDatabase(engine), freshMongo()]);
    await items.insertOne(DOCUMENT);
    await from(mongoReader(db, 'items')).to(sqlSaver(sql, 'items', { createTable: true }));
    const [row] = await from(sqlReader(sql, 'items')).toArray();
    expect(row).toMatchObject({ _id: HEX, big: -9223372036854775807n, bytes: Buffer.from([0, 255]), token: ID });
    expect(String(row.price)).toBe(String(DOCUMENT.price));

    const fieldTypes = { _id: 'objectId', price: 'decimal', at: 'date', token: 'uuid' };
    await from(sqlReader(sql, 'items')).to(mongoSaver(db, 'back', { fieldTypes }));
    const original = await items.findOne();
    expect(await raw.collection('back').findOne()).toEqual({ ...original, nested: { ...original.nested, ref: HEX } });
  });
});
