import {
  addSaved,
  type Batch,
  BatchSpool,
  type Column,
  type ColumnType,
  getField,
  isInheritedName,
  matchName,
  nearestName,
  type Row,
  RowpipeError,
  type Saved,
  type Sink,
  suggestName,
} from '@rowpipe/core';
import { createTable, type NewColumn } from '@rowpipe/databases/sql';
import type { TableJob } from '../table-job.ts';
import { TableSink, transactionOf } from '../table-sink.ts';
import { TypeSurvey } from './type-survey.ts';

type Job = Omit<TableJob, 'table'>;

function noSuchField(option: string, name: string, names: readonly string[]): RowpipeError {
  return new RowpipeError('COLUMN_MISMATCH', `${option} names "${name}", and there is no such field`, {
    hint: suggestName(name, names),
  });
}

async function create(job: Job, name: string, columns: readonly NewColumn[]): Promise<TableSink> {
  const { session, rules, context, options } = job;
  const names = columns.map((column) => column.name);
  const twin = names.find((one, at) => names.findIndex((other) => other.toLowerCase() === one.toLowerCase()) !== at);
  if (twin !== undefined) {
    const message = `a new table cannot have two columns named "${twin}" that differ only in case`;
    throw new RowpipeError('COLUMN_MISMATCH', message, {
      source: context.shape.source,
      hint: 'Rename one of the fields.',
    });
  }
  const stray = Object.keys(options.columnTypes ?? {}).find((field) => !names.includes(field));
  if (stray !== undefined) throw noSuchField('columnTypes', stray, names);
  const key = rules.key.map((one) => {
    const found = matchName(one, names);
    if (found === undefined) throw noSuchField('key', one, names);
    return found;
  });
  const near = nearestName(name, await session.tableNames());
  const table = await createTable(session, name, columns, key);
  context.notice(`created table ${name}${near === undefined ? '' : `, beside ${near}`}`, undefined, {
    code: 'TABLE_CREATED',
    facts: { table: name, similar: near },
  });
  return TableSink.open({ ...job, table, rules: { ...rules, allowEmpty: true } });
}

/** A type that says all that is needed. A decimal of unknown size does not, as some engines need one. */
function declaredType({ options }: Job, { name, type }: Column): ColumnType | undefined {
  const stated = getField(options.columnTypes ?? {}, name) as ColumnType | undefined;
  const vague =
    (type?.kind === 'decimal' && type.precision === undefined) || (type?.kind === 'other' && type.name === '');
  return stated ?? (vague ? undefined : type);
}

/**
 * Saves to a table that does not exist yet. Unless every column's type is declared, all rows first wait on disk
 * while their values are surveyed, so that the last row has as much say in the types as the first.
 */
export async function openNewTable(job: Job, name: string): Promise<Sink<Row>> {
  const { context, formats } = job;
  const known = context.shape.columns ?? [];
  const declared = known.map((column) => ({ name: column.name, type: declaredType(job, column) }));
  if (declared.length > 0 && declared.every(({ type }) => type)) return create(job, name, declared as NewColumn[]);

  const surveys = new Map(known.map((column) => [column.name, new TypeSurvey(formats)]));
  const decimals = known.filter(({ type }) => type?.kind === 'decimal').map((column) => column.name);
  const spool = new BatchSpool<Row>();
  let sink: TableSink | undefined;
  const columnOf = (field: string, survey: TypeSurvey): NewColumn => {
    const given = known.find((column) => column.name === field) ?? { name: field };
    const type = declaredType(job, given);
    if (type) return { name: field, type };
    if (given.type?.kind !== 'decimal') return { name: field, type: survey.type, mixedScale: survey.mixedScale };
    return { name: field, type: survey.decimalType, mixedScale: true };
  };

  return {
    // Nothing reaches the database before the end, whatever the transaction mode.
    undo: 'abort',
    transaction: transactionOf(job),
    async save(batch: Batch<Row>) {
      if (sink) return sink.save(batch);
      for (const row of context.shape.columns ? [] : batch.rows) {
        for (const field in row) {
          if (!surveys.has(field) && row[field] !== undefined) surveys.set(field, new TypeSurvey(formats));
        }
      }
      for (const [field, survey] of surveys) {
        if (survey.isText && !decimals.includes(field)) continue;
        const inherited = isInheritedName(field);
        for (const row of batch.rows) survey.add(inherited ? getField(row, field) : row?.[field]);
      }
      await spool.add(batch);
      return {};
    },
    async flush(last) {
      if (sink || !last || surveys.size === 0) return sink?.flush(last) ?? {};
      let saved: Saved = {};
      // The run hears of these rejects only at the end, so the limit is kept track of here.
      const rejectsLeft = (): number => context.rejectsLeft() - (saved.rejects?.length ?? 0);
      sink = await create(
        { ...job, context: { ...context, rejectsLeft } },
        name,
        [...surveys].map(([field, survey]) => columnOf(field, survey)),
      );
      for await (const batch of spool.batches()) saved = addSaved(saved, await sink.save(batch));
      const all = addSaved(saved, await sink.flush(true));
      saved = {};
      await spool.close();
      return all;
    },
    fieldFormats: () => sink?.fieldFormats() ?? {},
    async finish(end) {
      if (!sink)
        context.notice(`table ${name} was not created, since the source has no fields`, undefined, {
          code: 'TABLE_NOT_CREATED',
          facts: { table: name },
        });
      return sink?.finish(end);
    },
    async abort() {
      await spool.close();
      await sink?.abort();
    },
  };
}
