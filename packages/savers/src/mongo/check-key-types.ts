import { RowpipeError, showValue } from '@rowpipe/core';
import { allOf, declaredTypes, fromBson, isPlainName, type Key } from '@rowpipe/databases/mongodb';
import type { Job } from './job.ts';

/**
 * MongoDB does not match the text "7" with the number 7. Keys read from CSV into a collection keyed by numbers
 * would double every document, and `prune` would delete them all, so that is refused before the first write.
 */
export async function checkKeyTypes({ name, rules, stored, view }: Job, key: Key): Promise<void> {
  const declared = declaredTypes(stored.info);
  for (const [index, field] of rules.key.entries()) {
    if (!isPlainName(field) || Object.hasOwn(rules.fieldTypes, field) || declared.has(field)) continue;
    const text = { $type: 'string' };
    const other = { $ne: null, $not: text };
    const [like, unlike] = typeof key[index] === 'string' ? [text, other] : [other, text];
    const has = (type: object): Promise<boolean> => stored.has(allOf(view?.inScope, { [field]: type }));
    if ((await has(like)) || !(await has(unlike))) continue;
    const found =
      typeof key[index] === 'string' ? 'is text, and no stored key is' : 'is not text, and every stored key is';
    throw new RowpipeError(
      'AMBIGUOUS_INPUT',
      `the key ${showValue(fromBson(key[index]))} ${found}, so none would match`,
      {
        source: name,
        field,
        hint: `Say what ${field} holds with fieldTypes.`,
      },
    );
  }
}
