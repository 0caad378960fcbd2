import {
  checkArgument,
  checkOptions,
  filterStep,
  is,
  listOf,
  type Origin,
  type Row,
  type RunOptions,
  type Transformer,
} from '@rowpipe/core';
import { SQL_SAVER_OPTIONS } from '@rowpipe/savers/sql';
import type { OnDuplicate, SaveMode } from '@rowpipe/savers/table';
import type { FieldOptions } from '@rowpipe/transforms/mapping';
import { isSourceNames, type SourceName } from '@rowpipe/transforms/paths';
import type { PivotOptions, UnpivotOptions } from '@rowpipe/transforms/reshaping';
import type { Rules, ValidateOptions } from '@rowpipe/transforms/validation';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import {
  type AfterRow,
  type FileOptions,
  IMPORTER,
  type ImporterDefinition,
  type ImportSource,
  type SaveOptions,
  type SourceColumn,
  type SourceStep,
} from './definition.ts';
import { fieldEntry } from './entry.ts';
import { isImportSource } from './import-source.ts';
import { JobBuilder } from './job-builder.ts';
import { beforeRowStep, pivotStep, type RowCheck, type RowHook, unpivotStep, validationOf } from './source-steps.ts';

/** How one column is read. `exported: false` leaves it out of an export, which then needs no inverse for it. */
export type MapOptions = Pick<FieldOptions, 'default' | 'when' | 'required'> & { readonly exported?: boolean };

type Conversions = NonNullable<FieldOptions['convert']>;

const isTransformer = is.check('a transformer', (value) => typeof Object(value).open === 'function');

/** The methods that describe an import. */
export class ImporterBuilder extends JobBuilder<ImporterDefinition> {
  constructor(definition: ImporterDefinition) {
    super(definition);
    Object.defineProperty(this, IMPORTER, { value: definition });
  }

