import {
  type Batch,
  errorOfReject,
  invalidOption,
  type Origin,
  type Reject,
  type Row,
  type Saved,
  type Saver,
} from '@rowpipe/core';
import { Branches, dryRunOf, saverOf, sumOf, type Target } from './branches.ts';

const REFUSED_BY_A_COPY = 'Only the first saver of teeSaver can reject a row, since the others get it afterwards.';

/** The rows that are not among the rejects, which are taken off their list as they are met. */
function withoutRejected<T>({ rows, origins }: Batch<T>, rejects: Map<number, Reject[]>): Batch<T> {
  if (rejects.size === 0) return { rows, origins };
  const present = new Set<unknown>(rows);
  const kept = [...rows.keys()].filter((index) => {
    // Rows that were made from one source row share its origin.
    const candidates = rejects.get(origins[index].record) ?? [];
    const at = candidates.findIndex(({ row }) => row === rows[index] || !present.has(row));
    if (at >= 0) candidates.splice(at, 1);
    if (candidates.length === 0) rejects.delete(origins[index].record);
    return at < 0;
  });
  return { rows: kept.map((index) => rows[index]), origins: kept.map((index) => origins[index]) };
}

/**
 * Saves every row to several savers. The first one decides: the report has its counts, and the others get
 * the rows that it does not reject. If one of those rejects a row, the run fails.
 *
 * @example
 * teeSaver(sqlSaver(db, 'products'), ndjsonSaver('archive.ndjson'))
 */
export function teeSaver<T = Row>(...targets: readonly Target<T>[]): Saver<T> {
  if (targets.length === 0) throw invalidOption('teeSaver', 'it needs at least one saver');
  const savers = targets.map((target, index) => saverOf('teeSaver', `argument ${index + 1}`, target));
  return {
    dryRun: dryRunOf(savers),
    async open(context) {
      const results: Saved[] = [];
      const rejects = new Map<number, Reject[]>();
      const undecided = { rows: [] as T[], origins: [] as Origin[] };
      const branches = new Branches<T>('teeSaver', context, (outlet, saved) => {
        const [refused] = saved.rejects ?? [];
        if (outlet !== branches.outlets[0]) {
          if (refused) throw errorOfReject(refused, REFUSED_BY_A_COPY);
          return;
        }
        results.push(saved);
        for (const reject of saved.rejects ?? []) {
          rejects.set(reject.origin.record, [...(rejects.get(reject.origin.record) ?? []), reject]);
        }
      });
      for (const [index, saver] of savers.entries())
        await branches.open(saver, index === 0 ? context.rejectsLeft : () => 0);
      const [first, ...copies] = branches.outlets;
      const shared = branches.sink();

      const copy = async (last: boolean): Promise<void> => {
        await branches.flush(last, [first]);
        const count = undecided.rows.length - first.outstanding;
        const decided = { rows: undecided.rows.splice(0, count), origins: undecided.origins.splice(0, count) };
        const batch = withoutRejected(decided, rejects);
        for (const outlet of copies) await branches.save(outlet, batch);
      };

      return {
        ...shared,
        undo: branches.undo,
        transaction: branches.transaction,
        async save(batch) {
          for (const [index, row] of batch.rows.entries()) {
            undecided.rows.push(row);
            undecided.origins.push(batch.origins[index]);
          }
          await branches.save(first, batch);
          await copy(false);
          await branches.rest();
          return sumOf(results.splice(0));
        },
        async flush(last) {
          if (last) await copy(true);
          await branches.flush(last, copies);
          return sumOf(results.splice(0));
        },
        finish: async ({ complete }) => (await branches.finish(complete))[0],
        rolledBack() {
          undecided.rows = [];
          undecided.origins = [];
          results.length = 0;
          rejects.clear();
          return shared.rolledBack?.();
        },
      };
    },
  };
}
