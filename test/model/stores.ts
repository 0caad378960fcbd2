import { MongoClient } from 'mongodb';
import { connect } from 'rowpipe';
import { onTestFinished } from 'vitest';
import { createTables } from '../relations/shop.ts';
import { freshDatabase, freshUrl } from '../support/databases.ts';
import { NO_PARENT, sortParts } from './row-by-row-import.ts';

// The targets of the model test. They are filled and read without rowpipe's adapters.

const OTHER_TENANT = 2;
const ITEM_COLUMNS = ['id', 'tenant_id', 'code', 'name', 'email', 'qty', 'category_id', 'parent_id', 'gone'];
/** An item's tags are in its column `tag_ids` or in the table `tag_links`. The same goes for its peers. */
const LINKS = ['tag', 'peer'];
const TABLES = ['categories', 'tags', 'items', 'tag_links', 'peer_links', 'parts'];

/** A state as documents with ids, in which the items hold their tags and parts. */
function documentsOf({ items, categories, tags }, tenant_id, idOf) {
  const named = (names) => names.map((name, at) => ({ id: idOf(at), ...(tenant_id && { tenant_id }), name }));
  const idIn = (names, name) => (name === null ? null : idOf(names.indexOf(name)));
  const codes = Object.keys(items);
  return {
    categories: named(categories),
    tags: named(tags),
    items: Object.values(items).map(({ category, parent, tags: own, peers, gone, ...item }, at) => ({
      ...{ id: idOf(at), ...(tenant_id && { tenant_id }), code: codes[at], ...item, gone },
      ...{ category_id: idIn(categories, category), parent_id: idIn(codes, parent) },
      tag_ids: own.map((name) => idIn(tags, name)),
      peer_ids: peers.map((code) => idIn(codes, code)),
    })),
  };
}

function stateOf({ items, categories, tags }) {
  const nameIn = (rows, id, field = 'name') =>
    (id ?? null) === null ? null : (rows.find((row) => String(row.id) === String(id))?.[field] ?? NO_PARENT);
  const entries = items.map(({ code, name = null, email = null, qty = null, ...item }) => [
    code,
    {
      ...{ name, email, qty, gone: Boolean(item.gone) },
      category: nameIn(categories, item.category_id),
      parent: nameIn(items, item.parent_id, 'code'),
      tags: (item.tag_ids ?? []).map((id) => nameIn(tags, id)).sort(),
      peers: (item.peer_ids ?? []).map((id) => nameIn(items, id, 'code')).sort(),
      parts: sortParts((item.parts ?? []).map(({ name, size }) => ({ name, size }))),
    },
  ]);
  const namesOf = (rows) => rows.map(({ name }) => name).sort();
  return { items: Object.fromEntries(entries), categories: namesOf(categories), tags: namesOf(tags) };
}

function tablesOf(foreignKeys) {
  const tenant = 'ID, tenant_id integer not null default 1';
  const key = (column, table, action = '') =>
    foreignKeys === 'none' ? '' : `, foreign key (${column}) references ${table} (id) ${action}`;
  const onDelete = foreignKeys === 'cascade' ? 'on delete cascade' : '';
  const owner = key('item_id', 'items', onDelete);
  const link = 'tenant_id integer not null default 1, item_id integer';
  return [
    `categories (${tenant}, name varchar(9))`,
    `tags (${tenant}, name varchar(9))`,
    `items (${tenant}, code varchar(9) not null, name varchar(20), email varchar(9), qty integer, category_id integer,
      parent_id integer, tag_ids json, peer_ids json, gone boolean, check (qty >= 0), unique (tenant_id, code),
      unique (tenant_id, email)${key('category_id', 'categories')}${key('parent_id', 'items')})`,
    `tag_links (${link}, tag_id integer${owner}${key('tag_id', 'tags')})`,
    `peer_links (${link}, peer_id integer${owner}${key('peer_id', 'items', onDelete)})`,
    `parts (${tenant}, item_id integer, name varchar(9), size integer, check (size >= 0)${owner})`,
  ];
}

async function inMemory() {
  const db = await connect('sqlite::memory:');
  onTestFinished(() => db.close());
  return db;
}

