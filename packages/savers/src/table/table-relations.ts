import { fieldValues, getField, listOf, matchName, pack, type Row, type SaveContext } from '@rowpipe/core';
import {
  type AddToStored,
  type CompleteEmbedded,
  isAssociation,
  type RelationHooks,
  relationHooksOf,
  type SelfReference,
  type Session,
} from '@rowpipe/databases/contracts';
import { updatesDuplicates } from './duplicate-policy.ts';
import type { TableRules } from './table-options.ts';

type Key = readonly unknown[];

/** What the relations of a run's steps need of its saver. */
export interface TableRelations {
  /** The fields whose lists are added to the stored ones. */
  readonly lists: ReadonlyMap<string, AddToStored>;
  /** The fields whose embedded children get ids or times. */
  readonly embedded: readonly (readonly [field: string, complete: CompleteEmbedded])[];
  /** The hooks of the fields that are never updated. */
  readonly preserved: readonly NonNullable<RelationHooks['written']>[];
  readonly selfReferences: readonly SelfReference[];
}

/** Call it once the associations are open. */
export function tableRelations(
  table: string,
  rules: TableRules,
  session: Session,
  context: SaveContext,
): TableRelations {
  const all = relationHooksOf(context.shape);
  const inRow = all.filter(
    ([field]) => session.capabilities.nestsRelations || !isAssociation(context.shape.attachments?.get(field)),
  );
  const updated = rules.keyed && updatesDuplicates(rules) ? inRow : [];
  const isPreserved = (field: string): boolean => matchName(field, rules.preserve) !== undefined;
  const lists = (rules.keyed ? inRow : []).flatMap(([field, hooks]) =>
    hooks.takeOverAdding ? [[field, hooks.takeOverAdding()] as const] : [],
  );
  return {
    lists: new Map(updated.length > 0 ? lists : []),
    embedded: inRow.flatMap(([field, { complete }]) => (complete ? [[field, complete] as const] : [])),
    preserved: updated.flatMap(([field, { written }]) => (isPreserved(field) && written) || []),
    selfReferences: all.flatMap(([, { selfReference }]) => (selfReference?.table === table ? selfReference : [])),
  };
}

/** The ids that a row, or a row of the pivot, holds in a reference's columns. */
export function idsNamedBy(row: Row, columns: readonly string[]): Key[] {
  const values = columns.map((column) => getField(row, column) ?? null);
  const keys = columns.length === 1 ? listOf(values[0]).map((id) => [id]) : [values];
  return keys.filter((key) => !key.includes(null));
}

/**
 * The stored rows with the ids that are `named` through each reference, and the rows that those name in turn. They have
 * the columns of `identity`.
 */
export async function namedRows(
  session: Session,
  references: readonly SelfReference[],
  named: readonly (readonly Key[])[],
  identity: readonly string[],
): Promise<Row[]> {
  const needed = references.flatMap(({ pivot, columns }) => pivot?.references ?? columns);
  const columns = [...new Set([...identity, ...needed])];
  const rows = new Map<string, Row>();
  for (let wanted = named; wanted.some(({ length }) => length > 0); ) {
    const fresh: Row[] = [];
    for (const [at, { table, id }] of references.entries()) {
      const distinct = [...new Map(wanted[at].map((key) => [pack(key), key])).values()];
      for (const row of (await session.find(table, id, distinct, { columns })).flat()) {
        const text = pack(fieldValues(row, identity));
        if (!rows.has(text)) fresh.push(row);
        rows.set(text, row);
      }
    }
    const next: Key[][] = [];
    for (const { pivot, columns } of references) {
      const owners = fresh.map((row) => fieldValues(row, pivot?.references ?? []));
      const holders = pivot ? (await session.find(pivot.table, pivot.columns, owners, { columns })).flat() : fresh;
      next.push(holders.flatMap((row) => idsNamedBy(row, columns)));
    }
    wanted = next;
  }
  return [...rows.values()];
}

/** For the stored version of a rejected row under `overwrite`. */
export function noteReferenceLost({ notice }: SaveContext, { table, columns }: SelfReference): void {
  notice(`${table}: a row that overwrite kept has lost a reference to a row that it removed`, undefined, {
    code: 'REFERENCE_LEFT_EMPTY',
    facts: { table, columns },
  });
}
