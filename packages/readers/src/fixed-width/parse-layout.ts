import { invalidOption, messageOf, RowpipeError, suggestName } from '@rowpipe/core';
import { type Layout, placeLayout } from '@rowpipe/text/layout';

/** The headings of a CSV layout, and the property of a column that each gives. */
const HEADINGS = new Map([
  ['column', 'name'],
  ['name', 'name'],
  ['start', 'start'],
  ['length', 'width'],
  ['width', 'width'],
  ['align', 'align'],
  ['pad', 'pad'],
]);

const SETTING = /^#\s*(\w+)\s*:(.*)$/;

function typed(text: string): string | number | boolean {
  if (text === 'true' || text === 'false') return text === 'true';
  return /^\d+$/.test(text) ? Number(text) : text;
}

async function csvLayout(text: string, fail: (reason: string, hint?: string) => RowpipeError): Promise<unknown> {
  const { parse } = await import('csv-parse/sync');
  const lines = text.split(/\r\n?|\n/);
  const settings: [string, unknown][] = [];
  while (lines[0]?.startsWith('#')) {
    const setting = SETTING.exec(lines.shift() as string);
    if (setting) settings.push([setting[1], typed(setting[2].trim())]);
  }
  const delimiter = /[,;\t]/.exec(lines[0] ?? '')?.[0] ?? ',';
  const [header = [], ...rows]: string[][] = parse(lines.join('\n'), {
    delimiter,
    trim: true,
    skip_empty_lines: true,
    skip_records_with_empty_values: true,
  });
  const properties = header.map((heading) => HEADINGS.get(heading.toLowerCase()));
  if (!properties.includes('name')) throw fail('a layout is JSON, or CSV with the header column,start,length');
  // Other columns, such as a description, are common. But without lengths, one may have been meant to give them.
  const unknown = header.find((_, index) => properties[index] === undefined);
  if (unknown !== undefined && !(properties.includes('width') && properties.includes('start'))) {
    throw fail(`a layout has no "${unknown}"`, suggestName(unknown, [...HEADINGS.keys()]));
  }
  const columns = rows.map((cells) =>
    Object.fromEntries(
      cells.flatMap((cell, index) => {
        const property = properties[index];
        if (property === undefined || cell === '') return [];
        return [[property, property === 'start' || property === 'width' ? typed(cell) : cell]];
      }),
    ),
  );
  return { ...Object.fromEntries(settings), columns };
}

/** Reads and checks the text of a layout file: JSON, or CSV with `column,start,length`. `name` is for messages. */
export async function parseLayout(text: string, name = 'the layout file'): Promise<Layout> {
  const fail = (reason: string, hint?: string): RowpipeError => invalidOption(name, reason, hint);
  // Trimming takes off a byte-order mark too.
  const content = text.trim();
  let layout: Layout;
  try {
    layout = /^[[{]/.test(content) ? JSON.parse(content) : await csvLayout(content, fail);
  } catch (error) {
    throw error instanceof RowpipeError ? error : fail(messageOf(error));
  }
  placeLayout(name, layout);
  return layout;
}
