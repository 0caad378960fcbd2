import { type Report, Run, type Saver, type Spool } from '@rowpipe/core';
import type { CompiledImport } from '../importer/index.ts';
import { withMembers } from '../resume/index.ts';
import type { ChunkJob, ChunkResult } from './chunk-format.ts';
import { openSpelled } from './spelling-survey.ts';

export type KeptKeys = Spool<NonNullable<ChunkResult['kept']>>;

interface Ending {
  readonly kept: KeptKeys;
  readonly spellings: ChunkJob['spellings'];
  readonly source: string | undefined;
  /** No step stopped the reading. */
  readonly complete: boolean;
}

/** The end of `sync` and `prune`: a run in the mode prune over the keys that the workers' savers were given. */
export function deleteUnseen(plan: CompiledImport, { kept, spellings, source, complete }: Ending): Promise<Report> {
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
