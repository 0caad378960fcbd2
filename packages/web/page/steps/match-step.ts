import type { ColumnView, FieldView, ImporterDetails } from '../../src/api/views.ts';
import { confirmMatches, match, reread, startOver } from '../actions/upload-actions.ts';
import type { Session } from '../session.ts';
import { button, byteSize, cut, footer, heading, icon, note, table } from '../view/parts.ts';
import { type Child, h, inputText, type Tag } from '../view/render.ts';

const [SAMPLES_SHOWN, LONGEST_OPTION] = [3, 50];

type Options = readonly (readonly [value: string, label: string])[];

function select(options: Options, value: string, onChange: (value: string) => unknown, props: Tag['props'] = {}): Tag {
  const onchange = (event: Event): void => void onChange(inputText(event));
  return h(
    'select',
    { ...props, value, onchange },
    options.map(([one, label]) => h('option', { value: one }, label)),
  );
}

function fileBar(session: Session): Tag {
  const { t, upload, translator } = session;
  const { name, size, sheets, sheet, preview, headerRow, error } = upload;
  const unchosen = (chosen: unknown): Options => (chosen === undefined ? [['', t('match.choose')]] : []);
  const shownSheet = sheet ?? (error ? undefined : sheets[0]);
  const rows: Options = preview.map(({ line, cells }) => [
    String(line),
    t('match.headerOption', { line, cells: cut(cells.filter(Boolean).join(', '), LONGEST_OPTION) }),
  ]);
  const sheetOptions: Options = [...unchosen(shownSheet), ...sheets.map((one) => [one, one] as const)];
  const setSheet = (one: string): unknown => one && reread(session, { sheet: one });
  const setHeader = (line: string): unknown => line && reread(session, { headerRow: Number(line) });
  return h(
    'div.file',
    h(
      'div.file-name',
      h('span.disc', icon('file')),
      h('div', h('strong', name), h('div.muted', byteSize(size, translator.language))),
    ),
    sheets.length > 1 && h('label.control', t('match.sheet'), select(sheetOptions, shownSheet ?? '', setSheet)),
    rows.length > 1 &&
      h(
        'label.control.wide',
        t('match.headerRow'),
        select([...unchosen(headerRow), ...rows], String(headerRow ?? ''), setHeader),
      ),
  );
}

function columnRow(
  session: Session,
  { name, samples, suggestion }: ColumnView,
  options: Options,
  fields: readonly FieldView[],
): Tag {
  const { t } = session;
  const field = session.state.matches.get(name) ?? '';
  const basis = suggestion?.field === field ? suggestion.basis : undefined;
  const isGuess = basis === 'spelling' || basis === 'values';
  const description = fields.find((one) => one.name === field)?.description;
  return h(
    'tr',
    { class: !field && 'unused' },
    h('th', { scope: 'row' }, name),
    h(
      'td',
      h(
        'div.samples',
        samples.slice(0, SAMPLES_SHOWN).map((sample) => h('span', { title: sample }, sample)),
      ),
    ),
    h(
      'td',
      select(options, field, (chosen) => match(session, name, chosen), {
        'aria-label': t('match.fieldOf', { column: name }),
      }),
      description && h('div.muted.small', description),
    ),
    h(
      'td',
      basis && h(`span.basis.${isGuess ? 'warn' : 'good'}`, icon(isGuess ? 'alert' : 'check'), t(`match.${basis}`)),
    ),
  );
}

export function matchStep(session: Session, { fields }: ImporterDetails): Child {
  const { t, upload, state } = session;
  const matched = new Set(state.matches.values());
  const missing = (need: FieldView['required']): string[] =>
    fields.filter(({ name, required }) => required === need && !matched.has(name)).map(({ label }) => label);
  const options: Options = [['', t('match.ignore')], ...fields.map(({ name, label }) => [name, label] as const)];
  const titles = [h('th', t('match.column')), h('th', t('match.samples')), h('th', { colspan: 2 }, t('match.field'))];
  const rows = upload.columns.map((column) => columnRow(session, column, options, fields));
  const disabled = state.busy || matched.size === 0 || missing('always').length > 0;
  return [
    heading(t('match.title'), t('match.intro')),
    fileBar(session),
    upload.error ? note('warn', session.wordError(upload.error)) : h('div.frame', table('table.matches', titles, rows)),
    !upload.error && missing('always').length > 0 && note('warn', t('match.missing', { fields: missing('always') })),
    !upload.error && missing('new').length > 0 && note('warn', t('match.missingForNew', { fields: missing('new') })),
    footer(
      button('quiet', t('match.otherFile'), () => startOver(session)),
      button('primary', t('continue'), () => confirmMatches(session), { disabled }),
    ),
  ];
}
