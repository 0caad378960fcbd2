import { andThen, listOf, REJECT_FIELDS, type Row, RowpipeError, type Saver, type Transformer } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { type TableSaverOptions, tableSaver } from '@rowpipe/savers/database';
import { routeSaver } from '@rowpipe/savers/routing';
import type { SaveMode, TableOptions } from '@rowpipe/savers/table';
import { type Model, modelSaver, toModel } from '../model/index.ts';
import type { Binding } from './binding.ts';
import type { AfterRow } from './definition.ts';
import { allowedFields } from './import-steps.ts';

export type SaverOptions = TableSaverOptions;

/** Whether a mode removes stored rows. */
export const deletes = (mode: SaveMode | undefined): boolean =>
  mode === 'overwrite' || mode === 'sync' || mode === 'prune';

function afterSaveOf(hooks: readonly AfterRow[]): TableOptions['afterSave'] {
  if (hooks.length === 0) return undefined;
  return async (rows, context) => {
    for (const { stored, origin, outcome } of rows) {
      for (const hook of hooks) await hook(stored, origin.raw, { ...context, outcome, origin });
    }
  };
}

/** The saver's options. If `mode` overrides the definition's, the options that do not apply to it are dropped. */
export function saverOptionsOf({ definition, key, timestamp }: Binding, mode: SaveMode | undefined): SaverOptions {
  const options: SaverOptions = {
    ...definition.save,
    key: key.columns.length > 0 ? key.columns : undefined,
    compareTimestamp: timestamp,
    afterSave: afterSaveOf(definition.afterRow),
  };
  if (mode === undefined) return options;
  return {
    ...options,
    mode,
    softDelete: mode === 'sync' || mode === 'prune' ? options.softDelete : undefined,
    deleteWhere: deletes(mode) ? options.deleteWhere : undefined,
  };
}

/** The saver of the importer's table, or of the tables that its rows choose. */
export function importSaver(binding: Binding, database: Database, options: SaverOptions): Saver<Row> {
  const { model: own, resolveModel } = binding.definition;
  const saverOf = (model: Model): Saver<Row> =>
    modelSaver(
      model,
      (added) => {
        const all = { ...options, preserve: [...listOf(options.preserve), ...added] };
        return tableSaver(database, model.table, all);
      },
      allowedFields(binding),
    );
  const saver = saverOf(own);
  if (!resolveModel) return saver;
  const models = new Map([[own.table, own]]);
  const tableOf = (chosen: string | Model | null | undefined): string => {
    const table = typeof chosen === 'string' ? chosen : (chosen ?? own).table;
    if (!models.has(table)) models.set(table, toModel(chosen ?? own, 'resolveModelUsing'));
    return table;
  };
  const routed = routeSaver<Row>(
    (_row, origin) => andThen(resolveModel(origin.raw, origin), tableOf),
    (table) => saverOf(models.get(table) as Model),
  );
  return { ...routed, dryRun: saver.dryRun };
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
