import type { AssociationWriter } from '@rowpipe/databases/contracts';
import { refersToItself } from '@rowpipe/databases/sql';
import type { Speller } from './columns/speller.ts';
import { BlockWriter } from './load/block-writer.ts';
import { BulkWriter } from './load/bulk-writer.ts';
import { InsertWriter } from './load/insert-writer.ts';
import type { Outcomes, Writer } from './table-job.ts';
import { BulkMerge } from './upsert/bulk-merge.ts';
import type { MergeParts } from './upsert/merge-round.ts';
import { MergeWriter } from './upsert/merge-writer.ts';

/** Chooses the fastest way that is right for a job: for its rows, and if there is one, for CSV that needs no change. */
export function openWriters(
  parts: MergeParts,
  outcomes: Outcomes,
  associations: ReadonlyMap<string, AssociationWriter>,
  speller: Speller,
): { rows: Writer; blocks?: BlockWriter } {
  const { job, fields, sample, wanted } = parts;
  const { session, table, rules, context } = job;
  const merger =
    rules.keyed || wanted.length > 0 || associations.size > 0
      ? new MergeWriter(parts, outcomes, associations)
      : undefined;
  if (merger && (associations.size > 0 || !BulkMerge.serves(parts))) return { rows: merger };

  const to = { job, outcomes, merge: merger && new BulkMerge(parts) };
  const careful = merger ?? new InsertWriter(job, fields, outcomes, sample);
  const rows = new BulkWriter(to, fields, sample, careful);
  const plainTable = table.transactional && !refersToItself(table);
  const direct = plainTable && session.dialect.plainCells && !context.dryRun && !rules.prunes;
  return { rows, blocks: direct ? new BlockWriter(to, fields, speller, careful) : undefined };
}
