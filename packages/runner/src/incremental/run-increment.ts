import {
  type CheckpointStore,
  invalidOption,
  type Report,
  RowpipeError,
  Run,
  type RunContext,
  type RunPlan,
} from '@rowpipe/core';
import { nameInScope, type Session, storeOf } from '@rowpipe/databases/contracts';
import {
  checkVersion,
  ensureTables,
  findOne,
  hasTable,
  LONG_TEXT,
  type OwnTable,
  SHORT_TEXT,
} from '@rowpipe/databases/own-tables';
import { deletes } from '@rowpipe/savers/table';
import type { IncrementalOptions, ResumeOptions } from '../project/index.ts';
import { hashOf, isRepeatable, type ResumableJob, storedText, storedValue } from '../resume/index.ts';
import { ColumnTracker } from './column-tracker.ts';
import { FileTracker } from './file-tracker.ts';
import { isOverlap } from './position.ts';
import type { Progress, Tracker } from './tracker.ts';

const POSITION_VERSION = 1;
const POSITIONS: OwnTable = { name: 'rowpipe_positions', columns: { revision: SHORT_TEXT, state: LONG_TEXT } };

/** What the target keeps of an incremental job. A stored format. */
interface State extends Progress {
  readonly version: number;
  /** For a person who looks at the table. */
  readonly job: string;
  /** Missing for a job that goes by file. */
  readonly column?: string;
}

export interface IncrementalJob extends Pick<ResumableJob, 'database' | 'name' | 'saving'> {
  /** Its name does not say what it reads, so the source's own name must stay the same. */
  readonly unnamedSource?: boolean;
}

function checkCombination(
  { incremental, overlap, resume }: IncrementalOptions & ResumeOptions,
  job: IncrementalJob,
): void {
  if (deletes(job.saving.mode)) {
    const reason = `the mode ${job.saving.mode} would delete the rows that an earlier run has saved`;
    throw invalidOption('incremental', reason, 'Use the mode append or update.');
  }
  if (resume) {
    const hint = "With a key and transaction: 'row', the same command after a failure saves what is missing.";
    throw invalidOption('incremental', 'it cannot be combined with resume', hint);
  }
  if (overlap !== undefined && (incremental === true || !isOverlap(overlap))) {
    const reason = 'overlap needs a column, and must be a number or a time such as 30s, 10m, 2h or 1d';
    throw invalidOption('incremental', reason);
  }
}

/** Moves the position in the transaction of the last rows. */
function positionStore(
  job: IncrementalJob,
  tracker: Tracker,
  write: (session: Session, progress: Progress) => Promise<void>,
): CheckpointStore {
  let context: RunContext;
  let session: Session;
  return {
    async open(given) {
      context = given;
      session = await storeOf(job.database, 'incremental').session(given);
      return undefined;
    },
    accept(sink) {
      const whole = (sink.transaction ?? context.transaction ?? 'run') === 'run' && session.transactional;
      if (isRepeatable(job.saving) || (whole && (sink.undo ?? 'never') !== 'never')) return sink.transaction;
      const reason = 'rows are committed before their position, so a failed run would have them saved twice';
      throw invalidOption('incremental', reason, "Set key, or transaction: 'run'.", { options: ['key'] });
    },
    async *rejects() {},
    addRejects: (rejects) => tracker.noteRejects(rejects),
    async record({ finished, counts }) {
      if (!finished) return;
      if (counts.read < tracker.rows) {
        const message = 'a step stopped the reading early, so the position cannot move';
        throw new RowpipeError('UNSAFE_OPERATION', message, { hint: 'Leave out slice.' });
      }
      const progress = tracker.next(context.notice);
      if (!context.dryRun) await write(session, progress);
    },
  };
}

/** Runs a plan on the rows that are new since the job's last run, and stores how far it has come in the target. */
export async function runIncrement(
  plan: RunPlan,
  job: IncrementalJob,
  options: IncrementalOptions & ResumeOptions,
  execute = (narrowed: RunPlan): Promise<Report> => new Run(narrowed).execute(),
): Promise<Report> {
  checkCombination(options, job);
  const { incremental, overlap, restart } = options;
  const store = storeOf(job.database, 'incremental');
  const id = await hashOf(nameInScope(job.name, store.scope));
  if (!plan.options.dryRun && plan.saver.dryRun !== 'always') await ensureTables(store, [POSITIONS]);
  const row = (await hasTable(store, POSITIONS))
    ? await store.withSession((session) => findOne(session, POSITIONS, id))
    : undefined;
  const found = row && (await storedValue<State>(row.state as string));
  if (found) checkVersion('the position', store.label, found.version, POSITION_VERSION);
  const stored = restart ? undefined : found;
  const column = typeof incremental === 'string' ? incremental : undefined;
  if (stored && stored.column !== column) {
    const advice = { hint: 'Set restart to read the whole source again.', facts: { options: ['restart'] } };
    throw new RowpipeError('UNSAFE_OPERATION', `${job.name} has gone by ${stored.column ?? 'file'} so far`, advice);
  }

  const { createHash, randomUUID } = await import('node:crypto');
  const keyed = isRepeatable(job.saving);
  const hash = (text: string): string => createHash('sha256').update(text).digest('base64').slice(0, 22);
  const tracker =
    column === undefined
      ? new FileTracker(keyed, stored ?? {})
      : new ColumnTracker({ column, overlap, keyed, hash, checksSource: job.unnamedSource }, stored ?? {});
  const write = async (session: Session, progress: Progress): Promise<void> => {
    const state: State = { version: POSITION_VERSION, job: job.name, column, ...progress };
    const message = `another run of ${job.name} has ended first, so this one has stopped`;
    const overtaken = (cause?: unknown): Error => new RowpipeError('UNSAFE_OPERATION', message, { cause });
    if (row && (await session.remove(POSITIONS.name, ['_id', 'revision'], [[id, row.revision]])) === 0)
      throw overtaken();
    const next = { _id: id, revision: randomUUID(), state: storedText(state) };
    await session.insert(POSITIONS.name, [next]).catch((error) => {
      throw error.code === 'CONSTRAINT_VIOLATION' ? overtaken(error) : error;
    });
  };
  return execute({ ...plan, reader: tracker.watch(plan.reader), checkpointStore: positionStore(job, tracker, write) });
}
