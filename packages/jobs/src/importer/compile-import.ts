import type { RunOptions, RunPlan, Saver, Transformer } from '@rowpipe/core';
import { type Database, storeOf, type Table } from '@rowpipe/databases/contracts';
import type { SourceLocation } from '@rowpipe/files/disks';
import type { SaveMode } from '@rowpipe/savers/table';
import { deletes } from '@rowpipe/savers/table';
import type { SourceName } from '@rowpipe/transforms/paths';
import { Binding } from './binding.ts';
import { definedOf, type ImporterDefinition, type ImportSource } from './definition.ts';
import { importSaver, refuseRejectsFile, type SaverOptions, saverOptionsOf } from './import-saver.ts';
import { importSource } from './import-source.ts';
import { declareRelations, importSteps, keySources } from './import-steps.ts';
import type { Located, ProjectContext } from './locate.ts';

/** What one run changes of a definition. */
export interface ImportOverrides {
  /** Read in place of the definition's source. A `Reader` may bring its rows' `origins`, as stored rejects do. */
  readonly source?: ImportSource;
  /** `validate` keeps the definition's mode, and makes the run a dry one. */
  readonly mode?: SaveMode;
  /** Overrides the definition's `transaction`, `chunkSize` and `maxErrors`. One that is `undefined` leaves them. */
  readonly options?: RunOptions;
}

/**
 * An importer as the parts of a pipeline, which `new Run(compiled).execute()` runs. Nothing is open yet, and the parts
 * serve any number of runs on the database that they were compiled for.
 */
export interface CompiledImport extends RunPlan {
  readonly table: string;
  /** Missing if the import is to create it. */
  readonly described: Table | undefined;
  readonly mode: SaveMode;
  /** The file or database that `reader` reads, for a fingerprint; missing for a reader, a pipeline or rows. */
  readonly file: Located<SourceLocation> | undefined;
  /** What `saver` was made with. Its `key` is the table's columns. */
  readonly saverOptions: SaverOptions;
  /** The same saver with other options, such as `{ mode: 'prune' }`. */
  saverWith(options: SaverOptions): Saver<unknown>;
  /** For a run that only deletes, and has none of the importer's steps: tells the saver what goes with a row. */
  readonly relationsStep: Transformer<unknown, unknown>;
  /** The source columns that the key is read from. Missing if it has none, or a function gives a part of it. */
  readonly keySources: readonly (readonly SourceName[])[] | undefined;
}

/** Resolves a definition against the database's schema, and builds its pipeline. The caller adds `options.rejects`. */
export async function compileImport(
  definition: ImporterDefinition,
  database: Database,
  project: ProjectContext,
  overrides: ImportOverrides = {},
): Promise<CompiledImport> {
  const source = importSource(definition, overrides.source, project);
  const binding = await storeOf(database, 'importer').withSession((session) => Binding.open(definition, session));
  const validates = overrides.mode === 'validate';
  const saverOptions = saverOptionsOf(binding, validates ? undefined : overrides.mode);
  const { mode = 'append' } = saverOptions;
  const saverWith = (options: SaverOptions): Saver<unknown> =>
    importSaver(binding, database, { ...saverOptions, ...options });
  return {
    table: definition.model.table,
    described: binding.table,
    mode,
    file: source.file,
    reader: source.reader,
    transformers: [
      ...source.transformers,
      ...(deletes(mode) ? [refuseRejectsFile(mode)] : []),
      ...importSteps(binding, database),
    ],
    saver: saverWith({}),
    saverOptions,
    saverWith,
    options: { ...definition.run, ...definedOf(overrides.options), ...(validates && { dryRun: true }) },

    relationsStep: declareRelations(binding, database),
    keySources: keySources(binding),
  };
}
