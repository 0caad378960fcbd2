import { REJECT_FIELDS, type Row, RowpipeError, type Saver, type Transformer } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { type TableSaverOptions, tableSaver } from '@rowpipe/savers/database';
import { takingEmptyForAbsent } from '@rowpipe/savers/mongo';
import type { SaveMode, TableOptions } from '@rowpipe/savers/table';
import { deletes } from '@rowpipe/savers/table';
import { type Model, modelSaver } from '../model/index.ts';
import type { Binding } from './binding.ts';
import type { ImporterDefinition } from './definition.ts';
import { allowedFields } from './import-steps.ts';
import { routedSaver } from './routed-saver.ts';

export type SaverOptions = TableSaverOptions;

function afterSaveOf({ afterRow: hooks, save: { afterSave } }: ImporterDefinition): TableOptions['afterSave'] {
  if (hooks.length === 0) return afterSave;
  return async (rows, context) => {
    await afterSave?.(rows, context);
    for (const { stored, origin, outcome } of rows) {
      for (const hook of hooks) await hook(stored, origin.raw, { ...context, outcome, origin });
    }
  };
}

/** The saver's options. If `mode` overrides the definition's, the options that do not apply to it are dropped. */
export function saverOptionsOf(
  { definition, key, timestamp, ownRows }: Binding,
  mode: SaveMode | undefined,
): SaverOptions {
  const options: SaverOptions = {
    ...definition.save,
    key: key.columns.length > 0 ? key.columns : undefined,
    compareTimestamp: timestamp,
    afterSave: afterSaveOf(definition),
  };
  if (mode === undefined) return deletes(options.mode) ? { ...options, deleteWhere: ownRows } : options;
  return {
    ...options,
    mode,
    softDelete: mode === 'sync' || mode === 'prune' ? options.softDelete : undefined,
    deleteWhere: deletes(mode) ? ownRows : undefined,
  };
}

/** The saver of the importer's table, or of the tables that its rows choose. */
export function importSaver(binding: Binding, database: Database, options: SaverOptions): Saver<Row> {
  const { model: own, resolveModel } = binding.definition;
  const saverOf = (model: Model): Saver<Row> =>
    modelSaver(
      model,
      options,
      (all) => takingEmptyForAbsent(tableSaver(database, model.table, all)),
      allowedFields(binding),
    );
  if (!resolveModel) return saverOf(own);
  return routedSaver(binding.definition, saverOf, {
    deletes: deletes(options.mode),
    atOnce: options.mode === 'overwrite',
  });
}

/** A rejects file is a small part of its source, so a mode that deletes what it lacks would delete nearly all. */
export function refuseRejectsFile(mode: SaveMode): Transformer {
  return {
    open({ shape }) {
      const refuseIf = (names: readonly string[]): void => {
        if (!REJECT_FIELDS.every((name) => names.includes(name))) return;
        throw new RowpipeError('UNSAFE_OPERATION', `the mode ${mode} would delete every row but these rejects`, {
          source: shape.source,
          hint: 'Import a rejects file with options.mode set to update or append.',
        });
      };
      refuseIf(shape.columns?.map(({ name }) => name) ?? []);
      return {
        shape,
        transform(batch) {
          refuseIf(Object.keys(Object(batch.rows[0])));
          return batch;
        },
        salvage: (row) => row,
        rolledBack: () => {},
      };
    },
  };
}
