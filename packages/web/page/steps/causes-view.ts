import type { CauseView, CellText, Replacement } from '../../src/api/views.ts';
import { wordProblem } from '../../src/messages/word-problem.ts';
import { fix, loadChoices, loadGrid, searchChoices, VALUES_OFFERED } from '../actions/review-actions.ts';
import type { Session } from '../session.ts';
import { choicesKey } from '../state.ts';
import { button, icon } from '../view/parts.ts';
import { type Child, h, inputText, type Tag } from '../view/render.ts';

const CAUSES_SHOWN = 12;

const listId = ({ state }: Session, field: string): string =>
  `choices-${state.importer?.fields.findIndex(({ name }) => name === field)}`;

/** The props of an input that offers a field's choices as the user types. */
export function offering(session: Session, field: string): Tag['props'] {
  const hasChoices = session.state.importer?.fields.some((one) => one.name === field && one.hasChoices);
  const onfocus = (): unknown => loadChoices(session, field);
  const oninput = (event: Event): unknown => searchChoices(session, field, inputText(event));
  return { autocomplete: 'off', dir: 'auto', ...(hasChoices && { list: listId(session, field), onfocus, oninput }) };
}

export function choiceLists(session: Session): Child {
  return session.state.importer?.fields.map(({ name, hasChoices }) => {
    const choices = session.state.choices.get(choicesKey(name))?.choices ?? [];
    return (
      hasChoices &&
      h(
        'datalist',
        { id: listId(session, name) },
        choices.map((value) => h('option', { value })),
      )
    );
  });
}

function valueForm(session: Session, field: string, { value, count }: CauseView['values'][number]): Tag {
  const { t } = session;
  const shown = value ?? t('empty');
  const nearest = session.state.choices.get(choicesKey(field, value))?.nearest;
  const replace = (to: CellText): unknown => to !== value && fix(session, { replace: [{ field, from: value, to }] });
  const onsubmit = (event: SubmitEvent): void => {
    event.preventDefault();
    replace((event.currentTarget as HTMLFormElement).querySelector('input')?.value || null);
  };
  return h(
    'form.value',
    { key: choicesKey(field, value), onsubmit },
    h(
      'span.bad-value',
      h('bdi', { title: shown }, shown),
      count > 1 && h('small', `×${session.translator.show(count)}`),
    ),
    nearest !== undefined && button('link', t('replace.nearest', { value: nearest }), () => replace(nearest)),
    h(
      'span.replace',
      h('input', {
        'aria-label': t('replace.label', { value: shown }),
        placeholder: t('replace.placeholder'),
        ...offering(session, field),
      }),
      h('button.plain', t('replace.apply')),
    ),
  );
}

function causeView(session: Session, cause: CauseView): Tag {
  const { id, field, count, values, code } = cause;
  const isShown = session.state.filter.cause === id;
  const show = (): unknown =>
    session.attempt(() => loadGrid(session, { status: 'bad', cause: isShown ? undefined : id, offset: 0 }), false);
  // Replacing a repeated value everywhere would only repeat another.
  const isReplaceable = field !== undefined && code !== 'DUPLICATE_IN_SOURCE';
  return h(
    'li.cause',
    { key: `${field} ${code}` },
    h(
      'div.what',
      icon('alert'),
      h(
        'div',
        field !== undefined && h('strong', session.labelOf(field)),
        h('span', wordProblem(session.translator, cause)),
      ),
      button('count', session.t('rows', { count }), show, { 'aria-pressed': isShown }),
    ),
    h('div.values', isReplaceable && values.slice(0, VALUES_OFFERED).map((value) => valueForm(session, field, value))),
  );
}

export function causesView(session: Session, causes: readonly CauseView[]): Tag {
  const list = causes.slice(0, CAUSES_SHOWN).map((cause) => causeView(session, cause));
  return h('section', h('h3', session.t('review.problems')), h('ul.frame', list));
}

export function replacementsView(session: Session, replacements: readonly Replacement[]): Tag {
  const { t } = session;
  const items = replacements.map(({ field, from, to }) => {
    const text = t('review.replaced', {
      field: session.labelOf(field),
      from: from ?? t('empty'),
      to: to ?? t('empty'),
    });
    const undo = (): unknown => fix(session, { unreplace: [{ field, from }] });
    return h(
      'li.chip',
      icon('check'),
      h('span', text),
      button('link', t('review.undo'), undo, { 'aria-label': `${t('review.undo')}: ${text}` }),
    );
  });
  return h('ul.chips', items);
}
