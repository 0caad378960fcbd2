import type { Awaitable, Origin, Pipeline, Reader, Row, RunOptions, Transformer } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import type { LocationOptions, SourceLocation } from '@rowpipe/files/disks';
import type { MongoSaverOptions } from '@rowpipe/savers/mongo';
import type { SqlSaverOptions } from '@rowpipe/savers/sql';
import type { SavedRow, SaveHookContext } from '@rowpipe/savers/table';
import type { FieldOptions } from '@rowpipe/transforms/mapping';
import type { SourceName } from '@rowpipe/transforms/paths';
import type { ChildrenOptions, RelateManyOptions, RelateOptions } from '@rowpipe/transforms/relations';
import type { Rules } from '@rowpipe/transforms/validation';
import type { Listeners } from '../events/index.ts';
import type { FormatOptions } from '../formats/index.ts';
import type { Model } from '../model/index.ts';

/** What an importer reads: whatever a reader takes, a database's URL, a reader, a pipeline, or rows. */
export type ImportSource = SourceLocation | Reader | Pipeline<object> | readonly object[];

/** The options of a file's reader or saver, such as `delimiter`, and its `format` if its extension does not show it. */
export interface FileOptions extends FormatOptions, LocationOptions {
  readonly format?: string;
}

/** The options of `sqlSaver` or `mongoSaver` that an importer has no method for. */
export type SaveOptions = Omit<
  SqlSaverOptions & MongoSaverOptions,
  'key' | 'onDuplicate' | 'mode' | 'compareTimestamp'
>;

/** Gets a row as the database holds it, with its id, and the row as it was read. */
export type AfterRow = (
  saved: Row,
  raw: Row,
  context: SaveHookContext & Pick<SavedRow, 'outcome' | 'origin'>,
) => unknown;

/** A step on source rows, before they are validated. */
export interface SourceStep {
  /** For the error of an export, where it has no inverse. */
  readonly name: string;
  readonly forward: Transformer;
  /** Empty if there is nothing to undo, and missing if it cannot be undone. */
  readonly backward: readonly Transformer[] | undefined;
  /** The advice of that error, for a step that takes no inverse from the user. */
  readonly noInverseHint?: string;
  /** Its output for one row depends on other rows, so a source cannot be cut into independent chunks. */
  readonly spansRows?: boolean;
}

export interface Validation {
  /** The source columns that it has rules for. */
  readonly columns: readonly string[];
  /** Missing for a schema or a function. */
  readonly rules?: Rules;
  step(database: Database, locale: string | undefined): Transformer;
}

/** What importers and exporters both have. */
export interface JobDefinition {
  readonly model: Model;
  readonly entries: readonly Entry[];
  readonly disk?: LocationOptions['disk'];
  readonly rejects?: RunOptions['rejects'] | string;
  readonly backup?: boolean | string;
  readonly run: Pick<RunOptions, 'transaction' | 'chunkSize' | 'maxErrors'>;
  readonly listeners: readonly Listeners[];
}

/** An importer's settings. They are plain data, so one copy of rowpipe can run what another has defined. */
export interface ImporterDefinition extends JobDefinition {
  readonly source?: ImportSource;
  readonly sourceOptions: FileOptions;
  readonly steps: readonly SourceStep[];
  readonly validations: readonly Validation[];
  readonly modelRules?: boolean;
  readonly mapRest?: boolean;
  readonly strictHeaders?: boolean;
  readonly incremental?: { readonly incremental?: string | boolean; readonly overlap?: number | string };
  /** Source columns, or the columns of `set`. */
  readonly key: readonly (string | number)[];
  /** The column that keeps the file's own id. */
  readonly idColumn?: string;
  readonly timestamp?: { readonly source: string; readonly column: string };
  readonly save: SaveOptions & Pick<SqlSaverOptions, 'mode' | 'onDuplicate'>;
  readonly afterRow: readonly AfterRow[];
  readonly resolveModel?: (raw: Row, origin: Origin) => Awaitable<string | Model | null | undefined>;
  readonly dependsOn: readonly string[];
  /** No dependencies follow from the relations. */
  readonly onlyDeclared?: boolean;
}

export const IMPORTER = Symbol.for('rowpipe.importer');

/** The definition behind an importer; nothing for any other value. */
export function importerDefinitionOf(value: unknown): ImporterDefinition | undefined {
  return Reflect.get(Object(value), IMPORTER);
}

/** A source column by name, path or position from 0, or aliases of which the first found wins. */
export type SourceColumn = SourceName | readonly SourceName[];

type CellOptions = Pick<FieldOptions, 'convert' | 'default' | 'required'>;

/** The options of `relate`, and how the source's cell is read. `createIfMissing` gets the source row. */
export type BelongsTo = Omit<RelateOptions, 'from' | 'keep'> & CellOptions;

/** The options of `relateMany`, and how the source's cell is read. `createIfMissing` gets the source row. */
export type BelongsToMany = Omit<RelateManyOptions, 'from'> & CellOptions;

/**
 * The options of `children`, except those that come from the children's importer. On MongoDB, `as` is the field that
 * keeps them.
 */
export type HasChildren = Omit<ChildrenOptions, 'from' | 'table' | 'through'> & { readonly as?: string };

/** One part of a row: where it is in the file, and where in the database. */
export type Entry =
  | { readonly kind: 'field'; readonly target: string; readonly field: FieldOptions; readonly exported?: boolean }
  | { readonly kind: 'relate'; readonly sources: readonly SourceColumn[]; readonly options: BelongsTo }
  | { readonly kind: 'relateMany'; readonly sources: readonly SourceColumn[]; readonly options: BelongsToMany }
  | {
      readonly kind: 'children';
      readonly sources: readonly SourceColumn[];
      readonly options: HasChildren;
      readonly child: ImporterDefinition;
    };

/** Drops the options that are `undefined`, which would overwrite defaults when spread. */
export function definedOf<T extends object>(options: T | undefined): Partial<T> {
  return Object.fromEntries(Object.entries(options ?? {}).filter(([, value]) => value !== undefined)) as Partial<T>;
}
