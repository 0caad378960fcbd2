import type { Question } from '../../src/api/views.ts';
import { answer, check } from '../actions/review-actions.ts';
import { showMatches } from '../actions/upload-actions.ts';
import type { Session } from '../session.ts';
import { hasOpenQuestions } from '../state.ts';
import { button, footer, heading } from '../view/parts.ts';
import { type Child, h, type Tag } from '../view/render.ts';

const EXPLANATIONS = {
  '.': 'question.point',
  ',': 'question.comma',
  dmy: 'question.dmy',
  mdy: 'question.mdy',
} as const;

/** A reading that cannot be ambiguous itself: the month has its name, and a fraction its neighbours. */
function spelledOut({ t, translator: { language } }: Session, subject: Question['subject'], value: string): string {
  if (subject === 'date')
    return new Intl.DateTimeFormat(language, { dateStyle: 'long', timeZone: 'UTC' }).format(
      new Date(value.slice(0, 10)),
    );
  const exact = Number(value);
  const number = new Intl.NumberFormat(language, { useGrouping: false, maximumFractionDigits: 20 }).format(exact);
  return t(Number.isInteger(exact) ? 'question.whole' : 'question.fraction', {
    number,
    low: Math.floor(exact),
    high: Math.ceil(exact),
  });
}

function questionView(session: Session, { field, subject, example, readings }: Question, at: number): Tag {
  const { t, upload } = session;
  const options = readings.map(({ format, value }) =>
    h(
      'label.option',
      h('input', {
        type: 'radio',
        name: `question-${at}`,
        checked: upload.formats[field] === format,
        onchange: () => answer(session, field, format),
      }),
      h('span', h('strong', spelledOut(session, subject, value)), h('span.muted', t(EXPLANATIONS[format]))),
    ),
  );
  return h(
    'fieldset',
    h('legend', t('question.ask', { example, field: session.labelOf(field) })),
    h('div.options', options),
  );
}

export function questionsStep(session: Session): Child {
  const { t, upload } = session;
  return [
    heading(t('question.title'), t('question.intro')),
    upload.questions.map((question, at) => questionView(session, question, at)),
    footer(
      button('quiet', t('back'), () => showMatches(session, upload)),
      button('primary', t('continue'), () => session.attempt(() => check(session), false), {
        disabled: hasOpenQuestions(upload),
      }),
    ),
  ];
}
