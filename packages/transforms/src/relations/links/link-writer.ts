import { getField, listOf, type Row, toText } from '@rowpipe/core';
import type { AssociationResult, AssociationWriter, OwnedRows, Parent, Session } from '@rowpipe/databases/contracts';
import { type FieldCopier, fieldCopier } from '../matching/field-copier.ts';
import { type Key, keyOf } from '../matching/keys.ts';
import { distinctIds, without } from './id-lists.ts';
import type { Pivot } from './pivot.ts';

/** Makes the pivot table hold each row's list of ids, with at most a read, a delete and an insert for a batch. */
export class LinkWriter implements AssociationWriter {
  readonly needs: readonly string[];
  readonly owned: readonly OwnedRows[];
  readonly #session: Session;
  readonly #pivot: Pivot;
  readonly #replaces: boolean;
  /** Makes a link of the owner's key, followed by the related id. */
  readonly #link: FieldCopier;

  /** `ownId` is the column that links hold of a row of the owner's own table, if they link it to itself. */
  constructor(session: Session, pivot: Pivot, replaces: boolean, ownId?: string) {
    const links = { table: pivot.table.name, ...pivot.owner, owned: [] };
    this.owned = ownId ? [links, { ...links, columns: [pivot.relatedKey], references: [ownId] }] : [links];
    this.needs = pivot.owner.references;
    this.#session = session;
    this.#pivot = pivot;
    this.#replaces = replaces;
    this.#link = fieldCopier([...pivot.owner.columns, pivot.relatedKey].map((name, value) => ({ name, value })));
  }

  /** The linked ids that `where` leaves out, as text. */
  async #foreignIds(links: readonly (readonly Row[])[]): Promise<Set<string> | undefined> {
    const { among, relatedKey } = this.#pivot;
    if (!among || !this.#replaces || links.length === 0) return undefined;
    const ids = distinctIds(links.flat().map((link) => getField(link, relatedKey)));
    const found = await among(ids);
    return new Set(ids.filter((_, at) => found[at].length === 0).map(toText));
  }

  async write(parents: readonly Parent[]): Promise<AssociationResult> {
    const { table, owner, relatedKey } = this.#pivot;
    const { needs } = this;
    const older = parents.filter(({ isNew }) => !isNew).map(({ stored }) => keyOf(stored, needs));
    const found =
      older.length > 0 ? await this.#session.find(table, owner.columns, older, { columns: [relatedKey] }) : [];
    const foreign = await this.#foreignIds(found);
    const changed: number[] = [];
    const added: Row[] = [];
    const removed: Key[] = [];
    const values = new Array<unknown>(needs.length + 1);
    for (let index = 0, next = 0; index < parents.length; index++) {
      const { stored, value, isNew } = parents[index];
      const before = added.length + removed.length;
      let ids: readonly unknown[] = listOf(value ?? undefined);
      if (!isNew) {
        const linked = found[next].map((link) => getField(link, relatedKey));
        if (this.#replaces)
          for (const id of without(linked, ids)) if (!foreign?.has(toText(id))) removed.push([...older[next], id]);
        ids = without(ids, linked);
        next++;
      }
      for (let at = 0; at < needs.length; at++) values[at] = getField(stored, needs[at]);
      for (const id of ids) {
        values[needs.length] = id;
        added.push(this.#link(stored, values));
      }
      if (added.length + removed.length > before) changed.push(index);
    }
    if (removed.length > 0) await this.#session.remove(table, [...owner.columns, relatedKey], removed);
    if (added.length > 0) await this.#session.insert(table, added, []);
    return { changed };
  }
}
