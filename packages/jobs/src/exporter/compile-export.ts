import {
  andThen,
  filterStep,
  getField,
  listOf,
  matchName,
  type Row,
  RowpipeError,
  type RunPlan,
  suggestName,
  type Transformer,
} from '@rowpipe/core';
import { type Database, storeOf, type Table } from '@rowpipe/databases/contracts';
import { conditionsOf, tableReader } from '@rowpipe/readers/database';
import { type FieldOptions, mapFields } from '@rowpipe/transforms/mapping';
import { expand } from '@rowpipe/transforms/reshaping';
import { validate } from '@rowpipe/transforms/validation';
import { Binding, emptyImporter, type ImporterDefinition, literal } from '../importer/index.ts';
import { backwardSteps, isMarked, spreadSteps, unrelateStep, withRest } from './backward-steps.ts';
import { checkDateFormat, localeSteps, nestedCellSteps } from './cell-steps.ts';
import type { ExportDefinition, ExporterDefinition } from './definition.ts';
import type { ExportTarget } from './export-target.ts';
import { readBackSteps } from './read-back-steps.ts';

/** The formats in which a path such as `customer.email` leads into an object. */
const NESTING = ['json', 'ndjson', 'xml'];

type Parts = Pick<RunPlan, 'reader' | 'transformers'>;

function bind(definition: ImporterDefinition, database: Database): Promise<Binding & { readonly table: Table }> {
  return storeOf(database, 'export').withSession(async (session) => {
    const binding = await Binding.open(definition, session);
    if (binding.table) return binding as Binding & { readonly table: Table };
    const { table } = definition.model;
    throw new RowpipeError('NOT_FOUND', `there is no table "${table}"`, {
      hint: suggestName(table, await session.tableNames()),
    });
  });
}

/** An importer's own rows are those with the constants in its key, within `matchWhere` and `deleteWhere`, and not marked as deleted. */
async function importerParts(
  name: string,
  definition: ImporterDefinition,
  database: Database,
  { format, reading }: ExportTarget,
): Promise<Parts> {
  const binding = await bind(definition, database);
  await checkDateFormat(name, binding);
  const { key, table } = binding;
  const { softDelete, locale } = definition.save;
  const columnOf = (field: string): string => matchName(field, binding.columnNames) ?? field;
  const conditions = [...conditionsOf(binding.ownRows), ...conditionsOf(definition.save.matchWhere)];
  const mark = softDelete && columnOf(softDelete);
  const keyColumns = key.columns.map(columnOf);
  const hasKey = validate<Row>((row) => {
    const field = keyColumns.find((column) => (getField(row, column) ?? null) === null);
    const reason = 'the key has no value, so the row could not be imported again';
    return field === undefined || { field, reason, reasonCode: 'KEY_MISSING' };
  });
  return {
    reader: tableReader(database, table.name, { conditions, primaryKey: table.primaryKey }),
    transformers: [
      ...(mark ? [filterStep<Row>((row) => !isMarked(row, mark))] : []),
      ...(keyColumns.length > 0 ? [hasKey] : []),
      ...backwardSteps(name, binding, database, { nests: NESTING.includes(format) }),
      ...localeSteps(locale, format),
      ...nestedCellSteps(binding, format),
      ...readBackSteps(format, reading),
    ],
  };
}

/** The headings in the order of their definition. Without any column of its own, it has all but the relations' ids. */
function headingsStep({ entries }: ExporterDefinition, binding: Binding): Transformer[] {
  const relations = [...binding.relations];
  const fields = entries.flatMap((entry): [string, FieldOptions][] => {
    if (entry.kind === 'field')
      return [
        [entry.target, { ...entry.field, required: binding.capabilities.declaresTables && 'from' in entry.field }],
      ];
    return (relations.shift()?.fields ?? []).map((from, at) => [
      literal(String(listOf(entry.sources[at])[0])),
      { from, required: false, convert: 'convert' in entry.options ? entry.options.convert : undefined },
    ]);
  });
  if (fields.length === 0) return [];
  const mapping = mapFields(Object.fromEntries(fields));
  if (entries.some((entry) => entry.kind === 'field' && 'from' in entry.field)) return [mapping];
  const hidden = [
    ...binding.relations.flatMap((one) => [...one.fields, ...one.columns]),
    ...fields.map(([heading]) => heading),
  ];
  return [withRest(mapping, (name) => matchName(name, hidden) === undefined, 'before')];
}

async function exporterParts(
  name: string,
  definition: ExporterDefinition,
  database: Database,
  format: string,
): Promise<Parts> {
  const { model, entries, joins, filters, rowMakers } = definition;
  const binding = await bind(
    { ...emptyImporter(model), entries: entries.filter(({ kind }) => kind !== 'field') },
    database,
  );
  const columns = entries.flatMap((entry) => (entry.kind === 'field' ? listOf(entry.field.from).map(String) : []));
  const joined = joins.length > 0 ? [...new Set(columns.filter((column) => column.includes('.')))] : [];
  return {
    reader: tableReader(database, binding.table.name, {
      conditions: definition.conditions,
      joins: definition.joins,
      orderBy: definition.orderBy,
      query: definition.query,
      joined,
      primaryKey: binding.table.primaryKey,
    }),
    transformers: [
      ...filters.map((keep) => filterStep(keep)),
      ...binding.relations.map((relation) => unrelateStep(name, relation, binding, database)),
      ...headingsStep(definition, binding),
      ...spreadSteps(binding),
      ...rowMakers.map((make) =>
        expand<Row, Row>((row, origin) =>
          andThen(make({ ...row }, origin.raw, origin), (made) => listOf(made ?? undefined)),
        ),
      ),
      ...nestedCellSteps(binding, format),
    ],
  };
}

/** An exporter, or an importer run backwards, as the parts of a pipeline. Nothing is open yet. */
export async function compileExport(
  name: string,
  definition: ExportDefinition,
  database: Database,
  target: ExportTarget,
): Promise<Omit<RunPlan, 'options'>> {
  const parts =
    'targetOptions' in definition
      ? exporterParts(name, definition, database, target.format)
      : importerParts(name, definition, database, target);
  return { ...(await parts), saver: target.saver };
}
