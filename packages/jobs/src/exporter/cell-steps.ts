import {
  Decimal,
  fitsDouble,
  getField,
  listOf,
  plainDecimal,
  type Row,
  setField,
  type Transformer,
  toText,
} from '@rowpipe/core';
import { dateFormatReader } from '@rowpipe/text/dates';
import { stringifyJson } from '@rowpipe/text/json';
import { decimalMarkOf } from '@rowpipe/text/values';
import type { Binding, Relation } from '../importer/index.ts';
import { rowStep } from '../model/index.ts';
import { noInverse } from './export-target.ts';

/** The formats that have their own lists, objects and numbers. */
const STRUCTURED = ['json', 'ndjson'];

function cellStep(headings: readonly string[] | undefined, write: (value: unknown) => unknown): Transformer {
  return rowStep(({ shape }) => ({
    shape,
    change(row) {
      const result: Row = { ...row };
      for (const name of headings ?? Object.keys(row)) {
        const value = getField(row, name);
        if (value !== undefined && value !== null) setField(result, name, write(value));
      }
      return result;
    },
  }));
}

function isNested(relation: Relation): boolean {
  if (relation.kind === 'relate') return relation.fields.length < listOf(relation.options.match).length;
  return relation.kind === 'children' || !relation.options.numbered;
}

/** Children, lists of links and composite keys go into one cell as JSON, which is how an import reads them there. */
export function nestedCellSteps({ relations, fields }: Binding, format: string): Transformer[] {
  if (STRUCTURED.includes(format)) return [];
  const nested = relations.filter(isNested);
  const headings = nested.map((relation) => String(listOf(fields.get(relation.fields[0])?.from)[0]));
  return headings.length > 0
    ? [cellStep(headings, (value) => (typeof value === 'string' ? value : stringifyJson(value)))]
    : [];
}

/** Where the importer reads `1.250` as a whole number, a fraction must be written with a comma. */
export function localeSteps(locale: string | undefined, format: string): Transformer[] {
  if (locale === undefined || decimalMarkOf(locale) === '.' || STRUCTURED.includes(format)) return [];
  const withComma = (value: unknown): unknown => {
    if (!(value instanceof Decimal) && typeof value !== 'number') return value;
    const text = plainDecimal(toText(value)) ?? toText(value);
    return !text.includes('.') || (format === 'xlsx' && fitsDouble(text)) ? value : text.replace('.', ',');
  };
  return [cellStep(undefined, withComma)];
}

const ISO_SAMPLES = ['2021-04-05', '2021-04-05T06:07', '2021-04-05T06:07:08', '2021-04-05T06:07:08Z'];

/** Dates are written in ISO form, which a format such as `yyyy-dd-MM` would read as another day. */
export async function checkDateFormat(name: string, { definition, relations }: Binding): Promise<void> {
  const { dateFormat, locale } = definition.save;
  const read = dateFormat === undefined ? undefined : await dateFormatReader(dateFormat, locale);
  if (ISO_SAMPLES.some((text) => read?.(text)?.startsWith('2021-04-05') === false)) {
    throw noInverse(name, `the dateFormat ${dateFormat}`, 'Give the format to convert.date in mapAndTransform.');
  }
  for (const relation of relations) if (relation.kind === 'children') await checkDateFormat(name, relation.child);
}
