import { andThen, type Row, type Saver, type Sink, Spool, withMembers } from '@rowpipe/core';
import { routeSaver } from '@rowpipe/savers/routing';
import { type Model, toModel } from '../model/index.ts';
import type { ImporterDefinition } from './definition.ts';

type Spared = Parameters<NonNullable<Sink['spare']>>[0];

/**
 * Saves each row to the table that `resolveModelUsing` chooses. A table's saver opens with its first row. If it
 * `deletes`, it is then told of the rows that were rejected before, since any of them may be stored there.
 */
export function routedSaver(
  { model: own, resolveModel }: ImporterDefinition,
  saverOf: (model: Model) => Saver<Row>,
  { deletes, atOnce }: { readonly deletes: boolean; readonly atOnce: boolean },
): Saver<Row> {
  const models = new Map([[own.table, own]]);
  const tableOf = (chosen: string | Model | null | undefined): string => {
    const table = typeof chosen === 'string' ? chosen : (chosen ?? own).table;
    if (!models.has(table)) models.set(table, toModel(chosen ?? own, 'resolveModelUsing'));
    return table;
  };
  const route = (saverFor: (model: Model) => Saver<Row>): Saver<Row> =>
    routeSaver<Row>(
      (_row, origin) => andThen(resolveModel?.(origin.raw, origin), tableOf),
      (table) => saverFor(models.get(table) as Model),
    );
  const { dryRun } = saverOf(own);
  if (!deletes) return { ...route(saverOf), dryRun };

  return {
    dryRun,
    async open(context) {
      const earlier = new Spool<Spared>();
      const sinks: Sink<Row>[] = [];
      const catchingUp = (model: Model): Saver<Row> => ({
        dryRun,
        async open(inner) {
          const sink = await saverOf(model).open(inner);
          sinks.push(sink);
          let behind = true;
          const save: Sink['save'] = async (batch) => {
            if (behind) for await (const rows of earlier.items()) await sink.spare?.(rows);
            behind = false;
            return sink.save(batch);
          };
          return withMembers(sink, { save, spare: undefined });
        },
      });
      const routed = await route(catchingUp).open(context);
      return withMembers(routed, {
        transaction: atOnce ? 'run' : routed.transaction,
        async spare(rows) {
          await earlier.add(rows);
          for (const sink of sinks) await sink.spare?.(rows);
        },
        commit: async () => {
          await routed.commit?.();
          await earlier.close();
        },
        abort: async () => {
          await earlier.close();
          await routed.abort?.();
        },
      });
    },
  };
}
