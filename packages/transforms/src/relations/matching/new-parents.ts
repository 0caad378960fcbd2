import {
  type Awaitable,
  pack,
  problemsOf,
  type Resource,
  type Row,
  type RunContext,
  type Settled,
} from '@rowpipe/core';
import { bisectWrites, nameInScope, type Session, type Table } from '@rowpipe/databases/contracts';
import { addTo, keyOf, rowOf, textKey } from './keys.ts';
import { columnNamed } from './schema.ts';

/** A parent that was created for rows of which none is saved yet. */
export interface NewParent {
  readonly table: Table;
  readonly identity: readonly string[];
  readonly stored: Row;
  /** What was inserted, and the source row that it came from. */
  readonly values: Row;
  readonly record: number;
  /** The number of the insert that created it. A parent can refer only to those of earlier inserts. */
  readonly insert: number;
  /** The uses whose rows are neither saved nor dropped yet. */
  waiting: number;
  /**
   * `pending` until a saved row uses it, and then `kept`. It is `outdated` once it has been changed or removed, and
   * what was read of it no longer holds.
   */
  state: 'pending' | 'kept' | 'outdated';
}

/** A source row's use of a new parent. */
interface Use {
  readonly parent: NewParent;
  /** `values(index)` is what this row would have created. */
  readonly values: ((index: number) => Awaitable<Row>) | undefined;
  readonly index: number;
  /** The matcher that found or made the parent for the row. */
  readonly by: object;
  /** False if the row was saved, but kept its stored reference. */
  written?: boolean;
}

const RESOURCE_KEYS = new WeakMap<Session, object>();

/**
 * The parents that a run has created on one database, and that no saved row uses yet. All steps share it,
 * because one step may find a parent that another made for a row that is then dropped.
 */
export class NewParents implements Resource {
  readonly #session: Session;
  readonly #context: RunContext;
  readonly #byTable = new Map<string, Map<string, NewParent>>();
  readonly #uses = new Map<number, Use[]>();
  readonly #locks = new Set<string>();
  #inserts = 0;
  #locked = false;

  static of(session: Session, context: RunContext): Promise<NewParents> {
    if (!RESOURCE_KEYS.has(session)) RESOURCE_KEYS.set(session, {});
    return context.resource(RESOURCE_KEYS.get(session), () => new NewParents(session, context));
  }

  constructor(session: Session, context: RunContext) {
    this.#session = session;
    this.#context = context;
  }

