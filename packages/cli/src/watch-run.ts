import type { QueryOptions, Reject, Report } from '@rowpipe/core';
import { interruptible } from './interruptible.ts';
import type { Output } from './output/output.ts';
import { ProgressBar } from './output/progress-bar.ts';

export const REJECTS_SHOWN = 5;

/** Runs work that Ctrl-C cancels and a progress bar follows. A failure is reported, and gives nothing. */
export async function watch<T>(
  output: Output,
  work: (options: { signal: AbortSignal } & Pick<QueryOptions, 'onProgress'>) => Promise<T>,
): Promise<T | undefined> {
  const bar = output.showsProgress ? new ProgressBar() : undefined;
  try {
    return await interruptible((signal) => work({ signal, onProgress: bar?.update })).finally(() => bar?.stop());
  } catch (error) {
    output.fail(error);
    return undefined;
  }
}

/** Watches a run, then shows its report and sets the exit code. */
export async function watchRun(
  output: Output,
  run: (options: Pick<QueryOptions, 'signal' | 'onProgress' | 'onReject'>) => Promise<Report>,
): Promise<void> {
  const rejects: Reject[] = [];
  const onReject = (reject: Reject): unknown => rejects.length < REJECTS_SHOWN && rejects.push(reject);
  const report = await watch(output, (options) => run({ ...options, onReject }));
  if (report) output.report(report, rejects);
}
