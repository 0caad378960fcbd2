import type { CauseView, RunView } from '../../src/api/views.ts';
import { ENGLISH } from '../../src/messages/english.ts';
import { Translator } from '../../src/messages/translator.ts';
import { wordProblem } from '../../src/messages/word-problem.ts';
import { button, heading, note, table } from '../view/parts.ts';
import { type Child, h, type Tag } from '../view/render.ts';

const TRANSLATOR = new Translator('en', ENGLISH);
const TONES: Readonly<Record<string, string>> = { completed: 'good', running: 'changed', cancelled: 'excluded' };
const FIGURES = ['Read', 'Written', 'Rejected'];

export const runPath = ({ name, id }: RunView): string => `/importers/${encodeURIComponent(name)}/runs/${id}`;

export interface HistoryPage {
  readonly runs: readonly RunView[];
  /** By the paths of the runs that are unfolded. */
  readonly causes: ReadonlyMap<string, readonly CauseView[]>;
  link(label: string, path: string): Tag;
  post(path: string): unknown;
  toggle(run: RunView): unknown;
}

function runRows(page: HistoryPage, run: RunView): Child {
  const { id, kind, name, status, startedAt, dryRun, counts, error } = run;
  const path = runPath(run);
  const causes = page.causes.get(path);
  const figures = [counts.read, counts.inserted + counts.updated, counts.rejected];
  const hasRejects = counts.rejected > 0 && status !== 'running';
  const actions = [
    (hasRejects || status === 'failed') &&
      button('link', 'Details', () => page.toggle(run), { 'aria-expanded': causes !== undefined }),
    hasRejects && page.link('Rejects', `${path}/rejects?format=csv`),
    hasRejects &&
      status === 'completed' &&
      kind !== 'export' &&
      !dryRun &&
      button('link', 'Retry', () => page.post(`${path}/retry`)),
    status === 'running' && button('link', 'Cancel', () => page.post(`${path}/cancel`)),
  ];
  const causeView = (cause: CauseView): Tag =>
    h(
      'li',
      h('strong', cause.field),
      ` ${wordProblem(TRANSLATOR, cause)} `,
      h('span.muted', `(${TRANSLATOR.text('rows', { count: cause.count })})`),
    );
  return [
    h(
      'tr',
      { key: path },
      h('td.muted', String(id)),
      h('td', h('strong', name), h('span.muted', ` ${kind}${dryRun ? ', dry run' : ''}`)),
      h('td.muted', new Date(startedAt).toLocaleString(undefined, { dateStyle: 'short', timeStyle: 'short' })),
      h('td', h(`span.badge.${TONES[status] ?? 'bad'}`, status)),
      figures.map((figure) => h('td.figure', TRANSLATOR.show(figure))),
      h('td', h('div.downloads.end', actions)),
    ),
    causes &&
      h('tr.details', h('td', { colspan: 8 }, error && note('bad', error.message), h('ul', causes.map(causeView)))),
  ];
}

export function historyView(page: HistoryPage): Tag {
  const titles = [
    ['Id', 'Run', 'Started', 'Status'].map((title) => h('th', title)),
    FIGURES.map((title) => h('th.figure', title)),
    h('th', h('span.hidden', 'Actions')),
  ];
  const rows = page.runs.map((run) => runRows(page, run));
  return h(
    'div.card',
    heading('History', page.runs.length > 0 ? 'The newest imports, retries and exports.' : 'Nothing has run yet.'),
    page.runs.length > 0 &&
      h(
        'div.frame',
        h('div.scroll', { tabindex: 0, role: 'group', 'aria-label': 'Runs' }, table('table.runs', titles, rows)),
      ),
  );
}
