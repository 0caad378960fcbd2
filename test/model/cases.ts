import fc from 'fast-check';

const oneOf = fc.constantFrom;
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });
/** Mostly one of the usual values. */
const mostly = (usual, odd, weight = 8) =>
  fc.oneof({ arbitrary: oneOf(...usual), weight }, { arbitrary: oneOf(...odd), weight: 1 });

/** No converter or integer column takes it. Correcting a reject replaces it. */
export const UNREADABLE = 'oops';
/** No column of a related table holds it. */
export const TOO_LONG = 'much too long';

const CODES = ['a', 'b', 'c', 'd', '#e'];
const number = mostly([1, 2, 3, null], [UNREADABLE, -1]);
const part = fc.record({ name: oneOf('p', 'q', 'r'), size: number }, { noNullPrototype: true });

const row = fc.record(
  {
    code: mostly(CODES, [null], 30),
    name: oneOf('Ann', 'Bo', null, '', ' x ', '#B', 'NULL', '-', 'a;b,c', '"q', '=1+1', 'two\nlines', 'Café'),
    email: oneOf('x', 'y', 'z', null, null, null),
    qty: number,
    category: mostly(['c1', 'c2', 'c3', null], [TOO_LONG]),
    tags: fc.array(mostly(['t1', 't2', 't3'], [TOO_LONG], 20), { maxLength: 3 }),
    parts: fc.uniqueArray(part, { maxLength: 2, selector: ({ name }) => name }),
    parent: oneOf(...CODES, 'root', null, null, null),
    peers: fc.array(mostly(CODES, ['root']), { maxLength: 2 }),
  },
  { requiredKeys: ['code'], noNullPrototype: true },
);

const ifMissing = oneOf('create', 'create', 'reject', 'null', 'skip');
const listMode = oneOf('replace', 'add');
const links = fc.record({ ifMissing, mode: listMode, inRow: fc.boolean() });

const format = oneOf(
  { extension: 'csv', options: {} },
  { extension: 'csv', options: { delimiter: ';', comment: '#' } },
  { extension: 'csv', options: { trim: true, nullTokens: ['NULL', '-'] } },
  { extension: 'csv', options: { delimiter: '\t', quote: false } },
  { extension: 'csv', options: { quote: "'", escape: '\\', lineEnd: '\r\n', escapeFormulas: false } },
  { extension: 'csv', options: { encoding: 'latin1', nullTokens: ['NULL'] } },
  { extension: 'json', options: {} },
  { extension: 'json', options: { path: 'data.items' } },
  { extension: 'ndjson', options: {} },
  { extension: 'xml', options: { path: 'data.item' } },
  { extension: 'xlsx', options: {} },
);

/** An importer, its target and its source. `before` are the rows of an earlier import. */
export const importCase = fc.record({
  foreignKeys: oneOf('none', 'plain', 'cascade'),
  tenants: oneOf('none', 'scoped', 'set'),
  mode: oneOf('append', 'update', 'update', 'sync', 'sync', 'overwrite', 'prune'),
  onDuplicate: oneOf('update', 'update', 'update', 'skip', 'fail'),
  softDelete: oneOf(false, false, true),
  preserve: oneOf(undefined, undefined, 'name', 'category'),
  readsQty: oneOf('by column', 'by rule', 'by converter'),
  category: maybe(fc.record({ ifMissing })),
  tags: maybe(links),
  parts: maybe(fc.record({ mode: listMode, keyed: fc.boolean() })),
  /** The relations to the importer's own table. */
  own: fc.oneof(
    fc.constant({}),
    fc.record({ parent: fc.record({ ifMissing }) }),
    fc.record({ peers: links }),
    fc.record({ parent: fc.record({ ifMissing }), peers: links, parentFirst: fc.boolean() }),
  ),
  format,
  rejectsAsCsv: fc.boolean(),
  batchSize: oneOf(1, 2, 3, 1000),
  commitsAsItGoes: oneOf(false, false, true),
  /** With `softDelete`: a row of the earlier import that has been deleted since. */
  gone: maybe(oneOf(...CODES)),
  /** The rows differ only in their relation to their own table, so that alone decides which are unchanged. */
  alike: oneOf(false, false, false, true),
  before: fc.array(row, { maxLength: 5 }),
  rows: fc.array(row, { minLength: 1, maxLength: 7 }),
});
