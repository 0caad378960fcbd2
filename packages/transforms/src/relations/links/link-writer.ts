import { getField, listOf, type Row, setField, toText } from '@rowpipe/core';
import type { AssociationResult, AssociationWriter, Parent, Session } from '@rowpipe/databases/contracts';
import { type Key, keyOf } from '../matching/keys.ts';
import type { Pivot } from './pivot.ts';

/** Makes the pivot table hold each row's list of ids, with at most a read, a delete and an insert for a batch. */
export class LinkWriter implements AssociationWriter {
  readonly needs: readonly string[];
  readonly #session: Session;
  readonly #pivot: Pivot;
  readonly #replaces: boolean;

  constructor(session: Session, pivot: Pivot, replaces: boolean) {
    this.needs = pivot.owner.references;
    this.#session = session;
    this.#pivot = pivot;
    this.#replaces = replaces;
  }

  async write(parents: readonly Parent[]): Promise<AssociationResult> {
    const { table, owner, relatedKey } = this.#pivot;
    const keys = parents.map(({ stored }) => keyOf(stored, this.needs));
    const older = keys.filter((_, index) => !parents[index].isNew);
    const found =
      older.length > 0 ? await this.#session.find(table.name, owner.columns, older, { columns: [relatedKey] }) : [];
    const changed: number[] = [];
    const added: Row[] = [];
    const removed: Key[] = [];
    let next = 0;
    for (const [index, { value, isNew }] of parents.entries()) {
      const before = added.length + removed.length;
      let ids: readonly unknown[] = listOf(value ?? undefined);
      if (!isNew) {
        const stored = found[next++].map((link) => getField(link, relatedKey));
        if (this.#replaces) for (const id of without(stored, ids)) removed.push([...keys[index], id]);
        ids = without(ids, stored);
      }
      for (const id of ids) {
        const link: Row = {};
        for (const [at, column] of owner.columns.entries()) setField(link, column, keys[index][at]);
        setField(link, relatedKey, id);
        added.push(link);
      }
      if (added.length + removed.length > before) changed.push(index);
    }
    if (removed.length > 0) await this.#session.remove(table.name, [...owner.columns, relatedKey], removed);
    if (added.length > 0) await this.#session.insert(table.name, added, []);
    return { changed };
  }
}

export function without(ids: readonly unknown[], others: readonly unknown[]): unknown[] {
  const known = new Set(others.map(toText));
  return ids.filter((id) => id !== null && !known.has(toText(id)));
}
