import type { PortableDefault } from './table-definition.ts';

const QUOTED_OR_COMMENT = /'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|--[^\n]*|\/\*.*?\*\//gs;

/** The text with the inside of its quotes, and its comments, blanked, so that a search finds only keywords. */
export const masked = (sql: string): string =>
  sql.replace(QUOTED_OR_COMMENT, (found) =>
    /^[-/]/.test(found) ? ' '.repeat(found.length) : found[0] + '_'.repeat(found.length - 2) + found[0],
  );

/** The items of the first bracket at or after `from`, and where that bracket ends. */
export function bracketItems(sql: string, from = 0): { items: string[]; end: number } {
  const mask = masked(sql);
  const items: string[] = [];
  let start = mask.indexOf('(', from) + 1;
  for (let at = start, depth = 0; start > 0 && at < mask.length; at++) {
    if (depth === 0 && (mask[at] === ',' || mask[at] === ')')) {
      items.push(sql.slice(start, at).trim());
      if (mask[at] === ')') return { items, end: at + 1 };
      start = at + 1;
    } else if (mask[at] === '(') depth++;
    else if (mask[at] === ')') depth--;
  }
  return { items, end: sql.length };
}

/** The text of a literal in single quotes. */
export const unquoted = (sql: string): string | undefined => /^'((?:[^']|'')*)'$/s.exec(sql)?.[1].replaceAll("''", "'");

const CALLS: readonly [RegExp, PortableDefault][] = [
  [
    /^(now|(current|local|utc|transaction|statement|clock)_?timestamp)(\(\d*\))?$|^datetime\('now'\)$/i,
    { call: 'now' },
  ],
  [/^(current_date|curdate|utc_date)(\(\))?$|^date\('now'\)$/i, { call: 'today' }],
  [/^(current_time|localtime|curtime|utc_time)(\(\d*\))?$|^time\('now'\)$/i, { call: 'time' }],
  [/^(gen_random_uuid|uuid_generate_v4|uuid)\(\)$/i, { call: 'uuid' }],
];

/** A default as an engine shows it, without casts, if it is a literal or a call that every engine has. */
export function portableDefault(expression: string): PortableDefault | undefined {
  const sql = expression.trim();
  const bracket = sql.startsWith('(') ? bracketItems(sql) : undefined;
  if (bracket?.end === sql.length && bracket.items.length === 1) return portableDefault(bracket.items[0]);
  if (/^([+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|true|false)$/i.test(sql)) return { value: sql.toLowerCase() };
  if (/^x'[\da-f]*'$/i.test(sql)) return { value: `\\x${sql.slice(2, -1)}` };
  const value = unquoted(sql);
  return value === undefined ? CALLS.find(([form]) => form.test(sql))?.[1] : { value };
}
