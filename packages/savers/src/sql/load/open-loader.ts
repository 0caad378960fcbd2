import { InsertWriter } from '../recover/insert-writer.ts';
import { bulkMerge } from '../upsert/bulk-merge.ts';
import { MergeWriter } from '../upsert/merge-writer.ts';
import { bulkInsert } from './bulk-insert.ts';
import { Loader, type LoaderParts } from './loader.ts';
import type { FallbackWriter, WriterParts } from './writers.ts';

/** Gives a loader the writers that are right for a job. */
export function openLoader(parts: WriterParts & Pick<LoaderParts, 'onKeys'>): Loader {
  const { job, wanted, associations, outcomes } = parts;
  if (job.rules.mode === 'prune') {
    const skip: FallbackWriter = {
      async write(rows) {
        for (const { origin } of rows) outcomes.skipped.push(origin);
      },
    };
    return new Loader({ ...parts, fallback: skip });
  }
  if (!job.rules.keyed && wanted.length === 0 && associations.size === 0) {
    return new Loader({ ...parts, bulk: bulkInsert(parts), fallback: new InsertWriter(parts) });
  }
  return new Loader({ ...parts, bulk: bulkMerge(parts), fallback: new MergeWriter(parts) });
}
