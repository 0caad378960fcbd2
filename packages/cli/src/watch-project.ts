import { type Reject, RowpipeError } from '@rowpipe/core';
import type { Listeners } from '@rowpipe/jobs/events';
import { loadProject } from '@rowpipe/runner/config';
import type { NamedReport, Project, ProjectReport } from '@rowpipe/runner/project';
import type { Command } from 'commander';
import { interruptible } from './interruptible.ts';
import { changesText } from './output/changes-text.ts';
import type { Output } from './output/output.ts';
import { LabelledBars } from './output/progress-bar.ts';
import { summaryOf } from './output/report-text.ts';
import { projectCloser } from './project-closer.ts';
import { REJECTS_SHOWN } from './watch-run.ts';

export interface Watched {
  readonly signal: AbortSignal;
  readonly on: Listeners;
}

const recordLines = (id: number | undefined): string[] => (id === undefined ? [] : [`Recorded as run ${id}`]);

function runLines(output: Output, run: NamedReport, rejects: readonly Reject[], alone: boolean): string[] {
  return [
    ...output.rejectLines(rejects, run.rejected),
    ...(run.rejectsFile === undefined ? [] : [`The rejects are in ${run.rejectsFile}`]),
    ...(alone ? [] : [...changesText(run, process.stderr.columns || undefined), `${run.name}: ${summaryOf(run)}`]),
  ];
}

/**
 * Loads a project and runs its imports or exports, which Ctrl-C cancels and a bar each follows. Then shows each
 * run's report and their sum, or under `--json` the one object, and sets the exit code.
 */
export async function watchProject(
  output: Output,
  command: Command,
  work: (project: Project, watched: Watched) => Promise<ProjectReport>,
): Promise<void> {
  const bars = output.showsProgress ? new LabelledBars() : undefined;
  const rejects = new Map<string, Reject[]>();
  const on: Listeners = {
    starting({ name }) {
      bars?.endLine();
      rejects.set(name, []);
    },
    batch: bars && (({ name, progress }) => bars.update(name, progress)),
    reject({ name, reject }) {
      const shown = rejects.get(name) ?? [];
      if (shown.length < REJECTS_SHOWN) shown.push(reject);
    },
  };
  try {
    const project = await loadProject(command.opts().config);
    const close = projectCloser(project);
    const report = await interruptible((signal) => work(project, { signal, on })).finally(() => {
      bars?.endLine();
      return close();
    });
    const alone = report.runs.length === 1;
    output.log(recordLines(report.runId));
    output.notices(report.notices);
    output.log(report.runs.flatMap((run) => runLines(output, run, rejects.get(run.name) ?? [], alone)));
    output.report(
      output.json ? report : { ...report, notices: [], changes: alone ? report.changes : report.changes && [] },
    );
  } catch (error) {
    const report = error instanceof RowpipeError ? (error.report as ProjectReport | undefined) : undefined;
    const runs = report?.runs ?? [];
    output.log(recordLines(report?.runId));
    output.log(runs.flatMap((run) => runLines(output, run, [], runs.length === 1)));
    output.fail(error);
  }
}
