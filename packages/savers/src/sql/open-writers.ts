import type { AssociationWriter } from '@rowpipe/databases/contracts';
import { BulkWriter } from './load/bulk-writer.ts';
import { InsertWriter } from './load/insert-writer.ts';
import type { Outcomes, Writer } from './table-job.ts';
import { BulkMerge } from './upsert/bulk-merge.ts';
import type { MergeParts } from './upsert/merge-round.ts';
import { MergeWriter } from './upsert/merge-writer.ts';

/** Chooses the fastest way that is right for a job. */
export function openWriters(
  parts: MergeParts,
  outcomes: Outcomes,
  associations: ReadonlyMap<string, AssociationWriter>,
): Writer {
  const { job, fields, sample, wanted } = parts;
  const { rules } = job;
  const merger =
    rules.keyed || wanted.length > 0 || associations.size > 0
      ? new MergeWriter(parts, outcomes, associations)
      : undefined;
  if (merger && (associations.size > 0 || !BulkMerge.serves(parts))) return merger;

  const to = { job, outcomes, merge: merger && new BulkMerge(parts) };
  const careful = merger ?? new InsertWriter(job, fields, outcomes, sample);
  return new BulkWriter(to, fields, sample, careful);
}
