import { readFileSync, writeFileSync } from 'node:fs';
import { convert, from, importer, xlsxReader, xlsxSaver } from 'rowpipe';
import { UNREADABLE } from './cases.ts';

/** The importer that a case describes. */
export function importerOf(setting, source) {
  const { tenants, mode, preserve, readsQty, category, tags, parts, parent, peers } = setting;
  const missing = ({ ifMissing }) => (ifMissing === 'create' ? { createIfMissing: true } : { ifMissing });
  const sets = tenants === 'set';
  const belongsTo = (definition, heading, table, column, options) =>
    definition.relate(sets ? ['tenant_id', heading] : heading, {
      ...{ table, match: sets ? ['tenant_id', column] : column, as: `${heading}_id` },
      ...missing(options),
    });
  const linksTo = (definition, noun, table, match, options) =>
    definition.relateMany(`${noun}s`, {
      ...{ table, match, separator: '|', mode: options.mode, where: sets ? { tenant_id: 1 } : undefined },
      ...(options.inRow
        ? { pivot: false, as: `${noun}_ids` }
        : { pivot: `${noun}_links`, foreignKey: 'item_id', relatedKey: `${noun}_id` }),
      ...missing(options),
    });

  let items = importer('items')
    .fromSource(source, setting.format.options)
    .keyedBy(sets ? ['tenant_id', 'code'] : 'code')
    .mode(mode)
    .onDuplicate(setting.onDuplicate)
    .saveWith({
      preserve: preserve === 'category' ? 'category_id' : preserve,
      softDelete: setting.softDelete ? 'gone' : undefined,
    })
    .backup(false)
    .map('code')
    .map('name')
    .map('email');
  if (sets) items = items.set('tenant_id', 1);
  if (readsQty === 'by rule') items = items.validate({ qty: 'sometimes|nullable|integer' });
  items = readsQty === 'by converter' ? items.mapAndTransform('qty', 'qty', convert.integer()) : items.map('qty');
  if (parts) {
    const child = importer('parts').map('name').mapAndTransform('size', 'size', convert.integer());
    items = items.children('parts', parts.keyed ? child.keyedBy('name') : child, {
      foreignKey: 'item_id',
      mode: parts.mode,
    });
  }
  if (category) items = belongsTo(items, 'category', 'categories', 'name', category);
  if (tags) items = linksTo(items, 'tag', 'tags', 'name', tags);
  if (parent && setting.parentFirst) items = belongsTo(items, 'parent', 'items', 'code', parent);
  if (peers) items = linksTo(items, 'peer', 'items', 'code', peers);
  return parent && !setting.parentFirst ? belongsTo(items, 'parent', 'items', 'code', parent) : items;
}

const FIELDS = ['code', 'name', 'email', 'qty', 'category', 'tags', 'parts', 'parent', 'peers'];
const LISTS = ['tags', 'parts', 'peers'];

/** The rows with the fields that the importer reads, as far as its format can hold them. */
export function fittingRows(rows, setting) {
  const { extension, options } = setting.format;
  const read = FIELDS.filter((field, at) => at < 4 || setting[field]);
  const fields = setting.alike ? read.filter((field) => ['code', 'qty', 'parent', 'peers'].includes(field)) : read;
  // A table has a field in all its rows or in none.
  const has = (row, field) => (extension === 'csv' || extension === 'xlsx' ? rows[0] : row)[field] !== undefined;
  const cell = (row, field) => {
    const value = row[field] ?? (LISTS.includes(field) ? [] : null);
    // A list in the row keeps its order, so another order is a change. The model's lists have no order.
    if (setting[field]?.inRow && setting[field].mode === 'replace') return value.toSorted();
    if (setting.alike && field === 'qty' && value !== UNREADABLE) return 1;
    return options.quote === false && (value === '' || value === 'two\nlines') ? null : value;
  };
  return rows.map((row) =>
    Object.fromEntries(fields.filter((field) => has(row, field)).map((field) => [field, cell(row, field)])),
  );
}

/** The row with its lists as text. */
function flat(row) {
  const textOf = (field, list) => (field === 'parts' ? JSON.stringify(list) : list.join('|') || null);
  return Object.fromEntries(
    Object.entries(row).map(([field, value]) => [field, LISTS.includes(field) ? textOf(field, value) : value]),
  );
}

function csvOf(
  rows,
  { delimiter = ',', quote = '"', escape: escaper = quote, lineEnd = '\n', comment, nullTokens = [''] },
) {
  const cellOf = (value) => {
    if (value === null) return nullTokens.at(-1);
    return quote === false ? value : quote + String(value).replaceAll(quote, escaper + quote) + quote;
  };
  const lines = rows.map((row) => Object.values(row).map(cellOf));
  const notes = comment ? [[`${comment} a note`]] : [];
  return [Object.keys(rows[0]), ...notes, ...lines].map((cells) => cells.join(delimiter) + lineEnd).join('');
}

function xmlOf(rows) {
  const element = ([name, value]) => (value === null ? `<${name}/>` : `<${name}>${value}</${name}>`);
  return `<data>${rows.map((row) => `<item>${Object.entries(row).map(element).join('')}</item>\n`).join('')}</data>`;
}

/** Writes a source, without rowpipe's savers unless it is a workbook. Each row also claims to be the other tenant's. */
export function writeSource(path, given, { extension, options }) {
  const rows = given.map((row) => ({ ...row, tenant_id: 2 }));
  if (extension === 'xlsx') return from(rows.map(flat)).to(xlsxSaver(path));
  const texts = {
    csv: () => csvOf(rows.map(flat), options),
    json: () => JSON.stringify(options.path ? { other: [{}], data: { items: rows } } : rows),
    ndjson: () => rows.map((row) => `${JSON.stringify(row)}\n`).join(''),
    xml: () => xmlOf(rows.map(flat)),
  };
  writeFileSync(path, texts[extension](), options.encoding);
}

/** Corrects the unreadable numbers of a rejects file, as a user would in an editor. */
export async function correctRejects(path) {
  const corrected = (text) => text.replaceAll(UNREADABLE, '7');
  if (!path.endsWith('.xlsx')) return writeFileSync(path, corrected(readFileSync(path, 'latin1')), 'latin1');
  const rows = await from(xlsxReader(path)).toArray();
  await from(JSON.parse(corrected(JSON.stringify(rows)))).to(xlsxSaver(path));
}
