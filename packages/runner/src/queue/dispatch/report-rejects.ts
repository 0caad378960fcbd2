import { type Reject, type Report, Run, type Saver, type Shape, type Transformer } from '@rowpipe/core';
import type { CompiledImport } from '@rowpipe/jobs/importer';
import type { Accounts } from './accounts.ts';
import { openSpelled } from './spelling-survey.ts';

/** Each row that it gets is a chunk's list of rejects. */
const REJECTING: Transformer<unknown, unknown> = {
  open: () => ({
    transform: ({ rows }) => ({ rows: [], origins: [], skipped: [], rejects: (rows as Reject[][]).flat() }),
  }),
};

/**
 * A run that has nothing but the chunks' rejects, and so passes them to `rejects` and `onReject` as any run does.
 * It commits after each chunk, so that a rejects table keeps no worker waiting.
 */
export function reportRejects(
  plan: CompiledImport,
  accounts: Accounts,
  shape: Shape,
  chunks: (signal: AbortSignal) => AsyncIterable<readonly Reject[]>,
): Promise<Report> {
  const saver: Saver<unknown> = {
    open: (context) => ({
      save: () => {},
      // The history learns how the source is spelled from the plan's saver, and a retry reads the rejects by that.
      async finish() {
        const { witnesses, spellings, counts } = accounts;
        if (witnesses.length === 0 || counts.rejected === 0) return;
        const shown = { rows: witnesses.map(({ row }) => row), origins: witnesses.map(({ origin }) => origin) };
        const sink = await openSpelled(plan.saver, { ...context, shape: {}, notice: () => {} }, spellings, shown);
        await sink.abort?.();
      },
    }),
  };
  const { rejects, onReject } = plan.options;
  return new Run({
    reader: {
      async *read({ describe, signal }) {
        describe(shape);
        // This has the rejects saver opened, and fail if it must, before any chunk is sent.
        yield { rows: [] };
        for await (const found of chunks(signal)) if (found.length > 0) yield { rows: [found] };
      },
    },
    transformers: [REJECTING],
    saver,
    options: { rejects, onReject, transaction: 'row', chunkSize: 1, maxErrors: Number.POSITIVE_INFINITY },
  }).execute();
}
