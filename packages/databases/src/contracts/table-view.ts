import { foldName, invalidOption, is, type OptionChecks, type Row, RowpipeError, showValue } from '@rowpipe/core';
import type { Scope } from './scope.ts';
import type { ForeignKey, GeneratedValues, Table } from './table.ts';

export const GENERATED_VALUES: OptionChecks<GeneratedValues> = { insertDefaults: is.object, touch: is.name };

/** Which of a table's rows a session sees, and what it adds to those that it writes. */
export interface TableView extends GeneratedValues {
  /** The function that was given these, for errors. */
  readonly owner: string;
  readonly scope?: Scope;
  /** Only rows with these values. A list means any of its values, and a new row gets the first by default. */
  readonly where?: Readonly<Row>;
  /** Columns whose values are always ids of rows that the run has found, so that their scope needs no check. */
  readonly resolved?: readonly string[];
}

/** Whether a view differs from its table at all. */
export const isPlainView = ({ scope, where, insertDefaults, touch }: TableView): boolean =>
  !scope && !touch && Object.keys({ ...where, ...insertDefaults }).length === 0;

/** Refuses a table that is read or written as a whole, unless it has every column of the scope. */
export function requireScope(owner: string, { name, scope }: Table): void {
  if (!scope?.missing.length) return;
  throw new RowpipeError('COLUMN_MISMATCH', `${owner}: ${name} has no column "${scope.missing[0]}" for the scope`, {
    hint: 'Check its spelling. For a table that all scopes share, use the database without a scope.',
    facts: { table: name, columns: scope.missing },
  });
}

/** Within a scope its columns are constant, so the rest of a key tells the rows apart. */
export function keyWithin(key: readonly string[], scopeColumns: readonly string[]): readonly string[] {
  const rest = key.filter((name) => !scopeColumns.includes(name));
  return rest.length > 0 ? rest : key;
}

/** A foreign key without the columns that the scope fixes at both of its ends. Nothing if the scope sets all of it. */
export function foreignKeyWithin(key: ForeignKey, scope: Scope): ForeignKey | undefined {
  const names = Object.keys(scope).map(foldName);
  const [from, to] = [key.columns.map(foldName), key.references.map(foldName)];
  if (from.every((name) => names.includes(name))) return undefined;
  const isFree = (_: string, at: number): boolean => from[at] !== to[at] || !names.includes(from[at]);
  return { ...key, columns: key.columns.filter(isFree), references: key.references.filter(isFree) };
}

/** One of `insertDefaults` for one row. */
export function defaultValue(owner: string, column: string, given: unknown): unknown {
  const value: unknown = typeof given === 'function' ? given() : given;
  if (!(value instanceof Promise)) return value;
  throw invalidOption(owner, `insertDefaults.${column} gave a promise`, 'Its function must give the value itself.');
}

/** The error for a value of the program's own that its column cannot hold. */
export const unfitValue = (owner: string, option: string, value: unknown, reason: string): RowpipeError =>
  invalidOption(owner, `${option}: ${showValue(value)} ${reason}`);