  #field(owner: string, column: string, field: FieldOptions & MapOptions): this {
    return this.withEntry(fieldEntry(this.definition.model, owner, column, field));
  }

  #step(step: SourceStep): this {
    return this.with({ steps: [...this.definition.steps, step] });
  }

  #save(owner: string, options: ImporterDefinition['save']): this {
    checkOptions(owner, options, { ...SQL_SAVER_OPTIONS, fieldTypes: is.object });
    return this.with({ save: { ...this.definition.save, ...options } });
  }

  /** What to read, and its reader's options. In a project, a path starts at the config's folder. */
  fromSource(source: ImportSource, options: FileOptions = {}): this {
    checkArgument('fromSource', 'the source', source, isImportSource);
    checkArgument('fromSource', 'the options', options, is.object);
    return this.with({ source, sourceOptions: options });
  }

  /** The source columns that identify a row. Each may be mapped or related, or be a column of `set`. */
  keyedBy(...columns: readonly (SourceName | readonly SourceName[])[]): this {
    const key = columns.flat();
    checkArgument('keyedBy', 'the key', key, isSourceNames);
    return this.with({ key });
  }

  /** Keys rows by the file's own id, kept in `column`. An export gives one to each row that has none. */
  identifiedBy(source: string, column = 'csv_id'): this {
    return this.map(source, column).keyedBy(source).with({ idColumn: column });
  }

  /** What to do with a row whose key is stored already; `skip` by default. */
  onDuplicate(onDuplicate: OnDuplicate): this {
    return this.#save('onDuplicate', { onDuplicate });
  }

  /** Updates a stored row only if the source's time is later than the one in `column`. */
  compareTimestamp(source: string, column = 'updated_at'): this {
    checkArgument('compareTimestamp', 'each column', [source, column], is.names);
    return this.with({ timestamp: { source, column } });
  }

  /** How the source relates to what is stored; `append` by default. */
  mode(mode: SaveMode): this {
    return this.#save('mode', { mode });
  }

  /** Further options of the table's saver, such as `preserve`, `softDelete` or `locale`. */
  saveWith(options: SaveOptions): this {
    const { key, onDuplicate, mode, compareTimestamp, ...checks } = SQL_SAVER_OPTIONS;
    checkOptions('saveWith', options, { ...checks, fieldTypes: is.object });
    return this.#save('saveWith', options);
  }

  /** Copies a source column, or the first of several aliases, to a column; by default the one of the same name. */
  map(source: SourceColumn, column = String(listOf(source)[0]), options: MapOptions = {}): this {
    return this.#field('map', column, { ...options, from: source });
  }

  /** As `map`, through a converter, a function of the value and the row, or a list of them. */
  mapAndTransform(source: SourceColumn, column: string, convert: Conversions, options: MapOptions = {}): this {
    return this.#field('mapAndTransform', column, { ...options, from: source, convert });
  }

  /** Makes one column of several, whose values reach the converter as a list. */
  combine(sources: readonly SourceName[], column: string, convert: Conversions, options: MapOptions = {}): this {
    return this.#field('combine', column, { ...options, fromAll: sources, convert });
  }

  /** Gives a column a constant, or the result of a function of the source row. */
  set(column: string, value: FieldOptions['value'], options: MapOptions = {}): this {
    return this.#field('set', column, { ...options, value });
  }

  /** Sends the other source columns to the columns of the same names, as happens when none is mapped. */
  mapRest(): this {
    return this.with({ mapRest: true });
  }

  /** Fails before the first row if a mapped or related column is missing. The key's columns are always needed. */
  strictHeaders(strict = true): this {
    checkArgument('strictHeaders', 'its argument', strict, is.boolean);
    return this.with({ strictHeaders: strict });
  }

  /**
   * Reads only what is new in its own source since the last run: by a source column that grows, or without one by file.
   *
   * @example
   * importer('orders').fromSource(api).keyedBy('id').onDuplicate('update').incremental('updated_at', { overlap: '10m' });
   */
  incremental(column?: string, { overlap }: { readonly overlap?: number | string } = {}): this {
    if (column !== undefined) checkArgument('incremental', 'the column', column, is.name);
    return this.with({ incremental: { incremental: column ?? true, overlap } });
  }

  /** Rejects the source rows that fail rules, a Standard Schema or a function. No value is changed. */
  validate(how: Rules | StandardSchemaV1 | RowCheck, options: Omit<ValidateOptions, 'database' | 'table'> = {}): this {
    return this.with({ validations: [...this.definition.validations, validationOf(how, options)] });
  }

  /** Validates the mapped rows by the model's rules, or else the table's, in the columns that `validate` leaves out. */
  validateWithModelRules(): this {
    return this.with({ modelRules: true });
  }

  /** Changes each source row before it is validated. An export needs its `inverse`, or `'none'` if it needs none. */
  beforeRow(hook: RowHook, inverse?: RowHook | 'none'): this {
    return this.#step(beforeRowStep(hook, inverse));
  }

  /** Called for each row that was inserted, updated or found unchanged, before the commit. Not in a dry run. */
  afterRow(hook: AfterRow): this {
    checkArgument('afterRow', 'the hook', hook, is.function);
    return this.with({ afterRow: [...this.definition.afterRow, hook] });
  }

  /** Skips the source rows for which the function is false. */
  filter(keep: (row: Row, origin: Origin) => unknown): this {
    checkArgument('filter', 'its argument', keep, is.function);
    return this.#step({ name: 'filter', forward: filterStep(keep), backward: [] });
  }

  /** Turns columns such as `genre1` and `genre2` into a row each. */
  unpivot(options: UnpivotOptions): this {
    return this.#step(unpivotStep(options));
  }

  /** Folds the source rows that share a key into one. */
  pivot(options: PivotOptions): this {
    return this.#step(pivotStep(options));
  }

  /** Runs any transformer on the source rows. An export needs its `inverse`, or `'none'` if it needs none. */
  through(step: Transformer, inverse?: Transformer | 'none'): this {
    checkArgument('through', 'the step', step, isTransformer);
    checkArgument('through', 'the inverse', inverse ?? 'none', is.either(isTransformer, is.oneOf('none')));
    return this.#step({ name: 'through', forward: step, backward: inverse && (inverse === 'none' ? [] : [inverse]) });
  }

  /** Chooses each row's table or model from the row as it was read. Nothing means the importer's own. */
  resolveModelUsing(resolve: NonNullable<ImporterDefinition['resolveModel']>): this {
    checkArgument('resolveModelUsing', 'its argument', resolve, is.function);
    return this.with({ resolveModel: resolve });
  }

  /** Source rows in a commit, where work commits as it goes; 5000 by default. */
  chunkSize(rows: number): this {
    return this.withRun('chunkSize', 'chunkSize', rows);
  }

  /** What commits together; the whole run by default. */
  transactionMode(mode: NonNullable<RunOptions['transaction']>): this {
    return this.withRun('transactionMode', 'transaction', mode);
  }

  /** Commits a chunk at a time, and one bad row undoes its chunk: `transactionMode('chunk')`. */
  atomic(): this {
    return this.transactionMode('chunk');
  }

  /** The project's importers that run first, beside those whose tables this one relates to. */
  dependsOn(...importers: readonly string[]): this {
    checkArgument('dependsOn', 'the importers', importers, is.listOf(is.name));
    return this.with({ dependsOn: [...this.definition.dependsOn, ...importers] });
  }

  /** As `dependsOn`, but no others follow from the relations. It breaks a cycle. */
  dependsOnlyOn(...importers: readonly string[]): this {
    return this.dependsOn(...importers).with({ onlyDeclared: true });
  }
}
