import {
  getField,
  listOf,
  matchName,
  pack,
  type Report,
  type Row,
  Run,
  type Saver,
  type Spool,
  withMembers,
} from '@rowpipe/core';
import { type Database, type Session, storeOf, type Table } from '@rowpipe/databases/contracts';
import type { CompiledImport } from '@rowpipe/jobs/importer';
import type { ChunkJob, ChunkResult } from '../messages/chunk-format.ts';
import { openSpelled } from './spelling-survey.ts';

export type KeptKeys = Spool<NonNullable<ChunkResult['kept']>>;

interface Ending {
  readonly database: Database;
  readonly kept: KeptKeys;
  readonly spellings: ChunkJob['spellings'];
  readonly source: string | undefined;
  /** No step stopped the reading. */
  readonly complete: boolean;
}

/** A trigger may have stored a row under another key than the source's, which would then pass for one that it lacks. */
async function hasLostKeys(
  { table: name, mode, saverOptions }: CompiledImport,
  kept: KeptKeys,
  session: Session,
): Promise<boolean> {
  const table = (await session.describe(name)) as Table;
  if (mode !== 'sync' || saverOptions.updateOnly || Reflect.get(table, 'hasTriggers') !== true) return false;
  const key = listOf(saverOptions.key ?? table.primaryKey);
  const keyOf = (row: Row): unknown[] =>
    key.map((column) => getField(row, matchName(column, Object.keys(row)) ?? column));
  for await (const { seen, spared } of kept.items()) {
    const rejected = new Set(spared.map((row) => pack(row)));
    const written = seen.filter((row) => !rejected.has(pack(row)));
    const found = await session.find(name, key, written.map(keyOf), { columns: key });
    if (found.some((rows) => rows.length === 0)) return true;
  }
  return false;
}

/** The end of `sync` and `prune`: a run in the mode prune over the keys that the workers' savers were given. */
export function deleteUnseen(
  plan: CompiledImport,
  { database, kept, spellings, source, complete }: Ending,
): Promise<Report> {
  const pruning = plan.saverWith({
    mode: 'prune',
    ...{ onDuplicate: undefined, compareTimestamp: undefined, afterSave: undefined },
  });
  const saver: Saver<unknown> = {
    async open(context) {
      const sink = await openSpelled(pruning, context, spellings);
      return withMembers(sink, {
        async finish() {
          for await (const { spared } of kept.items()) {
            if (spared.length > 0) await sink.spare?.(spared.map((row) => row ?? undefined));
          }
          if (await hasLostKeys(plan, kept, await storeOf(database, 'queue').session(context)))
            await sink.spare?.([undefined]);
          return sink.finish?.({ complete });
        },
      });
    },
  };
  return new Run({
    reader: {
      async *read({ describe }) {
        describe({ source });
        for await (const { seen } of kept.items()) yield { rows: seen };
      },
    },
    transformers: [],
    saver,
    options: { signal: plan.options.signal, maxErrors: Number.POSITIVE_INFINITY },
  }).execute();
}
