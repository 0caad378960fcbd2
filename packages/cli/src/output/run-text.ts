import type { RecordedRun, RejectCause } from '@rowpipe/runner/history';
import { countsText, noticeText } from './report-text.ts';
import { textTable } from './text-table.ts';
import { counted, digits, duration } from './wording.ts';

const EXAMPLES_SHOWN = 3;

const timeOf = ({ startedAt }: RecordedRun): string => startedAt.slice(0, 19).replace('T', ' ');
const statusOf = ({ status, dryRun }: RecordedRun): string => (dryRun ? `${status} (dry run)` : status);
const titleOf = ({ kind, name, retryOf }: RecordedRun): string => `${kind} ${retryOf ? `${retryOf} (${name})` : name}`;

export function runsText(runs: readonly RecordedRun[]): string[] {
  if (runs.length === 0) return ['There are no runs yet'];
  return textTable(
    ['Id', 'Started (UTC)', 'Run', 'Status', 'Read', 'Written', 'Rejected', 'Time'],
    runs.map((run) => [
      String(run.id),
      timeOf(run),
      titleOf(run),
      statusOf(run),
      ...[run.read, run.inserted + run.updated, run.rejected].map(digits),
      duration(run.durationMs),
    ]),
  );
}

function causeLines({ count, field, reason, examples }: RejectCause): string[] {
  const shown = examples.slice(0, EXAMPLES_SHOWN).map(({ line, value }) => `line ${line}${value ? ` ${value}` : ''}`);
  return [
    `  ${counted(count, 'row')}: ${field === undefined ? '' : `${field} `}${reason}`,
    `    ${shown.join(', ')}${count > shown.length ? ', …' : ''}`,
  ];
}

export function runText(run: RecordedRun, causes: readonly RejectCause[]): string[] {
  const scope = Object.entries(run.scope ?? {}).map(([name, value]) => `${name}=${value}`);
  return [
    `Run ${run.id}: ${titleOf(run)}`,
    `${statusOf(run)}; started ${timeOf(run)} UTC; ${duration(run.durationMs)}`,
    ...(scope.length > 0 ? [`scope: ${scope.join(', ')}`] : []),
    ...(run.error ? [`error: ${run.error.message}`] : []),
    ...run.parts.flatMap((part) => [
      '',
      `${part.name}${part.source ? ` (${part.source})` : ''}: ${countsText(part)}`,
      ...part.notices.map((notice) => `  notice: ${noticeText(notice)}`),
      ...causes.filter((cause) => cause.part === part.name).flatMap(causeLines),
    ]),
  ];
}
