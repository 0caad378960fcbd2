import type { ImporterDetails } from '../../src/api/views.ts';
import type { Session } from '../session.ts';
import type { Step } from '../state.ts';
import { button, icon, note } from '../view/parts.ts';
import { type Child, h, type Tag } from '../view/render.ts';
import { matchStep } from './match-step.ts';
import { questionsStep } from './questions-step.ts';
import { checkStep, reviewStep } from './review-step.ts';
import { confirmStep, runStep } from './run-step.ts';
import { uploadStep } from './upload-step.ts';

const STAGES = ['step.upload', 'step.match', 'step.review', 'step.import'] as const;

/** Each step's stage, and its view. */
const STEPS: Readonly<Record<Step, readonly [number, (session: Session, importer: ImporterDetails) => Child]>> = {
  upload: [0, uploadStep],
  match: [1, matchStep],
  questions: [1, questionsStep],
  check: [2, checkStep],
  review: [2, reviewStep],
  confirm: [3, confirmStep],
  run: [3, (session) => session.state.run && runStep(session, session.state.run)],
};

function stages({ t, state }: Session): Tag {
  const current = state.step === 'run' && state.run?.status === 'completed' ? STAGES.length : STEPS[state.step][0];
  const items = STAGES.map((key, at) =>
    h(
      'li',
      { class: at < current && 'done', 'aria-current': at === current ? 'step' : undefined },
      h('span.number', { 'aria-hidden': true }, at < current ? icon('check') : String(at + 1)),
      h('span.name', t(key)),
    ),
  );
  return h('ol.stages', { 'aria-label': t('steps'), part: 'steps' }, items);
}

export function pageView(session: Session, reopen: () => void): Tag {
  const { importer, error, step, busy } = session.state;
  const mounted = (shown: Element): void => shown.scrollIntoView({ block: 'nearest' });
  return h(
    'div.card',
    { part: 'card', lang: session.translator.language, 'aria-busy': busy === true },
    importer && stages(session),
    error &&
      h(
        'div.failure',
        { mounted },
        note('bad', session.wordError(error)),
        !importer && button('plain', session.t('tryAgain'), reopen),
      ),
    h('div.step', { key: step }, importer && STEPS[step][1](session, importer)),
  );
}
