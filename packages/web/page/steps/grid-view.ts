import type { GridCell, GridPage, GridRow } from '../../src/api/views.ts';
import { wordProblem } from '../../src/messages/word-problem.ts';
import { fix, loadGrid, PAGE_SIZE } from '../actions/review-actions.ts';
import type { Session } from '../session.ts';
import type { State } from '../state.ts';
import { button, cut, icon, table } from '../view/parts.ts';
import { h, type Tag } from '../view/render.ts';
import { offering } from './causes-view.ts';

const LONGEST_SHOWN = 200;
const MOVES: Readonly<Record<string, readonly [number, number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

const shown = (text: string): string => cut(text, LONGEST_SHOWN);

function focusCursor(within: Element | null): void {
  within?.querySelector<HTMLElement>('.cell[tabindex="0"]')?.focus();
}

/** Enter or leaving saves, and Escape does not. An input would drop line breaks, so such text gets a textarea. */
function editor(session: Session, row: GridRow, column: GridPage['columns'][number], { value }: GridCell): Tag {
  const close = (event: Event, saves: boolean): void => {
    const input = event.currentTarget as HTMLInputElement;
    const element = input.closest('table');
    if (!session.state.editing || input.dataset.closed) return;
    input.dataset.closed = 'true';
    const isChanged = input.value !== (value ?? '').replace(/\r\n?/g, '\n');
    const edits = [{ row: row.row as number, column: column.name, value: input.value || null }];
    session.set({ editing: false });
    if (saves && isChanged) fix(session, { edits });
    if (event.type !== 'blur') queueMicrotask(() => focusCursor(element));
  };
  const onkeydown = (event: KeyboardEvent): void => {
    event.stopPropagation();
    if (event.isComposing || event.shiftKey || (event.key !== 'Enter' && event.key !== 'Escape')) return;
    event.preventDefault();
    close(event, event.key === 'Enter');
  };
  const mounted = (input: HTMLInputElement): void => {
    input.value = value ?? '';
    input.focus();
    input.select();
  };
  return h(/[\r\n]/.test(value ?? '') ? 'textarea.editor' : 'input.editor', {
    ...{
      'aria-label': session.t('grid.edit', { field: session.labelOf(column.field), line: row.line ?? row.row }),
      size: 1,
    },
    ...offering(session, column.field),
    ...{ mounted, onkeydown, onblur: (event: Event) => close(event, true) },
  });
}

function cellView(session: Session, { columns }: GridPage, row: GridRow, at: State['cursor']): Tag {
  const { t, state, translator } = session;
  const [cell, column] = [row.cells[at.column], columns[at.column]];
  const isCursor = state.cursor.row === at.row && state.cursor.column === at.column;
  const problems = row.status === 'bad' ? row.problems.filter(({ field }) => field === column.field) : [];
  const content = [
    cell.before !== undefined && h('del', h('span.hidden', `${t('grid.before')}: `), shown(cell.before ?? t('empty'))),
    h('bdi', shown(cell.value ?? '') || h('span.hidden', t('empty'))),
  ];
  const props = {
    class: [
      problems.length > 0 && 'invalid',
      cell.before !== undefined && 'differs',
      cell.original !== undefined && 'edited',
    ]
      .filter(Boolean)
      .join(' '),
    title: cell.original === undefined ? undefined : t('grid.original', { value: shown(cell.original ?? t('empty')) }),
  };
  if (row.row === undefined) return h('td', props, h('div.cell', content));
  const messages = problems.map((problem) => h('small', wordProblem(translator, problem)));
  if (isCursor && state.editing) return h('td', props, editor(session, row, column, cell));
  const onfocus = (): unknown => isCursor || session.set({ cursor: at });
  const edit = (): void => session.set({ cursor: at, editing: true });
  return h(
    'td',
    props,
    button('cell', [content, messages], edit, { tabindex: isCursor ? 0 : -1, part: undefined, onfocus }),
  );
}

function rowView(session: Session, grid: GridPage, row: GridRow, index: number): Tag {
  const { t } = session;
  const { status, row: number, line = number } = row;
  const toggle = (): unknown => fix(session, { [status === 'excluded' ? 'include' : 'exclude']: [number] });
  // No cell can show a problem of the whole row, or of a field without a column.
  const others = row.problems.filter(
    ({ field }) => status === 'bad' && !grid.columns.some((column) => column.field === field),
  );
  const wordsOf = (problem: GridRow['problems'][number]): string =>
    [problem.field && session.labelOf(problem.field), wordProblem(session.translator, problem)]
      .filter(Boolean)
      .join(': ');
  return h(
    `tr.${status}`,
    { key: number },
    h(
      'td.tick',
      number !== undefined &&
        h('input', {
          type: 'checkbox',
          checked: status !== 'excluded',
          'aria-label': t('grid.includeRow', { line }),
          onchange: toggle,
        }),
    ),
    h('td.line', line !== undefined && String(line)),
    h(
      'td.status',
      h(`span.badge.${status}`, t(status === 'bad' ? 'status.oneBad' : `status.${status}`)),
      others.map((one) => h('small', wordsOf(one))),
    ),
    row.cells.map((_, column) => cellView(session, grid, row, { row: index, column })),
  );
}

function pager(session: Session, { offset, rows, total }: GridPage): Tag {
  const { t, state } = session;
  const go = (step: number) => () =>
    session.attempt(() => loadGrid(session, { ...state.filter, offset: offset + step }), false);
  return h(
    'div.pager',
    h('span.muted', t('grid.range', { from: offset + 1, to: offset + rows.length, total })),
    button('quiet', icon('left'), go(-PAGE_SIZE), { 'aria-label': t('grid.previous'), disabled: offset === 0 }),
    button('quiet', icon('right'), go(PAGE_SIZE), {
      'aria-label': t('grid.next'),
      disabled: offset + rows.length >= total,
    }),
  );
}

/** One page of rows. Tab reaches one cell, the arrow keys move, and Enter edits. */
export function gridView(session: Session, grid: GridPage): Tag {
  const { t } = session;
  const onkeydown = (event: KeyboardEvent): void => {
    const move = MOVES[event.key];
    if (!move || !(event.target as Element).matches('.cell')) return;
    event.preventDefault();
    const element = event.currentTarget as Element;
    const within = (at: number, length: number): number => Math.max(0, Math.min(length - 1, at));
    const { row, column } = session.state.cursor;
    session.set({
      cursor: { row: within(row + move[0], grid.rows.length), column: within(column + move[1], grid.columns.length) },
    });
    queueMicrotask(() => focusCursor(element));
  };
  const titleOf = ({ name, field }: GridPage['columns'][number]): string =>
    session.labelOf(field) + name.slice(field.length);
  const titles = [
    h('th.tick', h('span.hidden', t('grid.include'))),
    h('th.line', t('grid.line')),
    h('th.status', t('grid.status')),
    grid.columns.map((column) => h('th', titleOf(column))),
  ];
  const rows = grid.rows.map((row, index) => rowView(session, grid, row, index));
  if (rows.length === 0) return h('p.frame.none.muted', t('grid.none'));
  return h(
    'div.frame',
    { part: 'grid' },
    h(
      'div.scroll',
      { role: 'group', tabindex: 0, 'aria-label': t('grid.label') },
      table('table.grid', titles, rows, { onkeydown }),
    ),
    grid.total > PAGE_SIZE && pager(session, grid),
  );
}
