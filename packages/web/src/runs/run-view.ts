import { addCounts, type Counts, type Notice, noCounts } from '@rowpipe/core';
import type { StoredRun } from '@rowpipe/runner/history';
import type { CountsView, NoticeView, RunView } from '../api/views.ts';
import { type Call, scopeKeyOf } from '../handler/call.ts';
import { notFound } from '../http/refusal.ts';

export const countsView = (counts: Readonly<Counts>): CountsView => addCounts(noCounts(), counts);

/** Without messages and facts, which name tables and options. */
export function noticeViews(notices: readonly Notice[]): NoticeView[] {
  return notices.flatMap(({ code, count, lines }) => (code === undefined ? [] : { code, count, lines }));
}

/** A run that has stored no counts yet has no parts, so its name counts too. */
const isPartOf = (run: StoredRun, name: string): boolean =>
  run.name === name || run.parts.some((part) => part.name === name);

const isInScope = (run: StoredRun, { scopeKey }: Call): boolean => scopeKeyOf(run.scope) === scopeKey;

export async function storedRun(call: Call, id: number = Number(call.id)): Promise<StoredRun> {
  const history = await call.service.history();
  const [run] = Number.isSafeInteger(id) ? await history.runs([id]) : [];
  if (!run || !isInScope(run, call) || !isPartOf(run, call.name)) throw notFound('run');
  // It may have ended normally just before its process did.
  return run.status === 'interrupted' ? history.run(id) : run;
}

/** What the call's importer did in a run. The process that runs it has fresher counts than the history. */
export function runView({ service, name }: Call, run: StoredRun): RunView {
  const { id, kind, status, dryRun, startedAt, durationMs, retryOf, error } = run;
  const part = run.parts.find((one) => one.name === name);
  const progress = status === 'running' ? service.runs.get(id)?.progress : undefined;
  return {
    ...{ id, name, kind, status, dryRun, startedAt, retryOf },
    durationMs: progress?.durationMs ?? durationMs,
    counts: countsView(progress ?? part?.counts ?? noCounts()),
    fraction: progress?.fraction,
    notices: noticeViews(part?.notices ?? []),
    error: error && {
      code: error.code ?? 'INTERNAL_ERROR',
      message: service.settings.exposeErrors ? error.message : undefined,
    },
  };
}

const [RUNS_AT_ONCE, MOST_SEARCHED] = [100, 5000];

/** The newest runs of importers and exporters, each within the scope that it was allowed for. */
export async function listRuns(calls: readonly Call[], limit: number): Promise<RunView[]> {
  const views: RunView[] = [];
  for (const key of new Set(calls.map(({ scopeKey }) => scopeKey))) {
    const same = calls.filter(({ scopeKey }) => scopeKey === key);
    const viewsOf = (run: StoredRun): RunView[] =>
      same.filter((call) => isInScope(run, call) && isPartOf(run, call.name)).map((call) => runView(call, run));
    const history = await same[0].service.history();
    const ids = (await history.ids(same[0].scope)).slice(0, MOST_SEARCHED);
    const wanted = views.length + limit;
    for (let start = 0; start < ids.length && views.length < wanted; start += RUNS_AT_ONCE) {
      views.push(...(await history.runs(ids.slice(start, start + RUNS_AT_ONCE))).flatMap(viewsOf));
    }
  }
  return views.sort((a, b) => b.id - a.id).slice(0, limit);
}
