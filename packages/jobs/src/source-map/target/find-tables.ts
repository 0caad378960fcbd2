import { matchName } from '@rowpipe/core';
import type { Session, Table } from '@rowpipe/databases/contracts';
import { plural, snakeCase } from './table-names.ts';

/** The first of these tables that exists, whatever its case and punctuation. */
export async function firstTable(session: Session, candidates: readonly string[]): Promise<Table | undefined> {
  const names = await session.tableNames();
  for (const candidate of candidates) {
    const mayBeUnlisted = candidate.includes('.') && session.capabilities.declaresTables;
    const name = mayBeUnlisted ? candidate : matchName(candidate, names);
    const table = name === undefined ? undefined : await session.describe(name);
    if (table) return table;
  }
  return undefined;
}

const ownName = (table: string): string => snakeCase(table.slice(table.lastIndexOf('.') + 1));

/** For the field `images` of `products`: `product_images` or else `images`, provided that it points at `products`. */
export async function childTable(session: Session, parent: Table, field: string): Promise<Table | undefined> {
  const isParent = (word: string): boolean => [word, plural(word)].includes(ownName(parent.name));
  const endings = [snakeCase(field), plural(snakeCase(field))];
  const referring = (await session.referencesTo(parent.name)).map(({ from }) => from);
  const all = [...new Set([...referring, ...(await session.tableNames())])];
  const prefixed = all.filter((name) =>
    endings.some((end) => ownName(name).endsWith(`_${end}`) && isParent(ownName(name).slice(0, -end.length - 1))),
  );
  for (const name of [...prefixed, ...all.filter((one) => endings.includes(ownName(one)))]) {
    const table = await session.describe(name);
    const stems = table?.columns.flatMap((column) => /^(.+)_id$/.exec(snakeCase(column.name))?.[1] ?? []);
    if (referring.includes(name) || stems?.some(isParent)) return table;
  }
  return undefined;
}
