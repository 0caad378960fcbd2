import {
  type Awaitable,
  checkOptions,
  foldName,
  invalidOption,
  is,
  listOf,
  type OptionChecks,
  type Origin,
  type Row,
} from '@rowpipe/core';
import { GENERATED_VALUES, type GeneratedValues, type Scope } from '@rowpipe/databases/contracts';

/** What to do with a row whose key is stored already. */
export type OnDuplicate = 'skip' | 'update' | 'fail' | 'updateIfNewer';

/** How the source relates to what is stored. */
export type SaveMode = 'append' | 'overwrite' | 'update' | 'sync' | 'prune' | 'validate';

/** Whether a mode removes stored rows. */
export const deletes = (mode: SaveMode | undefined): boolean =>
  mode === 'overwrite' || mode === 'sync' || mode === 'prune';

/** A row that was inserted, updated or found unchanged. */
export interface SavedRow {
  readonly outcome: 'inserted' | 'updated' | 'unchanged';
  /** The row as the database holds it, with its generated id. */
  readonly stored: Row;
  /** The row as the saver received it. */
  readonly row: Row;
  readonly origin: Origin;
}

/** What a hook can do in the run's own transaction. */
export interface SaveHookContext {
  /** Runs SQL that sees the rows just saved, and commits or rolls back with them. A scoped run refuses it. */
  query(sql: string, parameters?: readonly unknown[]): Promise<Row[]>;
  /** The same in any run. No scope confines it, so the SQL itself must keep to `scope`. */
  unscopedQuery(sql: string, parameters?: readonly unknown[]): Promise<Row[]>;
  /** The run's scope, if it has one. */
  readonly scope?: Scope;
}

/** The options that `sqlSaver` and `mongoSaver` share. */
export interface TableOptions extends GeneratedValues {
  /** The columns that identify a row. Without it, `update`, `sync` and `prune` use the primary key. */
  readonly key?: string | readonly string[];
  /** `skip` by default, and `update` in the modes `update` and `sync`. */
  readonly onDuplicate?: OnDuplicate;
  /**
   * `append` (default), `overwrite` (replace all), `update` (append and update), `sync` (also delete what the
   * source lacks), `prune` (only delete) or `validate` (a dry run).
   */
  readonly mode?: SaveMode;
  /** For `updateIfNewer`: the row's `field` must be later than the stored `column`. Both default to `updated_at`. */
  readonly compareTimestamp?: { readonly field?: string; readonly column?: string };
  /** Skips the rows whose key is not stored, instead of inserting them. */
  readonly updateOnly?: boolean;
  /** Columns that are inserted but never updated. */
  readonly preserve?: string | readonly string[];
  /** Matches, updates and deletes only stored rows with these values, such as `{ deleted_at: null }`. */
  readonly matchWhere?: Row;
  /** Deletes only stored rows with these values. A list means any of its values, and null means null. */
  readonly deleteWhere?: Row;
  /**
   * Marks rows instead of deleting them: this column is set to the time, or to true if it is boolean. A marked
   * row is unmarked when the source updates it.
   */
  readonly softDelete?: string;
  /** Lets a source without rows delete everything, under `overwrite`, `sync` and `prune`. */
  readonly allowEmpty?: boolean;
  /** Called with each group of saved rows, before they commit. Throwing fails the run. Not called in a dry run. */
  readonly afterSave?: (rows: readonly SavedRow[], context: SaveHookContext) => Awaitable<unknown>;
}

export const TABLE_OPTIONS: OptionChecks<TableOptions> = {
  key: is.names,
  onDuplicate: is.oneOf('skip', 'update', 'fail', 'updateIfNewer'),
  mode: is.oneOf('append', 'overwrite', 'update', 'sync', 'prune', 'validate'),
  compareTimestamp: is.object,
  updateOnly: is.boolean,
  preserve: is.either(is.name, is.listOf(is.name)),
  ...GENERATED_VALUES,
  matchWhere: is.object,
  deleteWhere: is.object,
  softDelete: is.name,
  allowEmpty: is.boolean,
  afterSave: is.function,
};

/** Table options with their defaults filled in. */
export interface TableRules extends Omit<TableOptions, 'key' | 'preserve' | 'compareTimestamp'> {
  readonly mode: SaveMode;
  readonly onDuplicate: OnDuplicate;
  /** Whether rows are matched with stored ones: by `key` or, if that is empty, by the primary key. */
  readonly keyed: boolean;
  readonly key: readonly string[];
  readonly preserve: readonly string[];
  /** Only under `updateIfNewer`. */
  readonly timestamp: { readonly field: string; readonly column: string } | undefined;
  /** Whether stored rows that the source lacks are deleted. */
  readonly prunes: boolean;
}

/** Refuses options that contradict each other, and fills in the defaults. */
export function tableRules(owner: string, options: TableOptions): TableRules {
  const { mode = 'append', compareTimestamp = {}, updateOnly = false } = options;
  checkOptions(`${owner}, compareTimestamp`, compareTimestamp, { field: is.name, column: is.name });
  const updates = mode === 'update' || mode === 'sync' || updateOnly;
  const onDuplicate = options.onDuplicate ?? (options.compareTimestamp ? 'updateIfNewer' : updates ? 'update' : 'skip');
  const prunes = mode === 'sync' || mode === 'prune';
  const refuseIf = (wrong: unknown, message: string): void => {
    if (wrong) throw invalidOption(owner, message);
  };
  refuseIf(
    options.compareTimestamp && onDuplicate !== 'updateIfNewer',
    "compareTimestamp needs onDuplicate: 'updateIfNewer'",
  );
  refuseIf(options.softDelete && !prunes, 'softDelete needs the mode sync or prune');
  refuseIf(
    options.deleteWhere && !prunes && mode !== 'overwrite',
    'deleteWhere needs the mode sync, prune or overwrite',
  );
  refuseIf(updateOnly && mode === 'overwrite', 'updateOnly cannot be combined with the mode overwrite');
  refuseIf(
    Object.values(options.deleteWhere ?? {}).includes(undefined),
    'a value in deleteWhere is undefined; write null to match null',
  );
  refuseIf(
    Object.values(options.matchWhere ?? {}).includes(undefined),
    'a value in matchWhere is undefined; write null to match null',
  );
  const { column = 'updated_at', field = column } = compareTimestamp;
  refuseIf(
    onDuplicate === 'updateIfNewer' && options.touch && foldName(options.touch) === foldName(column),
    `updateIfNewer keeps the source's time in ${column}, so touch needs another column`,
  );
  return {
    ...options,
    mode,
    onDuplicate,
    prunes,
    keyed: updates || prunes || [options.key, options.onDuplicate, options.compareTimestamp].some(Boolean),
    key: listOf(options.key),
    preserve: listOf(options.preserve),
    timestamp: onDuplicate === 'updateIfNewer' ? { field, column } : undefined,
  };
}
