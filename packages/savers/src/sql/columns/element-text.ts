import { type Batch, getField, isPlainObject, type Row, type SaveContext, setField } from '@rowpipe/core';
import type { Field } from './fields.ts';

/**
 * A batch in which XML elements such as `<price currency="EUR">5</price>` have become their text, where they go to a
 * column of single values. A JSON column keeps the attributes too.
 */
export function withElementText(batch: Batch<Row>, fields: readonly Field[], context: SaveContext): Batch<Row> {
  const { attributes } = context.shape;
  if (!attributes?.length) return batch;
  const single = fields.filter(({ column }) => column.type.kind !== 'json' && column.type.kind !== 'array');
  const rows = batch.rows.map((given, index) => {
    let row = given;
    for (const { name: field } of single) {
      const element = getField(given, field);
      if (!isPlainObject(element) || typeof element.value !== 'string') continue;
      const names = Object.keys(element).filter((name) => name !== 'value');
      if (names.length === 0 || !names.every((name) => attributes.includes(name))) continue;
      if (row === given) row = { ...given };
      setField(row, field, element.value);
      for (const attribute of names) {
        const message = `${field}: the text was saved without its attribute "${attribute}"; map ${field}.${attribute} to keep that`;
        context.notice(message, batch.origins[index].line, { code: 'ATTRIBUTE_IGNORED', facts: { field, attribute } });
      }
    }
    return row;
  });
  return { ...batch, rows };
}
