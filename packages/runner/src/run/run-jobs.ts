import { type Report, RowpipeError, Run, type RunOptions, type RunPlan, toRowpipeError } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { type Listeners, RunEvents } from '@rowpipe/jobs/events';
import {
  type Extension,
  type NamedReport,
  type ProjectReport,
  projectReport,
  statusAfter,
  type Task,
  undone,
} from '../project/index.ts';

/** An importer or exporter that is waiting for its turn. */
export interface Job {
  readonly name: string;
  readonly listeners: readonly Listeners[];
  readonly rejectsFile: string | undefined;
  /** Compiles it, when those before it have run. `watching` must be among the plan's options. */
  compile(database: Database, watching: RunOptions): Promise<RunPlan>;
  /** Called after a run that succeeded. */
  after?(database: Database, signal: AbortSignal): Promise<unknown>;
}

export interface Schedule {
  readonly direction: Task['direction'];
  readonly database: Database;
  readonly jobs: readonly Job[];
  /** What becomes of the one transaction that the jobs share, if they do. */
  readonly shared?: 'commit' | 'rollback';
  readonly signal: AbortSignal | undefined;
  readonly extensions: readonly Extension[];
}

interface Turn {
  readonly job: Job;
  readonly events: RunEvents;
  report?: NamedReport;
  /** Its last event has been emitted. */
  ended?: boolean;
}

const ROLL_BACK = Symbol('rehearsal over');

function execute(task: Task, [first, ...others]: readonly Extension[]): Promise<Report> {
  if (!first) return new Run(task.plan).execute();
  if (!first.around) return execute(task, others);
  return first.around(task, (plan) => execute({ ...task, plan: { ...task.plan, ...plan } } as Task, others));
}

function named({ name, rejectsFile }: Job, report: Report): NamedReport {
  return { name, ...report, ...(rejectsFile !== undefined && report.rejected > 0 && { rejectsFile }) };
}

/** Runs jobs one after another until one fails, and emits their events. */
export async function runJobs(schedule: Schedule): Promise<ProjectReport> {
  const { direction, database, jobs, shared, extensions } = schedule;
  const started = performance.now();
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  const signal = schedule.signal ? AbortSignal.any([schedule.signal, stopper.signal]) : stopper.signal;
  const turns: Turn[] = [];

  const end = async (turn: Turn, report: NamedReport, error?: RowpipeError): Promise<void> => {
    turn.ended = true;
    turn.report = await turn.events.end(report, error);
  };
  const runAll = async (database: Database): Promise<void> => {
    for (const job of jobs) {
      const { name } = job;
      const turn: Turn = { job, events: new RunEvents({ name, direction, stop }, job.listeners) };
      turns.push(turn);
      await turn.events.emit('starting', {});
      if (signal.aborted) throw new RowpipeError('CANCELLED', 'the run was cancelled', { cause: signal.reason });
      const plan = await job.compile(database, { signal, ...turn.events.watching });
      await turn.events.emit('preparing', {});
      const task = { name, direction, database, plan } as Task;
      turn.report = named(job, await execute(task, extensions));
      await job.after?.(database, signal);
      if (!shared) await end(turn, turn.report);
    }
    if (shared === 'rollback') throw ROLL_BACK;
  };

  let error: RowpipeError | undefined;
  try {
    await (shared ? database.transaction(runAll) : runAll(database));
  } catch (thrown) {
    if (thrown !== ROLL_BACK) error = toRowpipeError(thrown, 'STEP_FAILED');
  }
  const status = error ? statusAfter(error.code) : 'completed';
  for (const turn of turns.filter(({ ended }) => !ended)) {
    const known = turn.report ?? (error?.report && named(turn.job, error.report));
    const stands = known && (!error || shared !== 'commit');
    await end(turn, stands ? { ...known, status } : undone(known ?? { name: turn.job.name }, status), error);
  }
  const runs = turns.flatMap(({ report }) => report ?? []);
  const report = projectReport(runs, status, Math.round(performance.now() - started));
  if (error) error.report = report;
  for (const extension of extensions) await extension.ended?.(report);
  if (error) throw error;
  return report;
}