  /** Announces, while the steps open, a table in which parents may be created. */
  expect(table: Table): void {
    this.#locks.add(nameInScope(`create in ${table.name}`, table.scope?.values));
    if (!this.#byTable.has(table.name)) this.#byTable.set(table.name, new Map());
  }

  /** Locks all announced tables in one order, so that two runs cannot each hold what the other needs. */
  async lock(): Promise<'taken' | 'held'> {
    if (this.#locked) return 'held';
    // A parent gets its values from the first row that needs it.
    this.#context.chunk?.requireTurn();
    for (const name of [...this.#locks].sort()) await this.#session.lock(name);
    this.#locked = true;
    return 'taken';
  }

  add(
    table: Table,
    identity: readonly string[],
    made: readonly Pick<NewParent, 'stored' | 'values' | 'record'>[],
  ): void {
    const insert = this.#inserts++;
    const parents = this.#byTable.get(table.name);
    for (const { stored, values, record } of made) {
      const parent: NewParent = { table, identity, stored, values, record, insert, waiting: 0, state: 'pending' };
      parents?.set(textKey(keyOf(stored, identity)), parent);
    }
  }

  get(table: Table, identity: readonly string[], stored: Row): NewParent | undefined {
    const parents = this.#byTable.get(table.name);
    return parents?.size ? parents.get(textKey(keyOf(stored, identity))) : undefined;
  }

  use(use: Use, record: number): void {
    use.parent.waiting++;
    addTo(this.#uses, record, use);
  }

  /** A source row may have become several, so one that wrote the reference is enough. */
  noteWritten(record: number, by: object, written: boolean): void {
    for (const use of this.#uses.get(record) ?? []) if (use.by === by) use.written ||= written;
  }

  /** Keeps the parents that saved rows use, and removes those that only dropped rows did. */
  async settle({ saved, dropped }: Settled): Promise<void> {
    if (this.#uses.size === 0) return;
    const inherited: Use[] = [];
    const givenUp: Use[] = [];
    for (const record of saved) {
      for (const use of this.#take(record)) {
        if (use.written === false) givenUp.push(use);
        if (use.written === false || use.parent.state !== 'pending') continue;
        if (use.parent.record !== record) inherited.push(use);
        use.parent.state = 'kept';
        this.#forget(use.parent);
      }
    }
    for (const record of dropped) for (const use of this.#take(record)) givenUp.push(use);
    const unused = givenUp.flatMap(({ parent }) =>
      --parent.waiting === 0 && parent.state === 'pending' ? [parent] : [],
    );
    await this.#revise(inherited);
    await this.#remove(unused);
  }

  #take(record: number): readonly Use[] {
    const uses = this.#uses.get(record);
    if (uses) this.#uses.delete(record);
    return uses ?? [];
  }

  #forget({ table, identity, stored }: NewParent): void {
    this.#byTable.get(table.name)?.delete(textKey(keyOf(stored, identity)));
  }

  /** Gives parents the values of the first row that was saved, in place of those of a row that was not. */
  async #revise(uses: readonly Use[]): Promise<void> {
    const groups = new Map<number, { parent: NewParent; row: Row }[]>();
    for (const { parent, values, index } of uses) {
      let wanted: Row | undefined;
      try {
        wanted = await values?.(index);
      } catch (error) {
        if (!problemsOf(error)) throw error;
        this.#noteUnrevised(parent);
      }
      if (!wanted || pack(wanted) === pack(parent.values)) continue;
      parent.state = 'outdated';
      const { table, identity, stored } = parent;
      const cleared = Object.keys(parent.values).filter((name) => !columnNamed(table, name)?.hasDefault);
      const blank = Object.fromEntries(cleared.map((name) => [name, null]));
      addTo(groups, parent.insert, {
        parent,
        row: { ...blank, ...wanted, ...rowOf(identity, keyOf(stored, identity)) },
      });
    }
    for (const group of groups.values()) {
      const { table, identity } = group[0].parent;
      const update = (some: readonly { row: Row }[]): Promise<unknown> =>
        this.#session.update(
          table,
          identity,
          some.map(({ row }) => row),
        );
      await bisectWrites(this.#session, group, update, ({ parent }) => this.#noteUnrevised(parent));
    }
  }

  #noteUnrevised({ table }: NewParent): void {
    this.#context.notice(
      `a new row of ${table.name} keeps the values of a dropped row: the next row's were refused`,
      undefined,
      { code: 'PARENT_KEEPS_VALUES', facts: { table: table.name } },
    );
  }

  /** Removes the latest parents first, since they may refer to earlier ones. */
  async #remove(parents: readonly NewParent[]): Promise<void> {
    const groups = new Map<number, NewParent[]>();
    for (const parent of parents.toSorted((a, b) => b.insert - a.insert)) {
      parent.state = 'outdated';
      this.#forget(parent);
      addTo(groups, parent.insert, parent);
    }
    for (const group of groups.values()) {
      const [{ table, identity }] = group;
      const remove = (some: readonly NewParent[]): Promise<unknown> =>
        this.#session.remove(
          table,
          identity,
          some.map(({ stored }) => keyOf(stored, identity)),
        );
      await bisectWrites(this.#session, group, remove, () =>
        this.#context.notice(
          `a row of ${table.name} that was made for a dropped row stays, because it is in use`,
          undefined,
          { code: 'UNUSED_PARENT_KEPT', facts: { table: table.name } },
        ),
      );
    }
  }

  commit(): void {
    this.close();
  }

  async rollback(): Promise<void> {
    if (!this.#session.transactional) {
      await this.#remove([...this.#byTable.values()].flatMap((parents) => [...parents.values()]));
    }
    this.close();
  }

  close(): void {
    for (const parents of this.#byTable.values()) {
      for (const parent of parents.values()) parent.state = 'outdated';
      parents.clear();
    }
    this.#uses.clear();
    this.#locked = false;
  }
}
