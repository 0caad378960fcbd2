import { getField } from '@rowpipe/core';
import type { Inspection } from '@rowpipe/jobs/inspect';
import { typeText } from '../type-text.ts';
import { cellText, textTable } from './text-table.ts';
import { counted, digits } from './wording.ts';

const LINE_ENDS: Readonly<Record<string, string>> = { '\n': 'LF', '\r\n': 'CRLF', '\r': 'CR' };

const signText = (sign: string | false | undefined): string | undefined =>
  sign === false ? 'none' : sign?.replace(/^\t$/, 'tab').replace(/^ $/, 'space');

/** An inspection for a person, within `width` columns where that is given. */
export function inspectionText(found: Inspection, width?: number): string[] {
  const { dialect = {}, tables, columns, sample } = found;
  const listsTables = tables !== undefined && found.table === undefined;
  const rows = `${found.complete ? '' : 'more than '}${digits(found.rows)}`;
  const facts = Object.entries({
    Source: found.source,
    Format: found.format,
    Encoding: found.encoding,
    Delimiter: signText(dialect.delimiter),
    Quote: signText(dialect.quote),
    Escape: signText(dialect.escape),
    'Line end': dialect.lineEnd && LINE_ENDS[dialect.lineEnd],
    Path: dialect.path,
    Table: found.table,
    Rows: listsTables
      ? undefined
      : `${rows}${found.rejected ? `, and ${counted(found.rejected, 'malformed row')}` : ''}`,
  }).flatMap(([name, value]) => (value === undefined ? [] : `${`${name}:`.padEnd(11)}${value}`));

  const names = columns.map(({ name }) => name);
  const typeHeading = columns.every(({ declared }) => declared) ? 'Type' : 'Likely type';
  const described = columns.map(({ name, type, nulls }) => [name, typeText(type), digits(nulls)]);
  const cells = sample.map((row) => names.map((name) => cellText(getField(row, name))));
  const sections = [
    facts,
    listsTables
      ? [`${counted(tables.length, 'table')}; look at one with --table`, ...tables.map((name) => `  ${name}`)]
      : [],
    columns.length > 0 ? textTable(['Column', typeHeading, 'Nulls'], described) : [],
    sample.length > 0 ? textTable(names, cells, width) : [],
    found.problems.map((problem) => `malformed: ${problem}`),
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).slice(1);
}
