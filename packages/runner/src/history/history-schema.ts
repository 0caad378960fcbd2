import { type Problem, retrying } from '@rowpipe/core';
import type { Session, Store } from '@rowpipe/databases/contracts';
import {
  BY_ID,
  checkVersion,
  ensureTables,
  findOne,
  hasTable,
  LONG_TEXT,
  type OwnTable,
  SHORT_TEXT,
} from '@rowpipe/databases/own-tables';
import { isLostRace, rejectsTable } from '../resume/index.ts';

/** Named numbers: the format's `version`, and the `last` id that was given out. */
const COUNTERS: OwnTable = { name: 'rowpipe_history', columns: { number: { kind: 'integer', bits: 64 } } };
/** `kind` lets a lookup list runs, and `family` is the id of the import that a run is, or retries. */
export const RUNS: OwnTable = {
  name: 'rowpipe_runs',
  columns: { kind: SHORT_TEXT, family: SHORT_TEXT, cancel: { kind: 'boolean' }, state: LONG_TEXT },
};
/** Finds the runs of a scope by its hash. It is made for the first such run, so it needs no migration. */
export const RUN_SCOPES: OwnTable = { name: 'rowpipe_run_scopes', columns: { scope: SHORT_TEXT } };

export const RUN_REJECTS = rejectsTable('rowpipe_run_rejects');

export type Migration = (store: Store) => Promise<void>;

/**
 * The one at index n takes a history from version n to n + 1. A released one never changes. It may be cut short,
 * or run by two processes at once, so it must be safe to repeat.
 */
export const MIGRATIONS: readonly Migration[] = [
  (store) => ensureTables(store, [COUNTERS, RUNS, RUN_REJECTS]),
  // Parts have `fieldFormats`, which an older release would overlook in a retry. Old parts are converted as they are read.
  async () => {},
];

export async function readCounter(session: Session, name: string): Promise<number> {
  return Number((await findOne(session, COUNTERS, name))?.number ?? 0);
}

export async function raiseCounter(session: Session, name: string, number: number): Promise<void> {
  const row = await findOne(session, COUNTERS, name);
  if (!row) await session.insert(COUNTERS.name, [{ _id: name, number }]);
  else if (Number(row.number) < number) await session.update(COUNTERS.name, BY_ID, [{ _id: name, number }]);
}

/** Brings a history to the current version, and gives whether there is one. Only `create` makes a new one. */
export async function migrate(store: Store, create: boolean, migrations = MIGRATIONS): Promise<boolean> {
  const found = (await hasTable(store, COUNTERS))
    ? await store.withSession((session) => readCounter(session, 'version'))
    : 0;
  checkVersion('the history', store.label, found, migrations.length);
  if (found === 0 && !create) return false;
  for (let version = found; version < migrations.length; version++) {
    await migrations[version](store);
    const raise = (): Promise<void> => store.withSession((session) => raiseCounter(session, 'version', version + 1));
    await retrying(raise, { delayAfter: (error, failures) => (isLostRace(error) && failures === 1 ? 0 : undefined) });
  }
  return true;
}

/**
 * Release 1.0.0 stored problems without a `reasonCode`. A retry must recognise those of the rule `distinct`, so
 * they get theirs from the text that this release wrote, which can no longer change.
 */
export function upgradeProblem(problem: Problem): Problem {
  const [, unit, position] = /^is already in (line|record) (\d+)$/.exec(problem.reason) ?? [];
  if (problem.reasonCode !== undefined || unit === undefined) return problem;
  return { ...problem, reasonCode: 'DUPLICATE_IN_SOURCE', facts: { [unit]: Number(position) } };
}
