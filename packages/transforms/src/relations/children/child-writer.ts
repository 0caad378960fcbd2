import {
  getField,
  invalidOption,
  listOf,
  type Problem,
  pack,
  REJECT_FIELDS,
  type Row,
  type RunContext,
  type Shape,
  setField,
} from '@rowpipe/core';
import { CoercionError } from '@rowpipe/databases/coercion';
import {
  type AssociationResult,
  type AssociationWriter,
  isAssociation,
  type Parent,
  type Session,
  type Table,
} from '@rowpipe/databases/contracts';
import { addTo, keyOf, rowOf, shownKey, textKey } from '../matching/keys.ts';
import { atPath } from '../matching/nested-steps.ts';
import { ownerKeyOf } from '../matching/owner-key.ts';
import { columnNamed, columnsOf, describeTable, fieldsOf, findColumn, identityOf } from '../matching/schema.ts';
import { sift } from '../matching/sift.ts';
import { isTyped, TableSpelling } from '../matching/table-spelling.ts';
import type { Child, ChildTable } from './child.ts';
import type { ChildrenOptions } from './children-options.ts';
import { keyOfChild, pairChildren } from './pair-children.ts';

/** What one call has found, by the index of the parent. */
interface Findings {
  readonly changed: Set<number>;
  readonly problems: Map<number, Problem[]>;
}

type Place = Pick<Child, 'parent' | 'position'> & { readonly fields?: Row };
type Stale = Place & { readonly stored: Row };

/** Undoes a rewrite that made no difference. */
const SAME_AS_BEFORE = new Error('nothing changed');

/** Makes a table hold each parent's nested rows, with a few queries for a batch and level. */
export class ChildWriter implements AssociationWriter {
  readonly needs: readonly string[];
  readonly #session: Session;
  readonly #plan: ChildTable;
  readonly #options: ChildrenOptions;
  /** The writers of the children's own links and children, by field. */
  readonly #nested: ReadonlyMap<string, AssociationWriter>;
  readonly #columns = new Map<string, string>();

  static async open(
    session: Session,
    parent: Table,
    options: ChildrenOptions,
    shape: Shape,
    context: RunContext,
  ): Promise<ChildWriter> {
    const table = await describeTable(session, options.table);
    const owner = ownerKeyOf('children', table, parent, options);
    const nested = new Map<string, AssociationWriter>();
    for (const [field, attachment] of shape.attachments ?? []) {
      if (isAssociation(attachment)) nested.set(field, await attachment.openAssociation(session, table, context));
    }
    const key = options.key ? columnsOf(table, options.key).filter((name) => !owner.columns.includes(name)) : undefined;
    const identity = identityOf(table) ?? (key || options.one ? [...owner.columns, ...(key ?? [])] : undefined);
    if (!identity && (options.mode === 'add' || nested.size > 0)) {
      throw invalidOption('children', `${table.name} has no primary key to tell its rows apart`, 'Set key.');
    }
    const reads = [...new Set([...(identity ?? []), ...[...nested.values()].flatMap(({ needs }) => needs)])];
    const isHasOne = ({ position }: Child): boolean =>
      options.one ?? (position === undefined && options.mode !== 'add');
    const typed = (fieldsOf(shape) ?? []).flatMap((field) => (isTyped(shape, field) && findColumn(table, field)) || []);
    const spelling = await TableSpelling.open(table, typed, context);
    return new ChildWriter(session, { table, owner, spelling, key, identity, reads, isHasOne }, options, nested);
  }

  private constructor(
    session: Session,
    plan: ChildTable,
    options: ChildrenOptions,
    nested: Map<string, AssociationWriter>,
  ) {
    this.needs = plan.owner.references;
    this.#session = session;
    this.#plan = plan;
    this.#options = options;
    this.#nested = nested;
  }

