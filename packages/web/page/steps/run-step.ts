import type { CountsView, RunView } from '../../src/api/views.ts';
import { fix } from '../actions/review-actions.ts';
import { cancelRun, commit } from '../actions/run-actions.ts';
import { startOver } from '../actions/upload-actions.ts';
import type { Session } from '../session.ts';
import { button, footer, heading, type IconName, icon, progressBar } from '../view/parts.ts';
import { type Child, h } from '../view/render.ts';
import { downloads } from './upload-step.ts';

const OUTCOMES: readonly (readonly [Exclude<keyof CountsView, 'read'>, tone: string, IconName])[] = [
  ['inserted', 'new', 'plus'],
  ['updated', 'changed', 'pencil'],
  ['unchanged', 'unchanged', 'check'],
  ['skipped', 'excluded', 'minus'],
  ['rejected', 'bad', 'alert'],
  ['deleted', 'deleted', 'alert'],
];

const occurring = (counts: CountsView): typeof OUTCOMES => OUTCOMES.filter(([name]) => counts[name] > 0);

export function confirmStep(session: Session): Child {
  const { t, upload, state } = session;
  const counts = upload.review?.counts as CountsView;
  const lines = occurring(counts).map(([name, tone, sign]) =>
    h('li', h(`span.disc.${tone}`, icon(sign)), t(`confirm.${name}`, { count: counts[name] })),
  );
  return [
    heading(t('confirm.title'), upload.name),
    h('ul.frame.summary', lines),
    footer(
      button('quiet', t('back'), () => session.set({ step: 'review' })),
      button(counts.deleted > 0 ? 'primary.danger' : 'primary', t('confirm.start'), () => commit(session), {
        disabled: state.busy,
      }),
    ),
  ];
}

function runningView(session: Session, { counts: { read }, fraction }: RunView): Child {
  const { t, upload, state } = session;
  const total = upload.review?.counts.read;
  return h(
    'div.centre',
    heading(t('run.running'), t('run.mayLeave')),
    progressBar(t('run.running'), total ? read / total : fraction),
    h('p.muted', total ? t('run.progress', { read, total }) : t('rows', { count: read })),
    button('plain', t('run.cancel'), () => cancelRun(session), { disabled: state.busy }),
  );
}

export function runStep(session: Session, run: RunView): Child {
  const { t, translator } = session;
  const { status, counts, error } = run;
  if (status === 'running') return runningView(session, run);
  const isDone = status === 'completed';
  const isUnsure = status === 'unknown' || status === 'interrupted';
  const savedNothing = !isDone && !isUnsure && counts.inserted + counts.updated + counts.deleted === 0;
  const outcome = isDone
    ? undefined
    : t(isUnsure ? 'run.unsure' : savedNothing ? 'run.nothingSaved' : 'run.partlySaved');
  const totals = occurring(counts).map(([name, tone]) =>
    h(`div.tile.${tone}`, h('dt', t(`run.${name}`)), h('dd', translator.show(counts[name]))),
  );
  const rejects = `${session.path}/runs/${run.id}/rejects?lang=${translator.language}&`;
  return [
    h(
      'div.centre',
      { key: 'ended' },
      h(
        `span.disc.large.${isDone ? 'new' : status === 'cancelled' ? 'excluded' : 'bad'}`,
        icon(isDone ? 'check' : 'alert'),
      ),
      heading(t(isUnsure ? 'run.interrupted' : `run.${status}`), outcome ?? session.upload.name),
      status === 'failed' && error && h('p', session.wordError(error)),
      !isUnsure && !savedNothing && h('dl.tiles', totals),
      counts.rejected > 0 &&
        status !== 'cancelled' &&
        downloads(session, t('run.download', { count: counts.rejected }), rejects),
    ),
    footer(
      savedNothing && button('quiet', t('run.review'), () => fix(session, {})),
      button('primary', t('run.another'), () => startOver(session)),
    ),
  ];
}
