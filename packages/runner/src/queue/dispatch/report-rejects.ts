import { type Reject, type Report, Run, type Shape, type Transformer } from '@rowpipe/core';
import type { CompiledImport } from '@rowpipe/jobs/importer';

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
  shape: Shape,
  chunks: (signal: AbortSignal) => AsyncIterable<readonly Reject[]>,
): Promise<Report> {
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
    saver: { open: () => ({ save: () => {} }) },
    options: { rejects, onReject, transaction: 'row', chunkSize: 1, maxErrors: Number.POSITIVE_INFINITY },
  }).execute();
}