async function sqlStore(engine, foreignKeys) {
  const db = await createTables(
    await (engine === 'sqlite' ? inMemory() : freshDatabase(engine)),
    tablesOf(foreignKeys),
  );
  const literal = (value) =>
    Array.isArray(value) ? `'[${value}]'` : typeof value === 'string' ? `'${value}'` : String(value ?? null);
  return {
    db,
    // PostgreSQL's sequences do not hear of ids that are given, so those keep out of their way.
    idOf: (number) => (engine === 'postgres' ? -number : number),
    fill: (setting, { items, categories, tags }) =>
      db.transaction(async ({ query }) => {
        const insert = (table, columns, rows) => {
          const tuples = rows.map(
            (row) => `(${columns.map((name) => literal(name === 'tenant_id' ? (row[name] ?? 1) : row[name]))})`,
          );
          return tuples.length > 0 && query(`insert into ${table} (${columns}) values ${tuples}`);
        };
        await query(`update items set parent_id = null`);
        for (const table of TABLES.toReversed()) await query(`delete from ${table}`);
        await insert('categories', ['id', 'tenant_id', 'name'], categories);
        await insert('tags', ['id', 'tenant_id', 'name'], tags);
        const inRow = LINKS.filter((noun) => setting[`${noun}s`]?.inRow).map((noun) => `${noun}_ids`);
        await insert(
          'items',
          [...ITEM_COLUMNS, ...inRow],
          items.map((item) => ({ ...item, parent_id: null })),
        );
        const parents = items
          .filter(({ parent_id }) => parent_id !== null)
          .map(({ id, parent_id }) => `when ${id} then ${parent_id}`);
        if (parents.length > 0) await query(`update items set parent_id = case id ${parents.join(' ')} end`);
        const owned = (rowsOf) =>
          items.flatMap((item) => rowsOf(item).map((row) => ({ tenant_id: item.tenant_id, item_id: item.id, ...row })));
        for (const noun of LINKS.filter((one) => !inRow.includes(`${one}_ids`))) {
          const links = owned((item) => item[`${noun}_ids`].map((id) => ({ [`${noun}_id`]: id })));
          await insert(`${noun}_links`, ['tenant_id', 'item_id', `${noun}_id`], links);
        }
        await insert(
          'parts',
          ['tenant_id', 'item_id', 'name', 'size'],
          owned(({ parts }) => parts),
        );
      }),
    async read() {
      const all = {};
      for (const table of TABLES) all[table] = await db.query(`select * from ${table} order by 1, 2, 3`);
      const { tag_links, peer_links, parts, ...tables } = all;
      const of = (rows, { id, tenant_id }) => rows.filter((row) => row.item_id === id && row.tenant_id === tenant_id);
      const idsOf = (item, noun) => {
        const list = item[`${noun}_ids`] ?? [];
        const linked = of(all[`${noun}_links`], item).map((link) => link[`${noun}_id`]);
        return [...(typeof list === 'string' ? JSON.parse(list) : list), ...linked];
      };
      const items = all.items.map((item) => ({
        ...item,
        tag_ids: idsOf(item, 'tag'),
        peer_ids: idsOf(item, 'peer'),
        parts: of(parts, item),
      }));
      return {
        ...tables,
        items,
        strays: [...tag_links, ...peer_links, ...parts].filter(
          (row) => !items.some((item) => of([row], item).length > 0),
        ),
      };
    },
  };
}

async function mongoStore() {
  const client = new MongoClient(await freshUrl('mongodb'));
  onTestFinished(() => client.close());
  const raw = client.db();
  const amount = { bsonType: ['int', 'null'], minimum: 0 };
  const name = { name: { maxLength: 9 } };
  const schemas = {
    categories: name,
    tags: name,
    items: { qty: amount, parts: { items: { properties: { size: { minimum: 0 } } } } },
  };
  for (const [table, properties] of Object.entries(schemas))
    await raw.createCollection(table, { validator: { $jsonSchema: { properties } } });
  await raw.collection('items').createIndexes([
    { key: { code: 1, tenant_id: 1 }, unique: true },
    { key: { email: 1, tenant_id: 1 }, unique: true, partialFilterExpression: { email: { $type: 'string' } } },
  ]);
  const each = async (work) =>
    Object.fromEntries(
      await Promise.all(Object.keys(schemas).map(async (table) => [table, await work(raw.collection(table), table)])),
    );
  return {
    db: await connect(client),
    idOf: (number) => number,
    fill: (_setting, tables) =>
      each((collection, table) =>
        collection.bulkWrite([
          { deleteMany: { filter: {} } },
          ...tables[table].map(({ id, ...rest }) => ({ insertOne: { document: { _id: id, ...rest } } })),
        ]),
      ),
    read: async () => ({
      ...(await each(async (collection) =>
        (await collection.find().sort({ _id: 1 }).toArray()).map(({ _id, ...rest }) => ({ id: _id, ...rest })),
      )),
      strays: [],
    }),
  };
}

/** One database for all of an engine's cases with these foreign keys. */
export async function openStore(engine, foreignKeys) {
  const { db, idOf, fill, read } = await (engine === 'mongodb' ? mongoStore() : sqlStore(engine, foreignKeys));
  return {
    db,
    /** The other tenant gets the same codes, emails and names as the importer's own. */
    reset(setting, state, otherState) {
      const own = documentsOf(state, setting.tenants === 'none' ? undefined : 1, (at) => idOf(at + 21));
      const other = setting.tenants === 'none' ? {} : documentsOf(otherState, OTHER_TENANT, (at) => idOf(at + 1));
      return fill(
        setting,
        Object.fromEntries(Object.entries(own).map(([table, rows]) => [table, [...(other[table] ?? []), ...rows]])),
      );
    },
    /** The own tenant's state, the other's rows, the links and parts without an owner, and everything as it is stored. */
    async read() {
      const { strays, ...stored } = await read();
      const those = (isOther) =>
        Object.fromEntries(
          Object.entries(stored).map(([table, rows]) => [
            table,
            rows.filter((row) => (row.tenant_id === OTHER_TENANT) === isOther),
          ]),
        );
      const own = those(false);
      return { state: stateOf(own), items: own.items.length, other: those(true), strays, stored };
    },
  };
}
