import {
  foldName,
  invalidOption,
  isPlainObject,
  isScalar,
  type Row,
  RowpipeError,
  showValue,
  toText,
} from '@rowpipe/core';

/** Columns, each with the one value that a row must have there, such as `{ tenant_id: 7 }`. */
export type Scope = Readonly<Record<string, NonNullable<unknown>>>;

/** Why a row is rejected whose source gives a column of the scope another value. */
export const OUT_OF_SCOPE = { reason: 'is outside the scope of this run', reasonCode: 'OUT_OF_SCOPE' } as const;

function identifiesRows(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() !== '' && value.isWellFormed() && !value.includes('\0');
  // Beyond the safe integers, two different ids can be the same number.
  if (typeof value === 'number') return Number.isSafeInteger(value);
  if (typeof value === 'object') return value !== null && !isPlainObject(value) && isScalar(value);
  return typeof value === 'bigint' || typeof value === 'boolean';
}

/** Refuses a scope that would confine nothing, or not what was meant. Gives a copy, which cannot change. */
export function checkScope(owner: string, scope: unknown): Scope {
  const entries = isPlainObject(scope) ? Object.entries(scope) : [];
  if (entries.length === 0) throw invalidOption(owner, 'a scope needs a column and its value, as in { tenant_id: 7 }');
  for (const [name, value] of entries) {
    if (name === '' || /^\$|\./.test(name)) throw invalidOption(owner, `"${name}" cannot be a column of a scope`);
    if (identifiesRows(value)) continue;
    const shown = value === undefined ? 'undefined' : showValue(value);
    throw invalidOption(owner, `the scope's ${name} is ${shown}`, 'It takes one value, such as an integer or a text.');
  }
  return Object.freeze(Object.fromEntries(entries)) as Scope;
}

/** Both scopes at once. The inner one may add columns, but cannot change the outer one's. */
export function narrowScope(owner: string, outer: Scope | undefined, inner: Scope): Scope {
  const added = Object.entries(checkScope(owner, inner)).filter(([name, value]) => {
    const fixed = Object.entries(outer ?? {}).find(([other]) => foldName(other) === foldName(name));
    if (!fixed || toText(fixed[1]) === toText(value)) return !fixed;
    throw invalidOption(owner, `the database is scoped to another ${fixed[0]} already`);
  });
  return Object.freeze({ ...outer, ...Object.fromEntries(added) });
}

/** A text that is equal for equal scopes, whatever the order of their columns. The values 7 and "7" are equal. */
export function scopeKey(scope: Readonly<Row>): string {
  const names = Object.keys(scope).sort();
  return JSON.stringify(names.map((name) => [name, toText(scope[name])]));
}

/** The name of a lock, checkpoint or the like that each scope has for itself. Without a scope it stays as it is. */
export const nameInScope = (name: string, scope: Readonly<Row> | undefined): string =>
  scope && Object.keys(scope).length > 0 ? `${name} ${scopeKey(scope)}` : name;

/** The error for something that would reach the rows of every scope. */
export function cannotConfine(owner: string, what: string, hint: string): RowpipeError {
  return new RowpipeError('UNSAFE_OPERATION', `${owner}: ${what} cannot be confined to a scope`, { hint });
}
