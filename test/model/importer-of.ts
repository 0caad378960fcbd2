import { writeFileSync } from 'node:fs';
import { convert, importer } from 'rowpipe';

/** The importer that a case describes. */
export function importerOf(setting, source) {
  const { tenants, mode, preserve, readsQty, category, tags, parts, parent } = setting;
  const missing = ({ ifMissing }) => (ifMissing === 'create' ? { createIfMissing: true } : { ifMissing });
  const sets = tenants === 'set';
  const belongsTo = (definition, heading, table, column, options) =>
    definition.relate(sets ? ['tenant_id', heading] : heading, {
      ...{ table, match: sets ? ['tenant_id', column] : column, as: `${heading}_id` },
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
  if (readsQty === 'by rule') items = items.validate({ qty: 'nullable|integer' });
  items = readsQty === 'by converter' ? items.mapAndTransform('qty', 'qty', convert.integer()) : items.map('qty');
  if (parts) {
    const child = importer('parts').map('name').mapAndTransform('size', 'size', convert.integer());
    items = items.children('parts', parts.keyed ? child.keyedBy('name') : child, {
      foreignKey: 'item_id',
      mode: parts.mode,
    });
  }
  if (category) items = belongsTo(items, 'category', 'categories', 'name', category);
  if (tags) {
    const links = tags.inRow
      ? { pivot: false, as: 'tag_ids' }
      : { pivot: 'links', foreignKey: 'item_id', relatedKey: 'tag_id' };
    const where = sets ? { tenant_id: 1 } : undefined;
    items = items.relateMany('tags', {
      table: 'tags',
      match: 'name',
      separator: '|',
      mode: tags.mode,
      where,
      ...links,
      ...missing(tags),
    });
  }
  return parent ? belongsTo(items, 'parent', 'items', 'code', parent) : items;
}

const FIELDS = ['code', 'name', 'email', 'qty', 'category', 'tags', 'parts', 'parent'];

/** The rows with the fields that the importer reads, as far as its format can hold them. */
export function fittingRows(rows, setting) {
  const { extension, options } = setting.format;
  const fields = FIELDS.filter((field, at) => at < 4 || setting[field]);
  // A CSV file has a field in all its rows or in none.
  const has = (row, field) => (extension === 'csv' ? rows[0] : row)[field] !== undefined;
  const cell = (row, field) => {
    const value = row[field] ?? (field === 'tags' || field === 'parts' ? [] : null);
    return options.quote === false && (value === '' || value === 'two\nlines') ? null : value;
  };
  return rows.map((row) =>
    Object.fromEntries(fields.filter((field) => has(row, field)).map((field) => [field, cell(row, field)])),
  );
}

function csvOf(
  rows,
  { delimiter = ',', quote = '"', escape: escaper = quote, lineEnd = '\n', comment, nullTokens = [''] },
) {
  const textOf = (field, value) =>
    field === 'tags' ? value.join('|') || null : field === 'parts' ? JSON.stringify(value) : value;
  const cellOf = (value) => {
    if (value === null) return nullTokens.at(-1);
    return quote === false ? value : quote + String(value).replaceAll(quote, escaper + quote) + quote;
  };
  const lines = rows.map((row) => Object.entries(row).map(([field, value]) => cellOf(textOf(field, value))));
  const notes = comment ? [[`${comment} a note`]] : [];
  return [Object.keys(rows[0]), ...notes, ...lines].map((cells) => cells.join(delimiter) + lineEnd).join('');
}

/** Writes a source without rowpipe's savers. Each row also claims to be the other tenant's. */
export function writeSource(path, given, { extension, options }) {
  const rows = given.map((row) => ({ ...row, tenant_id: 2 }));
  const texts = {
    csv: () => csvOf(rows, options),
    json: () => JSON.stringify(options.path ? { other: [{}], data: { items: rows } } : rows),
    ndjson: () => rows.map((row) => `${JSON.stringify(row)}\n`).join(''),
  };
  writeFileSync(path, texts[extension](), options.encoding);
}
