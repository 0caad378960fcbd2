import { getField, invalidOption, type Problem, pack, type Row, type RunContext, type Shape } from '@rowpipe/core';
import type { OwnedRows } from '@rowpipe/databases/contracts';
import {
  type AssociationResult,
  type AssociationWriter,
  bisectWrites,
  isAssociation,
  type Parent,
  type Session,
  type Table,
} from '@rowpipe/databases/contracts';
import { addTo, keyOf, rowOf, textKey } from '../matching/keys.ts';
import { atPath } from '../matching/nested-steps.ts';
import { ownerKeyOf } from '../matching/owner-key.ts';
import { inheritedValues } from '../matching/related-view.ts';
import { columnNames, columnsOf, describeTable, fieldsOf, findColumn, identityOf } from '../matching/schema.ts';
import { isTyped, TableFormats } from '../matching/table-formats.ts';
import type { Child, ChildTable } from './child.ts';
import { ChildReader } from './child-reader.ts';
import type { ChildrenOptions } from './children-options.ts';
import { pairChildren } from './pair-children.ts';

/** What one call has found, by the index of the parent. */
interface Findings {
  readonly changed: Set<number>;
  readonly problems: Map<number, Problem[]>;
}

type Place = Pick<Child, 'parent' | 'position'> & { readonly fields?: Row };
type Stale = Place & { readonly stored: Row };

const NO_ROWS: readonly Row[] = [];

/** Undoes a rewrite that made no difference. */
const SAME_AS_BEFORE = new Error('nothing changed');

/** Makes a table hold each parent's nested rows, with a few queries for a batch and level. */
export class ChildWriter implements AssociationWriter {
  readonly needs: readonly string[];
  readonly owned: readonly OwnedRows[];
  readonly #session: Session;
  readonly #plan: ChildTable;
  readonly #options: ChildrenOptions;
  /** The writers of the children's own links and children, by field. */
  readonly #nested: ReadonlyMap<string, AssociationWriter>;
  readonly #reader: ChildReader;

  static async open(
    session: Session,
    parent: Table,
    options: ChildrenOptions,
    shape: Shape,
    context: RunContext,
  ): Promise<ChildWriter> {
    const described = await describeTable(session, options.table);
    const owner = ownerKeyOf('children', described, parent, options);
    const generated = inheritedValues(described, parent.generated, options);
    const table = await session.view(described, { owner: 'children', ...generated, resolved: owner.columns });
    // Their own links and children inherit also what this table has no column for.
    const insertDefaults = { ...parent.generated?.insertDefaults, ...options.insertDefaults };
    const asOwner = { ...table, generated: { insertDefaults, touch: options.touch ?? parent.generated?.touch } };
    const nested = new Map<string, AssociationWriter>();
    for (const [field, attachment] of shape.attachments ?? []) {
      if (isAssociation(attachment)) nested.set(field, await attachment.openAssociation(session, asOwner, context));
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
    const formats = await TableFormats.open(table, typed, context);
    return new ChildWriter(session, { table, owner, formats, key, identity, reads, isHasOne }, options, nested);
  }

  private constructor(
    session: Session,
    plan: ChildTable,
    options: ChildrenOptions,
    nested: Map<string, AssociationWriter>,
  ) {
    this.needs = plan.owner.references;
    this.owned = [{ table: plan.table.name, ...plan.owner, owned: [...nested.values()].flatMap(({ owned }) => owned) }];
    this.#session = session;
    this.#plan = plan;
    this.#options = options;
    this.#nested = nested;
    this.#reader = new ChildReader(plan, nested.keys(), options.unknownColumns === 'ignore');
  }

  async write(parents: readonly Parent[]): Promise<AssociationResult> {
    const findings: Findings = { changed: new Set(), problems: new Map() };
    const children = this.#reader.read(parents, (child, problems) => this.#blame(findings, child, problems));
    if (findings.problems.size > 0) return findings;
    const { identity } = this.#plan;
    if (identity) await this.#merge(parents, children, identity, findings);
    else await this.#rewrite(parents, children, findings);
    return findings;
  }

  #blame({ problems }: Findings, { parent, position, fields = {} }: Place, found: readonly Problem[]): void {
    for (const problem of found) {
      const field = problem.field && (this.#reader.fieldOf(fields, problem.field) ?? problem.field);
      addTo(problems, parent, atPath(this.#options.from, position, { ...problem, field }));
    }
  }

  /** The stored children of each parent. */
  async #stored(parents: readonly Parent[], columns?: readonly string[]): Promise<(readonly Row[])[]> {
    const { table, owner } = this.#plan;
    const older = parents.filter(({ isNew }) => !isNew).map(({ stored }) => keyOf(stored, this.needs));
    const found = older.length > 0 ? await this.#session.find(table, owner.columns, older, { columns }) : [];
    let next = 0;
    return parents.map(({ isNew }) => (isNew ? NO_ROWS : found[next++]));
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
    const stale: Stale[] = [];
    for (let parent = 0; parent < stored.length && this.#options.mode !== 'add'; parent++) {
      for (const row of stored[parent]) {
        if (!claimed.has(textKey(keyOf(row, identity)))) stale.push({ parent, position: undefined, stored: row });
      }
    }
    await this.#writeNested(stale, findings);
    const remove = (some: readonly Stale[]): Promise<unknown> =>
      session.remove(
        table,
        identity,
        some.map((one) => keyOf(one.stored, identity)),
      );
    await bisectWrites(session, stale, remove, (place, [{ code, reason }]) =>
      blame(place, [
        {
          code,
          reason: `lacks a stored row that cannot be deleted (${reason})`,
          reasonCode: 'CHILD_NOT_DELETED',
          facts: { table: table.name },
        },
      ]),
    );
    for (const { parent } of stale) findings.changed.add(parent);

    const update = async (some: readonly Child[]): Promise<void> => {
      const rows = some.map((child) => ({ ...child.values, ...rowOf(identity, keyOf(child.stored as Row, identity)) }));
      for (const index of await session.update(table, identity, rows)) findings.changed.add(some[index].parent);
    };
    await bisectWrites(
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
        table,
        some.map(({ values }) => values),
        this.#nested.size > 0 ? reads : [],
      );
      for (const [index, child] of some.entries()) {
        child.stored = stored[index];
        child.isNew = true;
        findings.changed.add(child.parent);
      }
    };
    return bisectWrites(this.#session, children, insert, (child, problems) => this.#blame(findings, child, problems));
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
    // Generated values are new at each insert, so they would always differ.
    const { insertDefaults = {}, touch = [] } = table.generated ?? {};
    const made = columnsOf(table, Object.keys(insertDefaults)).filter((name) =>
      children.every(({ values }) => getField(values, name) === undefined),
    );
    const compared = columnNames(table).filter((name) => ![made, touch].flat().includes(name));
    const contents = async (): Promise<string[]> =>
      (await this.#stored(parents, compared)).map((rows) => rows.map(pack).sort().join());
    const before = await contents();
    const filled = parents.filter((_, index) => before[index] !== '').map(({ stored }) => keyOf(stored, this.needs));
    try {
      await this.#session.attempt(async () => {
        if (filled.length > 0) await this.#session.remove(table, owner.columns, filled);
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
