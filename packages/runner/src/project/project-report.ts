import { addCounts, type ErrorCode, type Notice, noCounts, type Report, reportedFormats } from '@rowpipe/core';

/** The report of one importer or exporter. */
export interface NamedReport extends Report {
  readonly name: string;
  /** The file that its rejects went to, if it had any. */
  readonly rejectsFile?: string;
}

/** The sum of a project's runs. The error of a failed one has it as its `report`. */
export interface ProjectReport extends Report {
  /** In the order in which they ran. Those whose turn did not come are left out. */
  readonly runs: readonly NamedReport[];
  /** Its id in the project's history, if that keeps one. */
  readonly runId?: number;
}

/** The status of a run that ended with an error of this code. */
export function statusAfter(code: ErrorCode | undefined): Report['status'] {
  return code === 'CANCELLED' ? 'cancelled' : code === 'COMMIT_UNKNOWN' ? 'unknown' : 'failed';
}

/** The report of a run whose transaction was rolled back, or that failed before it began. */
export function undone(report: Partial<NamedReport> & { name: string }, status: Report['status']): NamedReport {
  const blank = { ...noCounts(), notices: [], durationMs: 0 };
  return { ...blank, ...report, status, inserted: 0, updated: 0, unchanged: 0, deleted: 0 };
}

export function projectReport(
  runs: readonly NamedReport[],
  status: Report['status'],
  durationMs: number,
): ProjectReport {
  const named = (name: string, notice: Notice): Notice =>
    runs.length > 1 ? { ...notice, message: `${name}: ${notice.message}` } : notice;
  const notices = runs.flatMap(({ name, notices }) => notices.map((notice) => named(name, notice)));
  const changes = runs.some((run) => run.changes) && { changes: runs.flatMap((run) => run.changes ?? []) };
  const formats = reportedFormats(runs.length === 1 ? runs[0].fieldFormats : undefined);
  return { status, ...runs.reduce(addCounts, noCounts()), notices, durationMs, ...formats, ...changes, runs };
}
