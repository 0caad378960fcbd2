import { getField, invalidOption, problemsOf, type Row } from '@rowpipe/core';
import {
  DOCUMENT_CAPABILITIES,
  type FindOptions,
  isPlainView,
  RowError,
  type Scope,
  type Session,
  type Table,
  type TableView,
} from '../../contracts/index.ts';
import { outsideTransaction } from '../connection/link.ts';
import { CollectionView, type ViewedCollection } from '../documents/collection-view.ts';
import { type Documents, type QueryOptions, updateOf, type Write } from '../documents/documents.ts';
import { problemsOfFailure } from '../documents/failure-problems.ts';
import { insertOf } from '../documents/insert-of.ts';
import { StoredDocuments } from '../documents/stored-documents.ts';
import { isPlainName } from '../queries/filters.ts';
import { type Key, type Match, matchKeys } from '../queries/match-keys.ts';
import type { DocumentEncoder } from '../values/document-encoder.ts';
import { rowOf } from '../values/from-bson.ts';
import { openEncoder } from '../values/open-encoder.ts';
import { OWN_COLLECTION } from './scratch.ts';
import type { Workspace } from './workspace.ts';

export const refuseSql = (): Error =>
  invalidOption('query', 'MongoDB does not run SQL', 'Use mongoReader with a filter or a pipeline.');

type Target = string | ViewedCollection;

const nameOf = (table: Target): string => (typeof table === 'string' ? table : table.name);
const viewOf = (table: Target): CollectionView | undefined => (typeof table === 'string' ? undefined : table.view);

/** The set operations of every engine, on collections. A call that is refused leaves none of its writes. */
export class MongoSession implements Session {
  readonly capabilities = DOCUMENT_CAPABILITIES;
  readonly transactional: boolean;
  declare readonly scope?: Scope;
  readonly workspace: Workspace;
  readonly #tables = new Map<string, Table>();
  readonly #encoders = new Map<string, DocumentEncoder>();
  /** Collections in which this session has changed or deleted documents, which others still see as they were. */
  readonly #altered = new Set<string>();

  constructor(workspace: Workspace) {
    this.workspace = workspace;
    this.transactional = workspace.transactional;
  }

