import {
  asSaver,
  from,
  invalidOption,
  onePerSourceRow,
  type Reader,
  type Reject,
  RowpipeError,
  Run,
  type RunOptions,
  rowOfReject,
  type Saver,
  shapeOfRejects,
  suggestName,
} from '@rowpipe/core';
import { openTarget, type TargetLocation } from '@rowpipe/files/disks';
import { rejectsSaver } from '@rowpipe/jobs/copy';
import { Formats } from '@rowpipe/jobs/formats';
import { Causes } from './causes.ts';
import type { HistoryStore } from './history-store.ts';
import { htmlReport, REJECTS_IN_REPORT, type ReportedPart } from './html-report.ts';
import { recordedRun, type StoredRun } from './recorded-run.ts';

export type RejectsTarget = NonNullable<RunOptions['rejects']> | string;

/** The causes of each part's rejects, and the first `kept` of the rejects themselves. */
export async function surveyRejects(store: HistoryStore, run: StoredRun, kept: number): Promise<ReportedPart[]> {
  const surveyed: ReportedPart[] = [];
  for (const [at, part] of recordedRun(run).parts.entries()) {
    const causes = new Causes(part.name);
    const rejects: Reject[] = [];
    for await (const page of store.rejects(run, at)) {
      for (const reject of page) causes.add(reject);
      rejects.push(...page.slice(0, kept - rejects.length));
    }
    surveyed.push({ part, causes: causes.list(), rejects });
  }
  return surveyed;
}

/** Each part has its own columns, so a file can hold the rejects of only one part. */
function partToWrite({ id, parts }: StoredRun, wanted: string | undefined): number {
  const names = parts.map(({ name }) => name);
  if (wanted !== undefined) {
    if (names.includes(wanted)) return names.indexOf(wanted);
    throw new RowpipeError('NOT_FOUND', `run ${id} has no part "${wanted}"`, { hint: suggestName(wanted, names) });
  }
  const having = parts.filter(({ rejectPages }) => rejectPages > 0).map(({ name }) => name);
  if (having.length <= 1) return having.length === 0 ? parts.length - 1 : names.indexOf(having[0]);
  throw invalidOption(`run ${id}`, `${having.join(' and ')} each have rejects`, 'Set part to one of them.', {
    options: ['part'],
  });
}

export async function writeRejects(
  store: HistoryStore,
  run: StoredRun,
  target: RejectsTarget,
  part?: string,
): Promise<number> {
  const at = partToWrite(run, part);
  const shape = run.parts[at]?.shape ?? {};
  const reader: Reader = {
    async *read(context) {
      context.describe(shapeOfRejects(shape));
      if (at < 0) return;
      for await (const page of store.rejects(run, at)) {
        const rejects = onePerSourceRow(page);
        yield { rows: rejects.map(rowOfReject), origins: rejects.map(({ origin }) => origin) };
      }
    },
  };
  const formats = new Formats();
  const isAlike = typeof target === 'string' && formats.nameFor(target) === formats.nameFor(shape.source);
  const reading = { ...run.parts[at]?.reading, ...(!isAlike && { path: undefined }) };
  const saver =
    typeof target === 'string'
      ? await rejectsSaver(target, formats, shape.source, undefined, reading)
      : asSaver(target);
  return (await new Run({ reader, transformers: [], saver, options: {}, keepRejectFields: true }).execute()).read;
}

export async function writeReport(store: HistoryStore, run: StoredRun, location: TargetLocation): Promise<void> {
  const page = htmlReport(recordedRun(run), await surveyRejects(store, run, REJECTS_IN_REPORT));
  const saver: Saver<string> = {
    async open(context) {
      const file = await openTarget(location, {}, context);
      return {
        save: ({ rows }) => file.write(rows.join('')),
        finish: () => file.finish(),
        commit: () => file.commit(),
        abort: () => file.abort(),
      };
    },
  };
  await from([page]).to(saver);
}
