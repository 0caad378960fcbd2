import { type ColumnType, matchName } from '@rowpipe/core';
import {
  type Catalog,
  type ColumnDefinition,
  type IndexDefinition,
  type KeyDefinition,
  type LeftOut,
  type NameRules,
  NOT_TRANSLATED,
  type TableDefinition,
} from '@rowpipe/databases/catalog';
import { FreeNames } from './fit-names.ts';

/** Turns the definitions of source tables into those of the tables that the target is to get. */
export class TargetDefinitions {
  readonly #sameEngine: boolean;
  readonly #rules: NameRules;
  readonly #names: FreeNames;
  /** The type that every time gets, where a stated zone lets it change type without a loss. */
  readonly #time: Catalog['usualTime'];
  /** Every table that a foreign key can refer to, by its name in the source, with its name in the target. */
  readonly #parents: ReadonlyMap<string, TableDefinition>;

  constructor(
    parents: ReadonlyMap<string, TableDefinition>,
    taken: readonly string[],
    { names: rules, usualTime }: Catalog,
    sameEngine: boolean,
    timeZone: string | undefined,
  ) {
    this.#parents = parents;
    this.#rules = rules;
    this.#sameEngine = sameEngine;
    this.#time = timeZone === 'UTC' || (timeZone && usualTime === 'instant') ? usualTime : undefined;
    this.#names = new FreeNames(taken, rules);
  }

  /** `table` has its name in the target already. */
  of(table: TableDefinition): TableDefinition {
    const same = this.#sameEngine;
    const leftOut = [...table.leftOut, ...(same ? [] : table.nativeOnly)];
    const rename = (names: FreeNames, kind: string, name: string): string => {
      const free = names.take(name, table.name);
      if (free !== name)
        leftOut.push({ kind: `name of ${kind}`, name, reason: `it is taken or too long, and becomes ${free}` });
      return free;
    };
    const indexNames = this.#rules.indexesPerTable ? new FreeNames([], this.#rules) : this.#names;
    const indexes = table.indexes.flatMap((index): IndexDefinition[] => {
      if (same && this.#rules.indexesPerTable) return [index];
      if (!same && !index.parts) {
        leftOut.push({ kind: index.unique ? 'unique index' : 'index', name: index.name, reason: NOT_TRANSLATED });
        return [];
      }
      return [{ ...index, name: rename(indexNames, 'index', index.name), native: same ? index.native : undefined }];
    });
    const foreignKeys = table.foreignKeys.flatMap((key) => {
      const kept = this.#keyOf(key, leftOut);
      // MySQL gives a foreign key's index the name of the key.
      const name =
        table.indexes.some((index) => index.name === key.name) && !this.#rules.indexesPerTable
          ? `${key.name}_fkey`
          : key.name;
      return kept ? { ...kept, name: rename(this.#names, 'foreign key', name) } : [];
    });
    const columns = same
      ? table.columns
      : table.columns.map((column) => ({ ...column, type: this.#typeOf(table, column, new Set()) }));
    return { ...table, columns, indexes, foreignKeys, leftOut, native: same ? table.native : undefined };
  }

  #keyOf(key: KeyDefinition, leftOut: LeftOut[]): KeyDefinition | undefined {
    const parent = this.#parents.get(key.table);
    const names = parent?.columns.map(({ name }) => name) ?? [];
    const references = key.references.map((name) => matchName(name, names) ?? name);
    const isUnique = parent?.indexes.some(
      ({ unique, parts }) =>
        unique &&
        parts?.length === references.length &&
        parts.every(({ name, prefix }) => !prefix && references.includes(name)),
    );
    if (parent && (isUnique || this.#sameEngine)) return { ...key, table: parent.name, references };
    const reason = parent
      ? `it refers to columns of ${key.table} that are no unique key`
      : `table ${key.table} is not in the target`;
    leftOut.push({ kind: 'foreign key', name: key.name, reason });
    return undefined;
  }

  /**
   * Only MySQL generates unsigned ids, and it wants both ends of a foreign key to have one type. So a generated id
   * becomes signed, and an integer that refers to another takes its type.
   */
  #typeOf(table: TableDefinition, column: ColumnDefinition, seen: Set<ColumnDefinition>): ColumnType {
    const { type, name, nextId } = column;
    if (type.kind === 'datetime' || type.kind === 'instant')
      return this.#time ? { kind: this.#time, precision: type.precision } : type;
    if (type.kind !== 'integer' || seen.has(column)) return type;
    if (nextId !== undefined) return { kind: 'integer', bits: type.unsigned ? Math.min(64, type.bits * 2) : type.bits };
    const key = table.foreignKeys.find(({ columns }) => columns.includes(name));
    const parent = key && this.#parents.get(key.table);
    const partner = parent?.columns.find((one) => one.name === key?.references[key.columns.indexOf(name)]);
    return parent && partner?.type.kind === 'integer' ? this.#typeOf(parent, partner, seen.add(column)) : type;
  }
}
