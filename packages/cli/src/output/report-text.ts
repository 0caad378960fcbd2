import { type Change, type Notice, type Report, type Row, showValue } from '@rowpipe/core';
import { counted, digits, duration } from './wording.ts';

const OUTCOMES = ['inserted', 'updated', 'unchanged', 'skipped', 'rejected', 'deleted'] as const;
const LINES_SHOWN = 5;
const FIELDS_SHOWN = 8;

/** Such as `1,200 rows read, 1,197 inserted, 3 rejected in 84 ms`. */
export function summaryOf(report: Report): string {
  const counts = OUTCOMES.filter((name) => report[name] > 0).map((name) => `${digits(report[name])} ${name}`);
  const parts = [`${counted(report.read, 'row')} read`, ...counts].join(', ');
  const text = `${parts} in ${duration(report.durationMs)}`;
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

function fields(row: Row, show = (name: string): string => showValue(row[name])): string {
  const names = Object.keys(row);
  const shown = names.slice(0, FIELDS_SHOWN).map((name) => `${name}: ${show(name)}`);
  const more = names.length - shown.length;
  return [...shown, ...(more > 0 ? [`and ${more} more`] : [])].join(', ');
}

/** Such as `update  line 3  (ean: "4001")  price: 9.5 → 12`. */
export function changeText({ action, line, key, before = {}, after = {} }: Change): string {
  const position = line === undefined ? '' : `line ${line}`;
  if (action !== 'update') {
    return [action, position, fields({ ...key, ...before, ...after })].filter(Boolean).join('  ');
  }
  const changed = fields(after, (name) => `${showValue(before[name] ?? null)} → ${showValue(after[name])}`);
  return [action, position, key && `(${fields(key)})`, changed].filter(Boolean).join('  ');
}
