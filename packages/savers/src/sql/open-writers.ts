import type { DependentWriter } from '@rowpipe/stores/databases';
import { refersToItself } from '@rowpipe/stores/sql';
import { BlockWriter } from './block-writer.ts';
import { BulkMerge } from './bulk-merge.ts';
import { BulkWriter } from './bulk-writer.ts';
import { InsertWriter } from './insert-writer.ts';
import type { MergeParts } from './merge-round.ts';
import { MergeWriter } from './merge-writer.ts';
import type { Speller } from './speller.ts';
import type { Outcomes, Writer } from './table-job.ts';

/** Chooses the fastest way that is right for a job: for its rows, and if there is one, for CSV that needs no change. */
export function openWriters(
  parts: MergeParts,
  outcomes: Outcomes,
  dependents: ReadonlyMap<string, DependentWriter>,
  speller: Speller,
): { rows: Writer; blocks?: BlockWriter } {
  const { job, fields, sample, wanted } = parts;
  const { session, table, rules, context } = job;
  const merger =
    rules.keyed || wanted.length > 0 || dependents.size > 0 ? new MergeWriter(parts, outcomes, dependents) : undefined;
  if (merger && (dependents.size > 0 || !BulkMerge.serves(parts))) return { rows: merger };

  const to = { job, outcomes, merge: merger && new BulkMerge(parts) };
  const careful = merger ?? new InsertWriter(job, fields, outcomes, sample);
  const rows = new BulkWriter(to, fields, sample, careful);
  const plainTable = table.transactional && !refersToItself(table);
  const direct = plainTable && session.dialect.plainCells && !context.dryRun && !rules.prunes;
  return { rows, blocks: direct ? new BlockWriter(to, fields, speller, careful) : undefined };
}
