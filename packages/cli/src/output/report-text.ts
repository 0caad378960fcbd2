import type { Counts, Notice, Report } from '@rowpipe/core';
import { counted, digits, duration } from './wording.ts';

const OUTCOMES = ['inserted', 'updated', 'unchanged', 'skipped', 'rejected', 'deleted'] as const;
const LINES_SHOWN = 5;

export function countsText(counts: Readonly<Counts>): string {
  const outcomes = OUTCOMES.filter((name) => counts[name] > 0).map((name) => `${digits(counts[name])} ${name}`);
  return [`${counted(counts.read, 'row')} read`, ...outcomes].join(', ');
}

/** Such as `1,200 rows read, 1,197 inserted, 3 rejected in 84 ms`. */
export function summaryOf(report: Report): string {
  const text = `${countsText(report)} in ${duration(report.durationMs)}`;
  if (report.changes)
    return `Dry run${report.status === 'completed' ? '' : ` ${report.status}`}: ${text}; nothing was changed`;
  if (report.status === 'completed') return text;
  if (report.status === 'unknown') return `Outcome unknown: ${text}; the last commit may or may not have happened`;
  const kept = report.inserted + report.updated + report.deleted > 0;
  const status = report.status === 'failed' ? 'Failed' : 'Cancelled';
  return `${status}: ${text}; ${kept ? 'what was written stays' : 'nothing was written'}`;
}

export function noticeText({ message, count, lines }: Notice): string {
  const shown = lines.slice(0, LINES_SHOWN);
  const more = lines.length > shown.length ? ', …' : '';
  const where = shown.length > 0 ? `line${shown.length > 1 ? 's' : ''} ${shown.join(', ')}${more}` : '';
  const details = [count > 1 ? `${digits(count)} times` : '', where].filter(Boolean).join('; ');
  return details ? `${message} (${details})` : message;
}
