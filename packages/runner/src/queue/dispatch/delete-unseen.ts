import { type FieldFormats, pack, type Report, Run, type Spool } from '@rowpipe/core';
import type { CompiledImport } from '@rowpipe/jobs/importer';
import type { ChunkResult } from '../messages/chunk-format.ts';

export type KeptKeys = Spool<NonNullable<ChunkResult['kept']>>;

interface Ending {
  readonly kept: KeptKeys;
  readonly fieldFormats: FieldFormats;
  readonly source: string | undefined;
  /** No step stopped the reading. */
  readonly complete: boolean;
}

/** The end of `sync` and `prune`: a run in the mode prune over the keys that the workers' savers were given. */
export function deleteUnseen(plan: CompiledImport, { kept, fieldFormats, source, complete }: Ending): Promise<Report> {
  const saver = plan.saverWith({
    mode: 'prune',
    ...{ onDuplicate: undefined, compareTimestamp: undefined, afterSave: undefined },
  });
  const savedEarlier = plan.mode === 'sync' && !plan.saverOptions.updateOnly;
  return new Run({
    reader: {
      async *read({ describe }) {
        describe({ source });
        for await (const { seen, spared } of kept.items()) {
          const rejected = new Set(spared.map((row) => pack(row)));
          yield { rows: rejected.size > 0 ? seen.filter((row) => !rejected.has(pack(row))) : seen };
        }
      },
    },
    transformers: [plan.relationsStep],
    saver,
    earlierRuns: {
      ending: { complete, savedEarlier },
      async *spared() {
        for await (const { spared } of kept.items()) yield spared.map((row) => row ?? undefined);
      },
    },
    options: { signal: plan.options.signal, fieldFormats, maxErrors: Number.POSITIVE_INFINITY },
  }).execute();
}
