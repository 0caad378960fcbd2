import type { ReviewView } from '../../src/api/views.ts';
import { check, loadGrid } from '../actions/review-actions.ts';
import { showMatches } from '../actions/upload-actions.ts';
import type { Session } from '../session.ts';
import { type GridFilter, isStale } from '../state.ts';
import { button, footer, heading, note, progressBar } from '../view/parts.ts';
import { type Child, h, type Tag } from '../view/render.ts';
import { causesView, choiceLists, replacementsView } from './causes-view.ts';
import { gridView } from './grid-view.ts';

function tiles(session: Session, { rows, counts }: ReviewView): Tag {
  const { t, state, translator } = session;
  const totals = { ...rows, all: counts.read, deleted: counts.deleted };
  const rare = (['excluded', 'deleted'] as const).filter((status) => totals[status] > 0);
  const statuses: GridFilter['status'][] = ['all', 'new', 'changed', 'unchanged', 'bad', ...rare];
  const tile = (status: GridFilter['status']): Tag =>
    button(
      `tile.${status}`,
      [h('span', t(`status.${status}`)), h('strong', translator.show(totals[status]))],
      () => session.attempt(() => loadGrid(session, { status, offset: 0 }), false),
      { 'aria-pressed': state.filter.status === status, part: 'tile' },
    );
  return h('div.tiles', { role: 'group', 'aria-label': t('review.show') }, statuses.map(tile));
}

function checkAgain(session: Session): Tag {
  return button('plain', session.t('tryAgain'), () => session.attempt(() => check(session), false));
}

export function checkStep(session: Session): Child {
  const { t, state, upload } = session;
  const { read = 0, fraction } = upload.check ?? {};
  const progress = [progressBar(t('check.title'), fraction), h('p.muted', t('check.progress', { count: read }))];
  return [
    h('div.centre', heading(t('check.title')), !state.error && progress),
    footer(
      button('quiet', t('back'), () => showMatches(session, upload)),
      state.error && checkAgain(session),
    ),
  ];
}

export function reviewStep(session: Session): Child {
  const { t, state, upload, translator } = session;
  const { review, replacements } = upload;
  if (!review || !state.grid) return checkStep(session);
  const stale = isStale(upload);
  const notices = review.notices.flatMap(({ code, lines }) => translator.find(`notice.${code}`, { lines }) ?? []);
  const back = (): void =>
    upload.questions.length > 0 ? session.set({ step: 'questions' }) : showMatches(session, upload);
  return [
    heading(t('review.title'), t('review.intro')),
    tiles(session, review),
    h(
      'div.stack',
      notices.map((text) => note('warn', text)),
    ),
    review.causes.length > 0 ? causesView(session, review.causes) : note('good', t('review.clean')),
    replacements.length > 0 && replacementsView(session, replacements),
    gridView(session, state.grid),
    review.tooManyErrors && note('warn', t('review.tooManyErrors')),
    footer(
      button('quiet', t('back'), back),
      h('span.muted', { role: 'status' }, stale && !state.error && t('check.again')),
      stale && state.error && checkAgain(session),
      button('primary', t('continue'), () => session.set({ step: 'confirm' }), {
        disabled: stale || review.tooManyErrors,
      }),
    ),
    choiceLists(session),
  ];
}
