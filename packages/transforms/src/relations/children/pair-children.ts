import { getField, type Row } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import { keyOf, textKey } from '../matching/keys.ts';
import type { Child, ChildTable } from './child.ts';

/** Kinds for which not every engine has an exact `=`. The update that follows compares them. */
const UNMATCHABLE: readonly string[] = ['json', 'float', 'array', 'other'];

/** Children that are compared with stored rows by the same columns. */
interface Likeness {
  readonly columns: readonly string[];
  readonly group: Child[];
}

const has = (child: Child, column: string): boolean => (getField(child.values, column) ?? null) !== null;

/** The key that identifies a child among its parent's, if it has one. */
export function keyOfChild({ table, owner, key }: ChildTable, child: Child): readonly string[] | undefined {
  if (key) return key;
  const isComplete = (columns: readonly string[]): boolean =>
    columns.length > 0 && columns.every((name) => has(child, name));
  const unique = isComplete(table.primaryKey) ? table.primaryKey : table.uniqueKeys.find(isComplete);
  return unique?.filter((name) => !owner.columns.includes(name));
}

/** What a stored row must equal to be this child. */
function likenessOf(plan: ChildTable, child: Child): readonly string[] {
  const key = keyOfChild(plan, child);
  if (key) return key;
  return plan.table.columns
    .filter(
      ({ name, type }) => has(child, name) && !UNMATCHABLE.includes(type.kind) && !plan.owner.columns.includes(name),
    )
    .map(({ name }) => name);
}

/** Neighbours are nearly always alike, so a child is first compared with the one before it. */
function groupByLikeness(plan: ChildTable, children: readonly Child[]): Likeness[] {
  const byColumns = new Map<string, Likeness>();
  let last: Likeness | undefined;
  for (const child of children) {
    const columns = likenessOf(plan, child);
    if (last?.columns.length !== columns.length || last.columns.some((name, at) => name !== columns[at])) {
      const names = JSON.stringify(columns);
      last = byColumns.get(names) ?? { columns, group: [] };
      byColumns.set(names, last);
    }
    last.group.push(child);
  }
  return [...byColumns.values()];
}

/**
 * Sets `stored` on the children that are stored already, and gives the identities so claimed. The database
 * compares, in a query for each set of columns. Children are never paired by position, which would hand one
 * child's id, and all that refers to it, to another.
 */
export async function pairChildren(
  session: Session,
  plan: ChildTable,
  identity: readonly string[],
  children: readonly Child[],
  stored: readonly (readonly Row[])[],
): Promise<Set<string>> {
  const likenesses = groupByLikeness(plan, children);
  const claimed = new Set<string>();
  // The most specific first, since a child with fewer values also matches the rows of those with more.
  for (const { columns, group } of likenesses.sort((a, b) => b.columns.length - a.columns.length)) {
    const match = [...plan.owner.columns, ...columns];
    const keys = group.map(({ values }) => keyOf(values, match));
    const nulls = group.map(({ values }) => Object.keys(values).filter((name) => values[name] === null));
    const reads = [...new Set([...plan.reads, ...nulls.flat()])];
    const found = await session.find(plan.table, match, keys, { columns: reads, orderBy: identity });
    for (const [index, child] of group.entries()) {
      const free = found[index].filter((row) => !claimed.has(textKey(keyOf(row, identity))));
      const alike = free.find((row) => nulls[index].every((name) => getField(row, name) === null));
      child.stored = alike ?? (keyOfChild(plan, child) ? free[0] : undefined);
      if (child.stored) claimed.add(textKey(keyOf(child.stored, identity)));
    }
  }
  for (const child of children) {
    const [only, second] = stored[child.parent];
    if (
      child.stored ||
      second ||
      !plan.isHasOne(child) ||
      plan.key ||
      plan.table.primaryKey.some((name) => has(child, name))
    )
      continue;
    child.stored = only;
    claimed.add(textKey(keyOf(only, identity)));
  }
  return claimed;
}
