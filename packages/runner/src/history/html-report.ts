import { describeProblems, getField, REJECT_FIELDS, type Reject, rowOfReject } from '@rowpipe/core';
import { escapeHtml } from '@rowpipe/savers/html';
import { displayText } from '@rowpipe/text/json';
import type { RejectCause } from './causes.ts';
import type { RecordedPart, RecordedRun } from './recorded-run.ts';

/** A browser slows down on longer tables. */
export const REJECTS_IN_REPORT = 2000;
const LONGEST_CELL = 500;
const COUNTS = ['read', 'inserted', 'updated', 'unchanged', 'skipped', 'rejected', 'deleted'] as const;

const STYLE = `
:root { color-scheme: light dark; --line: #8884; --soft: #8881; --bad: light-dark(#b3261e, #ffb4ab); --good: light-dark(#1b6e3a, #8fd9a8) }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 80rem; margin: 2rem auto; padding: 0 1.5rem }
h1 { font-size: 1.6rem; margin: 0 } h2 { margin: 2.5rem 0 0; font-size: 1.25rem } h3 { margin: 1.5rem 0 .5rem; font-size: 1rem }
p { margin: .25rem 0 } .note, dt, .null { opacity: .65 } .null { font-style: italic }
.completed { color: var(--good) } .bad { color: var(--bad) }
dl { display: flex; flex-wrap: wrap; gap: .5rem; margin: 1rem 0 }
dl div { background: var(--soft); border-radius: 6px; padding: .4rem .9rem; min-width: 5.5rem }
dd { margin: 0; font-size: 1.3rem; font-weight: 600 }
.scroll { overflow: auto; max-height: 80vh; border: 1px solid var(--line); border-radius: 6px }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: .35rem .7rem; border-bottom: 1px solid var(--line) }
th { position: sticky; top: 0; background: Canvas; white-space: nowrap }
td { white-space: pre-wrap; overflow-wrap: break-word; max-width: 32rem; unicode-bidi: isolate }
.number { text-align: right; width: 1%; white-space: nowrap; font-variant-numeric: tabular-nums }
.problem { min-width: 20rem } td.bad { background: #e5393520; font-weight: 600 }`;

/** A part of a run with what the report shows of its rejects. */
export interface ReportedPart {
  readonly part: RecordedPart;
  readonly causes: readonly RejectCause[];
  readonly rejects: readonly Reject[];
}

/** The only way in which text gets into the page. */
const tag = (name: string, text: string, kind?: string): string =>
  `<${name}${kind ? ` class="${kind}"` : ''}>${escapeHtml(text.toWellFormed())}</${name}>`;
const number = (count: number): string => count.toLocaleString('en');

function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const titles = head.map((title, at) => tag('th', title, at === 0 ? 'number' : undefined)).join('');
  const body = rows.map((cells) => `<tr>${cells.join('')}</tr>`).join('\n');
  return `<div class="scroll"><table><thead><tr>${titles}</tr></thead><tbody>\n${body}\n</tbody></table></div>`;
}

function valueCell(value: unknown, bad: boolean): string {
  if (value === null || value === undefined) return tag('td', value === null ? 'null' : '', bad ? 'null bad' : 'null');
  const text = displayText(value);
  return tag('td', text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text, bad ? 'bad' : undefined);
}

function causesTable(causes: readonly RejectCause[]): string {
  const example = ({ line, value }: RejectCause['examples'][number]): string =>
    `line ${line}${value ? `: ${value}` : ''}`;
  const rows = causes.map(({ count, field, reason, examples }) => [
    tag('td', number(count), 'number'),
    tag('td', field ?? ''),
    tag('td', reason),
    tag('td', examples.map(example).join('\n'), 'note'),
  ]);
  return table(['Rows', 'Field', 'Cause', 'Examples'], rows);
}

function rejectsTable(rejects: readonly Reject[]): string {
  const rows = rejects.map(rowOfReject);
  const names = [...new Set(rows.flatMap(Object.keys))].filter((name) => !REJECT_FIELDS.includes(name));
  const cells = rejects.map(({ problems }, at) => [
    tag('td', String(rows[at]._line), 'number'),
    tag('td', problems.map((problem) => describeProblems([problem])).join('\n'), 'problem'),
    ...names.map((name) => {
      const bad = problems.some(({ field }) => field === name || field?.startsWith(`${name}.`));
      return valueCell(getField(rows[at], name), bad);
    }),
  ]);
  return table(['Line', 'Problem', ...names], cells);
}

function section({ part, causes, rejects }: ReportedPart): string[] {
  const counts = COUNTS.map((name) => {
    const kind = name === 'rejected' && part.rejected > 0 ? 'bad' : undefined;
    return `<div>${tag('dt', name)}${tag('dd', number(part[name]), kind)}</div>`;
  });
  const all = rejects.length >= part.rejected;
  const title = all ? 'Rejected rows' : `The first ${number(rejects.length)} of ${number(part.rejected)} rejected rows`;
  return [
    tag('h2', part.name),
    tag('p', part.source ?? '', 'note'),
    `<dl>${counts.join('')}</dl>`,
    ...part.notices.map(({ message, count }) =>
      tag('p', `Notice: ${message}${count > 1 ? ` (${number(count)} times)` : ''}`, 'note'),
    ),
    ...(rejects.length > 0 ? [tag('h3', 'Causes'), causesTable(causes), tag('h3', title), rejectsTable(rejects)] : []),
  ];
}

/** One page that loads nothing and runs nothing. */
export function htmlReport(run: RecordedRun, parts: readonly ReportedPart[]): string {
  const title = `Run ${run.id}: ${run.kind} ${run.name}`;
  const started = `${run.startedAt.slice(0, 19).replace('T', ' ')} UTC`;
  const facts = [`started ${started}`, `${(run.durationMs / 1000).toFixed(1)} s`, ...(run.dryRun ? ['dry run'] : [])];
  return [
    '<!doctype html>',
    '<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `${tag('title', title)}<style>${STYLE}\n</style></head><body>`,
    tag('h1', title),
    `<p>${tag('strong', run.status, run.status === 'completed' ? 'completed' : 'bad')} ${tag('span', `· ${facts.join(' · ')}`, 'note')}</p>`,
    ...(run.error ? [tag('p', run.error.message, 'bad')] : []),
    ...parts.flatMap(section),
    '</body></html>\n',
  ].join('\n');
}
