import { getField, matchName, passReview, type Row, rowByRow, setField, type Transformer } from '@rowpipe/core';
import { fieldsWhere, isEmpty } from '@rowpipe/transforms/paths';
import { rowStep } from '../model/index.ts';
import type { Binding, Relation } from './binding.ts';

/** Leaves out the source columns that go by their names, where such a name also means a column of `set`. */
export function keepSetColumns(binding: Binding): Transformer[] {
  const { columnNames, fields, sets, table } = binding;
  if (!binding.keepsRest || !table || columnNames.length === 0 || sets.length === 0) return [];
  const taken = sets.flatMap(({ target }) => matchName(target, columnNames) ?? []);
  const open: Transformer['open'] = ({ shape, notice }) => {
    const verdicts = new Map<string, boolean>();
    const passes = (name: string): boolean => {
      if (!verdicts.has(name)) {
        verdicts.set(name, fields.has(name) || !taken.includes(matchName(name, columnNames) as string));
        const about = { code: 'FIELDS_IGNORED', facts: { fields: [name], table: table.name } };
        if (!verdicts.get(name)) notice(`field "${name}" is ignored: the importer sets its column`, undefined, about);
      }
      return verdicts.get(name) as boolean;
    };
    const columns = shape.columns?.filter(({ name }) => passes(name));
    const allPass = columns !== undefined && columns.length === shape.columns?.length;
    const change = (row: Row): Row => (Object.keys(row).every(passes) ? row : fieldsWhere(row, passes));
    return {
      shape: { ...shape, columns },
      transform: (batch) => (allPass ? batch : rowByRow(batch, change)),
      salvage: change,
      review: ({ rows, origins }) => passReview({ rows: rows.map(change), origins }),
      rolledBack: () => {},
    };
  };
  return [{ open }];
}

/** The parts of a composite key that come from `set` name no row by themselves, so they are empty where the others are. */
export function blankSetParts(relation: Relation): Transformer[] {
  if (relation.kind !== 'relate') return [];
  const { fields, setFields } = relation;
  const read = fields.filter((field) => !setFields.includes(field));
  if (setFields.length === 0 || read.length === 0) return [];
  const change = (row: Row): Row => {
    if (!read.every((field) => isEmpty(getField(row, field)))) return row;
    const result = { ...row };
    for (const field of setFields) setField(result, field, getField(row, read[0]));
    return result;
  };
  const step = rowStep(({ shape }) => {
    const offered = shape.columns?.some(({ name }) => read.includes(name)) ?? true;
    if (offered) return { shape, change };
    const isKept = (name: string): boolean => !setFields.includes(name);
    const columns = shape.columns?.filter(({ name }) => isKept(name));
    return { shape: { ...shape, columns }, change: (row) => fieldsWhere(row, isKept) };
  });
  return [step];
}