  #using<T>(target: Target, work: (documents: Documents, encoder: DocumentEncoder) => Promise<T>): Promise<T> {
    const { workspace } = this;
    const table = nameOf(target);
    return workspace.guard(async () => {
      const { stored, documents } = await workspace.open(table);
      const encoder = this.#encoders.get(table) ?? (await openEncoder(workspace.link.driver, stored));
      this.#encoders.set(table, encoder);
      return work(viewOf(target)?.narrow(documents) ?? documents, encoder);
    });
  }

  async describe(name: string): Promise<Table> {
    const { stored } = await this.workspace.guard(() => this.workspace.open(name));
    const unique = stored.info.indexes.filter(
      (index) => index.unique && !index.sparse && !index.partialFilterExpression,
    );
    const uniqueKeys = [['_id'], ...unique.map(({ key }) => Object.keys(key))];
    const partial = stored.info.indexes.filter((index) => index.unique && !unique.includes(index));
    // A document that lacks a field of the filter is in no such index, while any other field may be absent.
    const partialKeys = partial.map(({ key, partialFilterExpression: filter = {} }) => {
      const filtered = Object.keys(key).filter((field) => Object.hasOwn(filter, field));
      return filtered.length > 0 ? filtered : Object.keys(key);
    });
    const table = this.#tables.get(name) ?? {
      name,
      columns: [],
      primaryKey: ['_id'],
      uniqueKeys,
      partialKeys,
      foreignKeys: [],
    };
    this.#tables.set(name, table);
    return table;
  }

  table(name: string): Promise<Table> {
    return this.describe(name);
  }

  async view(table: ViewedCollection, rules: TableView): Promise<ViewedCollection> {
    if (isPlainView(rules)) return table;
    const { view: outer } = table;
    return this.#using(table, async (_, encoder) => {
      if (outer)
        return new CollectionView(outer.fixed, encoder, { ...rules, scope: outer.rules.scope }).describe(table);
      const { stored } = await this.workspace.open(table.name);
      return (await CollectionView.open(this.workspace.link.driver, stored, encoder, rules)).describe(table);
    });
  }

  async tableNames(): Promise<string[]> {
    const listing = this.workspace.link.db.listCollections({}, { nameOnly: true, authorizedCollections: true });
    const names = (await this.workspace.guard(() => listing.toArray())).map(({ name }) => name);
    return names.filter((name) => !name.startsWith('system.') && !OWN_COLLECTION.test(name)).sort();
  }

  async referencesTo(): Promise<never[]> {
    return [];
  }

  find(table: Target, match: readonly string[], keys: readonly Key[], options: FindOptions = {}): Promise<Row[][]> {
    const { columns, orderBy } = options;
    const needed = columns && [...columns, ...match];
    const query = {
      projection: needed?.every(isPlainName) ? Object.fromEntries(needed.map((field) => [field, 1])) : undefined,
      sort: orderBy?.length ? Object.fromEntries(orderBy.map((field) => [field, 1])) : undefined,
    };
    return this.#using(table, async (documents, encoder) => {
      const { link, locks, transactional } = this.workspace;
      const matches = await this.#match(documents, encoder, match, keys, query);
      if (
        transactional &&
        locks.holding &&
        !this.#altered.has(nameOf(table)) &&
        !this.workspace.replaced.has(nameOf(table))
      ) {
        // A transaction reads from a snapshot, which lacks what the lock's last holder has created since.
        const latest = new StoredDocuments(link, documents.info, { run: outsideTransaction, permanent: false });
        const missing = keys.map((key, index) => (matches[index].length === 0 ? key : []));
        const late = await this.#match(viewOf(table)?.narrow(latest) ?? latest, encoder, match, missing, query);
        for (const [index, found] of late.entries()) if (found.length > 0) matches[index] = found;
      }
      return matches.map((found) => found.map((document) => rowOf(document, columns)));
    });
  }

  async #match(
    documents: Documents,
    encoder: DocumentEncoder,
    fields: readonly string[],
    keys: readonly Key[],
    query?: QueryOptions,
  ): Promise<Match[]> {
    const encoded = keys.map((key) => fields.map((field, at) => encoder.value(field, key[at]) ?? null));
    const usable = encoded.filter((key) => !key.includes(null));
    const matches = usable.length > 0 ? await matchKeys(this.workspace.link, documents, fields, usable, query) : [];
    let next = 0;
    return encoded.map((key) => (key.includes(null) ? [] : matches[next++]));
  }

  insert(table: Target, rows: readonly Row[], returning: readonly string[] = []): Promise<Row[]> {
    return this.#refusing(table, async (documents, encoder) => {
      const view = viewOf(table);
      const writes = encodeAll(rows, encoder, view).map((document) =>
        insertOf(view?.complete(document) ?? document, this.workspace.link.driver),
      );
      await this.#write(documents, writes, [...rows.keys()]);
      return writes.map(({ after }) => rowOf(after, returning));
    });
  }

  update(table: Target, match: readonly string[], rows: readonly Row[]): Promise<number[]> {
    this.#altered.add(nameOf(table));
    return this.#refusing(table, async (documents, encoder) => {
      const view = viewOf(table);
      const values = encodeAll(rows, encoder, view);
      const kept = [...match, ...Object.keys(view?.fixed ?? {})];
      const keys = rows.map((row) => match.map((field) => getField(row, field)));
      const writes: Write[] = [];
      const owners: number[] = [];
      for (const [index, found] of (await this.#match(documents, encoder, match, keys)).entries()) {
        for (const write of found.flatMap((before) => updateOf(before, values[index], kept) ?? [])) {
          refusingAs(index, () => encoder.checkUpdate(write));
          writes.push(view?.touched(write) ?? write);
          owners.push(index);
        }
      }
      await this.#write(documents, writes, owners);
      return [...new Set(owners)];
    });
  }

  /** A transaction fails if another session writes between the two calls. A standalone server has no such guard. */
  async updateIf(table: string, expected: Row, values: Row): Promise<boolean> {
    const [found] = await this.find(table, Object.keys(expected), [Object.values(expected)], { columns: ['_id'] });
    if (found.length > 0) await this.update(table, ['_id'], [{ _id: expected._id, ...values }]);
    return found.length > 0;
  }

  remove(table: Target, match: readonly string[], keys: readonly Key[]): Promise<number> {
    this.#altered.add(nameOf(table));
    return this.#refusing(table, async (documents, encoder) => {
      const found = new Set((await this.#match(documents, encoder, match, keys)).flat());
      const writes = [...found].map((before): Write => ({ kind: 'delete', before }));
      await this.#write(documents, writes, []);
      return writes.length;
    });
  }

  /** Like `#using`, but lets a `RowError` pass, with the call's writes undone. */
  async #refusing<T>(table: Target, work: (documents: Documents, encoder: DocumentEncoder) => Promise<T>): Promise<T> {
    const result = await this.#using(table, (documents, encoder) =>
      this.attempt(() => work(documents, encoder)).catch((error) => {
        if (error instanceof RowError) return error;
        throw error;
      }),
    );
    if (result instanceof RowError) throw result;
    return result;
  }

  async #write(documents: Documents, writes: readonly Write[], owners: readonly number[]): Promise<void> {
    for (const [at, failure] of await this.workspace.write(documents, writes, true)) {
      const write = writes[at];
      const document = write.kind === 'delete' ? write.before : write.after;
      throw new RowError(problemsOfFailure(failure, document, documents.info), owners[at], failure);
    }
  }

  attempt<T>(work: () => Promise<T>): Promise<T> {
    return this.workspace.attempt(work);
  }

  lock(name: string): Promise<void> {
    return this.workspace.guard(() => this.workspace.lock(name));
  }

  async query(): Promise<never> {
    throw refuseSql();
  }

  commit(): Promise<void> {
    return this.workspace.commit();
  }

  rollback(): Promise<void> {
    return this.workspace.rollback();
  }

  close(): Promise<void> {
    return this.workspace.close();
  }
}

function refusingAs<T>(index: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const problems = problemsOf(error);
    throw problems ? new RowError(problems, index, error) : error;
  }
}

function encodeAll(rows: readonly Row[], encoder: DocumentEncoder, view: CollectionView | undefined): Row[] {
  const encode = (row: Row): Row => view?.confine(encoder.document(row)) ?? encoder.document(row);
  return rows.map((row, index) => refusingAs(index, () => encode(row)));
}