  async write(parents: readonly Parent[]): Promise<AssociationResult> {
    const findings: Findings = { changed: new Set(), problems: new Map() };
    const children = parents.flatMap((parent, index) => this.#childrenOf(parent, index, findings));
    if (findings.problems.size > 0) return findings;
    const { identity } = this.#plan;
    if (identity) await this.#merge(parents, children, identity, findings);
    else await this.#rewrite(parents, children, findings);
    return findings;
  }

  #blame({ problems }: Findings, { parent, position, fields = {} }: Place, found: readonly Problem[]): void {
    for (const problem of found) {
      const field = Object.keys(fields).find((name) => this.#columns.get(name) === problem.field) ?? problem.field;
      addTo(problems, parent, atPath(this.#options.from, position, { ...problem, field: problem.field && field }));
    }
  }

  #childrenOf({ stored, value }: Parent, parent: number, findings: Findings): Child[] {
    const link = rowOf(this.#plan.owner.columns, keyOf(stored, this.needs));
    const keys = new Set<string>();
    return listOf<Row>((value ?? undefined) as Row | undefined).map((fields, at) => {
      const problems: Problem[] = [];
      const values = Object.assign(this.#valuesOf(fields, problems), link);
      const child = { parent, position: Array.isArray(value) ? at : undefined, fields, values };
      const columns = keyOfChild(this.#plan, child) ?? [];
      const key = keyOf(values, columns);
      const lacking = columns.find((_, index) => (key[index] ?? null) === null);
      const text = textKey([...columns, ...key]);
      if (lacking !== undefined) problems.push({ field: lacking, reason: 'is part of the key, and has no value' });
      else if (columns.length > 0 && keys.has(text)) {
        problems.push({
          code: 'DUPLICATE_KEY',
          field: columns[0],
          value: shownKey(key),
          reason: 'is in the list twice',
        });
      }
      keys.add(text);
      this.#blame(findings, child, problems);
      return child;
    });
  }

  #valuesOf(fields: Row, problems: Problem[]): Row {
    const { table, spelling } = this.#plan;
    const values: Row = {};
    for (const field of Object.keys(fields)) {
      if (fields[field] === undefined || this.#nested.has(field)) continue;
      const column = this.#columns.get(field) ?? findColumn(table, field);
      if (column === undefined) {
        if (this.#options.unknownColumns === 'ignore' || REJECT_FIELDS.includes(field)) continue;
        problems.push({ code: 'COLUMN_MISMATCH', field, reason: `is no column of ${table.name}` });
      } else if (Object.hasOwn(values, column)) {
        problems.push({ code: 'COLUMN_MISMATCH', field, reason: `is a second field for the column ${column}` });
      } else if (!columnNamed(table, column)?.computed) {
        this.#columns.set(field, column);
        const value = fields[field];
        const standard = spelling.value(column, value);
        if (standard instanceof CoercionError) problems.push({ field, value, reason: standard.reason });
        setField(values, column, standard instanceof CoercionError ? value : standard);
      }
    }
    return values;
  }

  /** The stored children of each parent. */
  async #stored(parents: readonly Parent[], columns?: readonly string[]): Promise<Row[][]> {
    const { table, owner } = this.#plan;
    const older = parents.filter(({ isNew }) => !isNew).map(({ stored }) => keyOf(stored, this.needs));
    const found = older.length > 0 ? await this.#session.find(table.name, owner.columns, older, { columns }) : [];
    let next = 0;
    return parents.map(({ isNew }) => (isNew ? [] : found[next++]));
  }

  async #merge(
    parents: readonly Parent[],
    children: Child[],
    identity: readonly string[],
    findings: Findings,
  ): Promise<void> {
    const session = this.#session;
    const { table, reads } = this.#plan;
    const blame = (place: Place, problems: readonly Problem[]): void => this.#blame(findings, place, problems);
    const stored = await this.#stored(parents, reads);
    const known = children.filter(({ parent }) => stored[parent].length > 0);
    const claimed = await pairChildren(session, this.#plan, identity, known, stored);

    // Deleting comes first, so that a new child can take a unique value from one that goes.
    const stale = (this.#options.mode === 'add' ? [] : stored).flatMap((rows, parent) =>
      rows
        .filter((row) => !claimed.has(textKey(keyOf(row, identity))))
        .map((row) => ({ parent, position: undefined, stored: row })),
    );
    await this.#writeNested(stale, findings);
    const remove = (some: readonly Stale[]): Promise<unknown> =>
      session.remove(
        table.name,
        identity,
        some.map((one) => keyOf(one.stored, identity)),
      );
    await sift(session, stale, remove, (place, [{ code, reason }]) =>
      blame(place, [{ code, reason: `lacks a stored row that cannot be deleted (${reason})` }]),
    );
    for (const { parent } of stale) findings.changed.add(parent);

    const update = async (some: readonly Child[]): Promise<void> => {
      const rows = some.map((child) => ({ ...child.values, ...rowOf(identity, keyOf(child.stored as Row, identity)) }));
      for (const index of await session.update(table.name, identity, rows)) findings.changed.add(some[index].parent);
    };
    await sift(
      session,
      children.filter((child) => child.stored),
      update,
      blame,
    );
    await this.#insert(
      children.filter((child) => !child.stored),
      findings,
    );
    if (findings.problems.size === 0) await this.#writeNested(children as Stale[], findings);
  }

  #insert(children: readonly Child[], findings: Findings): Promise<void> {
    const { table, reads } = this.#plan;
    const insert = async (some: readonly Child[]): Promise<void> => {
      const stored = await this.#session.insert(
        table.name,
        some.map(({ values }) => values),
        this.#nested.size > 0 ? reads : [],
      );
      for (const [index, child] of some.entries()) {
        child.stored = stored[index];
        child.isNew = true;
        findings.changed.add(child.parent);
      }
    };
    return sift(this.#session, children, insert, (child, problems) => this.#blame(findings, child, problems));
  }

  /** A child without `fields` is about to be deleted, so it is given no links and no children. */
  async #writeNested(children: readonly (Stale & { isNew?: boolean })[], findings: Findings): Promise<void> {
    for (const [field, writer] of this.#nested) {
      const having = children.filter(({ fields }) => !fields || getField(fields, field) !== undefined);
      if (having.length === 0) continue;
      const parents = having.map(({ stored, fields, isNew = false }) => ({
        stored,
        isNew,
        value: fields ? fields[field] : null,
      }));
      const { changed, problems = [] } = await writer.write(parents);
      for (const index of changed) findings.changed.add(having[index].parent);
      for (const [index, found] of problems) this.#blame(findings, having[index], found);
    }
  }

  /** Rows that nothing tells apart can only be replaced together. What is stored before and after tells if they changed. */
  async #rewrite(parents: readonly Parent[], children: readonly Child[], findings: Findings): Promise<void> {
    const { table, owner } = this.#plan;
    const contents = async (): Promise<string[]> =>
      (await this.#stored(parents)).map((rows) => rows.map(pack).sort().join());
    const before = await contents();
    const filled = parents.filter((_, index) => before[index] !== '').map(({ stored }) => keyOf(stored, this.needs));
    try {
      await this.#session.attempt(async () => {
        if (filled.length > 0) await this.#session.remove(table.name, owner.columns, filled);
        await this.#insert(children, findings);
        for (const [index, after] of (await contents()).entries()) {
          if (after !== before[index]) findings.changed.add(index);
          else if (!parents[index].isNew) findings.changed.delete(index);
        }
        if (findings.changed.size === 0) throw SAME_AS_BEFORE;
      });
    } catch (error) {
      if (error !== SAME_AS_BEFORE) throw error;
    }
  }
}
