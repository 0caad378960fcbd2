import { checkArgument, is, RUN_OPTIONS, type RunOptions } from '@rowpipe/core';
import { type Disk, LOCATION_OPTIONS } from '@rowpipe/files/disks';
import type { SourceName } from '@rowpipe/transforms/paths';
import { checkListeners, type Events } from '../events/index.ts';
import { relationNamed, toModel } from '../model/index.ts';
import {
  type BelongsTo,
  type BelongsToMany,
  type Entry,
  type HasChildren,
  type ImporterDefinition,
  importerDefinitionOf,
  type JobDefinition,
  type SourceColumn,
} from './definition.ts';
import { childrenEntry, relateEntry, relateManyEntry } from './entry.ts';

export const isBackup = is.either(is.boolean, is.check('a folder', is.name.accepts));
export const isRejectsTarget = is.either(is.check('a path', is.name.accepts), RUN_OPTIONS.rejects);

export function emptyImporter(model: JobDefinition['model']): ImporterDefinition {
  const lists = { entries: [], listeners: [], steps: [], validations: [], key: [], afterRow: [], dependsOn: [] };
  return { model, ...lists, run: {}, save: {}, sourceOptions: {} };
}

/** The methods that importers and exporters share. Each gives a new one, and leaves this one as it is. */
export abstract class JobBuilder<Definition extends JobDefinition> {
  protected readonly definition: Definition;

  constructor(definition: Definition) {
    this.definition = definition;
  }

  protected with(changes: Partial<Definition> | Partial<JobDefinition>): this {
    return Reflect.construct(this.constructor, [{ ...this.definition, ...changes }]);
  }

  protected withEntry(entry: Entry): this {
    return this.with({ entries: [...this.definition.entries, entry] });
  }

  protected withRun<Name extends keyof JobDefinition['run']>(owner: string, name: Name, value: RunOptions[Name]): this {
    checkArgument(owner, 'its argument', value, RUN_OPTIONS[name]);
    return this.with({ run: { ...this.definition.run, [name]: value } });
  }

  /**
   * A column of the file names a row of another table by its natural key. For a composite `match`, list a
   * column for each part. `relation` may be the name of one of the model's.
   */
  relate(column: SourceName | readonly SourceColumn[], relation: string | BelongsTo): this {
    return this.withEntry(relateEntry(this.definition.model, column, relation));
  }

  /** A column of the file lists the rows that this one is linked to. */
  relateMany(column: SourceColumn, relation: string | BelongsToMany): this {
    return this.withEntry(relateManyEntry(this.definition.model, column, relation));
  }

  /**
   * A column of the file holds rows of another table, nested or as JSON text. They are described by an importer
   * of their own, by the name of one of the model's relations, or by their table's name.
   */
  children(column: SourceColumn, children: JobBuilder<ImporterDefinition> | string, options: HasChildren = {}): this {
    const { model } = this.definition;
    const child = importerDefinitionOf(children);
    if (child) return this.withEntry(childrenEntry(model, column, child, options));
    checkArgument('children', 'the children', children, is.check("an importer, or a table's name", is.name.accepts));
    const name = children as string;
    const {
      type,
      model: related,
      ...declared
    } = model.relations
      ? relationNamed(model, name, ['hasOne', 'hasMany'], 'children')
      : { type: undefined, model: name };
    const all = { one: type && type === 'hasOne', ...declared, ...options };
    return this.withEntry(childrenEntry(model, column, emptyImporter(toModel(related, 'children')), all));
  }

  /** The disk that the file is on, or its name in the project. */
  disk(disk: Disk | string): this {
    checkArgument('disk', 'its argument', disk, LOCATION_OPTIONS.disk);
    return this.with({ disk });
  }

  /** Goes on past bad rows, and writes them to this file or saver. */
  rejectsTo(rejects: NonNullable<RunOptions['rejects']> | string): this {
    checkArgument('rejectsTo', 'its argument', rejects, isRejectsTarget);
    return this.with({ rejects });
  }

  /** How many bad rows to allow: a count, or a share such as `'1%'`. */
  maxErrors(limit: NonNullable<RunOptions['maxErrors']>): this {
    return this.withRun('maxErrors', 'maxErrors', limit);
  }

  /** Where an export keeps the file that it replaces: beside it (`true`, the default), in a folder, or nowhere. */
  backup(backup: boolean | string = true): this {
    checkArgument('backup', 'its argument', backup, isBackup);
    return this.with({ backup });
  }

  /** Listens for an event of its runs. */
  on<Name extends keyof Events>(event: Name, listener: (event: Events[Name]) => unknown): this {
    checkArgument('on', 'the listener', listener, is.function);
    const listeners = checkListeners(this.definition.model.table, { [event]: listener });
    return this.with({ listeners: [...this.definition.listeners, listeners] });
  }
}
