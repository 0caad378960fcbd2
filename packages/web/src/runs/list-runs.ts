import type { StoredRun } from '@rowpipe/runner/history';
import type { RunView } from '../api/views.ts';
import type { Call } from '../handler/call.ts';
import { isInScope, isPartOf, runView } from './run-view.ts';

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
