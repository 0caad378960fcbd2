import { checkArgument, checkOptions, invalidOption, is, type OptionChecks } from '@rowpipe/core';
import type { Layout, LayoutColumn, LayoutSettings } from './layout.ts';

/** A column with its place worked out. Positions count from 0, and `end` is the first one after it. */
export interface PlacedColumn {
  readonly name: string;
  readonly start: number;
  /** Infinite for a last column that takes the rest of the line. */
  readonly end: number;
  readonly align: 'left' | 'right' | undefined;
  readonly pad: string;
}

export interface PlacedLayout {
  /** From left to right. */
  readonly columns: readonly PlacedColumn[];
  readonly unit: 'characters' | 'bytes';
  /** Infinite where the last column's end is. */
  readonly length: number;
  readonly ragged: boolean;
}

const LONGEST_LINE = 100_000_000;

const COLUMN: OptionChecks<LayoutColumn> = {
  name: is.required(is.name),
  width: is.integer(1),
  start: is.integer(0),
  align: is.oneOf('left', 'right'),
  pad: is.check('one printable ASCII character', (value) => typeof value === 'string' && /^[ -~]$/.test(value)),
};

const SETTINGS: OptionChecks<LayoutSettings> = {
  columns: is.required(is.list),
  unit: is.oneOf('characters', 'bytes'),
  length: is.integer(1),
  ragged: is.boolean,
};

function settingsOf(owner: string, layout: Layout): LayoutSettings {
  if (Array.isArray(layout)) return { columns: layout };
  if ('columns' in layout && typeof layout.columns !== 'number') return layout as LayoutSettings;
  const columns = Object.entries(layout).map(([name, width]) => ({ name, width }));
  const numbered = columns.find(({ name }) => /^(?:0|[1-9]\d*)$/.test(name));
  if (numbered) {
    const message = `an object does not keep the name "${numbered.name}" in its place`;
    throw invalidOption(owner, message, 'Give the layout as a list of { name, width }.');
  }
  return { columns };
}

/** Checks a layout, and works out where each column starts and ends. */
export function placeLayout(factory: string, layout: Layout): PlacedLayout {
  checkArgument(factory, 'layout', layout, is.either(is.list, is.object));
  const owner = `${factory}, layout`;
  const settings = settingsOf(owner, layout);
  checkOptions(owner, settings, SETTINGS);
  const given = [...settings.columns];
  if (given.length === 0) throw invalidOption(owner, 'there are no columns');
  for (const [index, column] of given.entries()) checkOptions(`${owner}, column ${index + 1}`, column, COLUMN);
  if (given.every(({ start }) => start !== undefined)) given.sort((a, b) => Number(a.start) - Number(b.start));

  const base = given.some(({ start }) => start === 0) ? 0 : 1;
  const names = new Set<string>();
  const columns: PlacedColumn[] = [];
  let reached = 0;
  for (const [index, { name, width, align, pad = ' ', start: stated }] of given.entries()) {
    if (names.has(name)) throw invalidOption(owner, `two columns are named "${name}"`);
    names.add(name);
    const start = stated === undefined ? reached : stated - base;
    if (start < reached) throw invalidOption(owner, `"${name}" starts before "${given[index - 1].name}" ends`);
    const next = given.at(index + 1);
    if (width !== undefined) reached = start + width;
    else if (!next) reached = settings.length ?? Number.POSITIVE_INFINITY;
    else if (next.start !== undefined) reached = next.start - base;
    else throw invalidOption(owner, `"${name}" needs a width, or "${next.name}" a start`);
    if (reached <= start) throw invalidOption(owner, `there is no room for "${name}"`);
    columns.push({ name, start, end: reached, pad, align: align ?? (pad === '0' ? 'right' : undefined) });
  }

  const { unit = 'characters', length = reached, ragged = false } = settings;
  if (length < reached) throw invalidOption(owner, `the columns take ${reached} ${unit}, but length is ${length}`);
  if ((Number.isFinite(length) ? length : columns[columns.length - 1].start) > LONGEST_LINE) {
    throw invalidOption(owner, `a line cannot be longer than ${LONGEST_LINE} ${unit}`);
  }
  return { columns, unit, length, ragged };
}
