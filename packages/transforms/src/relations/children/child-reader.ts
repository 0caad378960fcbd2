import { getField, listOf, type Problem, REJECT_FIELDS, type Row, setField } from '@rowpipe/core';
import { CoercionError } from '@rowpipe/databases/coercion';
import type { Parent } from '@rowpipe/databases/contracts';
import { keyOf, shownKey, textKey } from '../matching/keys.ts';
import { columnNamed, findColumn } from '../matching/schema.ts';
import type { Child, ChildTable } from './child.ts';
import { keyOfChild } from './pair-children.ts';

/** Field names that are remembered with their columns. A source may have a new name in every row. */
const MOST_FIELDS = 1000;

/** Where a child's field goes. */
type Target = { readonly column: string } | 'nowhere' | 'unknown';

/** Turns a parent's nested objects into rows of the child table, and finds what is wrong with them. */
export class ChildReader {
  readonly #plan: ChildTable;
  readonly #ignoresUnknown: boolean;
  readonly #targets = new Map<string, Target>();

  /** `associations` are the fields that hold the children's own links and children. */
  constructor(plan: ChildTable, associations: Iterable<string>, ignoresUnknown: boolean) {
    this.#plan = plan;
    this.#ignoresUnknown = ignoresUnknown;
    for (const field of associations) this.#targets.set(field, 'nowhere');
  }

  read(parents: readonly Parent[], reject: (child: Child, problems: readonly Problem[]) => void): Child[] {
    const { columns, references } = this.#plan.owner;
    const children: Child[] = [];
    const problems: Problem[] = [];
    const siblingKeys = new Set<string>();
    for (let parent = 0; parent < parents.length; parent++) {
      const { stored, value } = parents[parent];
      const list = listOf<Row>((value ?? undefined) as Row | undefined);
      if (siblingKeys.size > 0) siblingKeys.clear();
      for (let at = 0; at < list.length; at++) {
        const values = this.#valuesOf(list[at], problems);
        for (let part = 0; part < columns.length; part++)
          setField(values, columns[part], getField(stored, references[part]));
        const position = Array.isArray(value) ? at : undefined;
        const child: Child = { parent, position, fields: list[at], values, stored: undefined, isNew: false };
        this.#checkKey(child, list.length > 1 ? siblingKeys : undefined, problems);
        if (problems.length > 0) reject(child, problems.splice(0));
        children.push(child);
      }
    }
    return children;
  }

  /** The one of a child's fields that went into a column. */
  fieldOf(fields: Row, column: string): string | undefined {
    return Object.keys(fields).find((field) => Object(this.#targetOf(field)).column === column);
  }

  #targetOf(field: string): Target {
    const known = this.#targets.get(field);
    if (known) return known;
    const { table } = this.#plan;
    const column = findColumn(table, field);
    let target: Target;
    if (column === undefined) target = this.#ignoresUnknown || REJECT_FIELDS.includes(field) ? 'nowhere' : 'unknown';
    else target = columnNamed(table, column)?.computed || column === table.generated?.touch ? 'nowhere' : { column };
    if (this.#targets.size < MOST_FIELDS) this.#targets.set(field, target);
    return target;
  }

  #valuesOf(fields: Row, problems: Problem[]): Row {
    const { table, formats } = this.#plan;
    const code = 'COLUMN_MISMATCH';
    const values: Row = {};
    for (const field of Object.keys(fields)) {
      const value = fields[field];
      const target = value === undefined ? 'nowhere' : this.#targetOf(field);
      if (target === 'nowhere') continue;
      if (target === 'unknown') {
        const facts = { table: table.name, column: field };
        problems.push({ code, field, reason: `is no column of ${table.name}`, reasonCode: 'UNKNOWN_COLUMN', facts });
        continue;
      }
      const { column } = target;
      if (Object.hasOwn(values, column)) {
        const reason = `is a second field for the column ${column}`;
        problems.push({ code, field, reason, reasonCode: 'FIELD_CONFLICT', facts: { field: column } });
        continue;
      }
      const standard = formats.value(column, value);
      if (standard instanceof CoercionError) {
        const { reason, reasonCode, facts } = standard;
        problems.push({ field, value, reason, reasonCode, facts });
      }
      setField(values, column, standard instanceof CoercionError ? value : standard);
    }
    return values;
  }

  /** `siblingKeys` has the keys of the earlier children in the list, and is missing for an only child. */
  #checkKey(child: Child, siblingKeys: Set<string> | undefined, problems: Problem[]): void {
    const columns = keyOfChild(this.#plan, child);
    if (!columns?.length) return;
    const key = keyOf(child.values, columns);
    const lacking = key.findIndex((value) => value === null || value === undefined);
    if (lacking >= 0) {
      problems.push({
        field: columns[lacking],
        reason: 'is part of the key, and has no value',
        reasonCode: 'KEY_MISSING',
      });
    } else if (siblingKeys) {
      // Without a key of the user's, two children may be identified by different columns.
      const text = textKey(this.#plan.key ? key : [...columns, ...key]);
      if (siblingKeys.has(text)) {
        const reason = 'is in the list twice';
        problems.push({
          code: 'DUPLICATE_KEY',
          field: columns[0],
          value: shownKey(key),
          reason,
          reasonCode: 'DUPLICATE_IN_LIST',
        });
      }
      siblingKeys.add(text);
    }
  }
}
