import {
  addSaved,
  BatchSpool,
  type Column,
  type ColumnType,
  getField,
  isInheritedName,
  type Row,
  type Saved,
  type Sink,
} from '@rowpipe/core';
import { MarkEvidence } from '@rowpipe/databases/formats';
import { type NewColumn, nativeTypeOf } from '@rowpipe/databases/sql';
import type { TableJob } from '../table-job.ts';
import { type TableSink, transactionOf } from '../table-sink.ts';
import { TypeSurvey } from './type-survey.ts';

export type Job = Omit<TableJob, 'table'>;

export interface ColumnMaker {
  /** Whether a field needs a new column. */
  needs(field: string): boolean;
  /** Makes the columns, and opens the table's sink. Gives nothing if there is no table to save to. */
  make(job: Job, columns: readonly NewColumn[]): Promise<TableSink | undefined>;
  /** The table has rows already, so a mode that deletes must hear of the rejected ones. */
  readonly hasRows?: boolean;
  /** A decimal of no declared size gets all the room there is, and not only what this run's rows need. */
  readonly widestDecimals?: boolean;
}

/** A type that says all that is needed. A decimal of unknown size does not, unless it comes from the same engine. */
function declaredType({ options, session }: Job, { name, type }: Column): ColumnType | undefined {
  const stated = getField(options.columnTypes ?? {}, name) as ColumnType | undefined;
  const vague =
    (type?.kind === 'decimal' && type.precision === undefined) || (type?.kind === 'other' && type.name === '');
  const native = type && nativeTypeOf(type)?.engine === session.dialect.engine;
  return stated ?? (vague && !native ? undefined : type);
}

function newColumn(job: Job, given: Column, survey: TypeSurvey, widest = false): NewColumn {
  const { name } = given;
  const type = declaredType(job, given);
  if (type) return { name, type };
  if (given.type?.kind !== 'decimal') return { name, type: survey.type, mixedScale: survey.mixedScale };
  return { name, type: widest ? survey.widestDecimalType : survey.decimalType, mixedScale: true };
}

/**
 * Saves rows that need new columns. Unless the type of each is declared, all rows first wait on disk while their values
 * are surveyed, so that the last row has as much say in the types as the first.
 */
export async function openSurveying(job: Job, maker: ColumnMaker): Promise<Sink<Row>> {
  const { needs, make, hasRows, widestDecimals } = maker;
  const { context, formats, rules } = job;
  const known = context.shape.columns?.filter(({ name }) => needs(name));
  const evidence = new MarkEvidence(context.shape);
  const surveys = new Map(known?.map((column) => [column.name, { column, survey: new TypeSurvey(formats, evidence) }]));
  const columns = (): NewColumn[] =>
    [...surveys.values()].map(({ column, survey }) => newColumn(job, column, survey, widestDecimals));
  let sink = known?.every((column) => declaredType(job, column)) ? await make(job, columns()) : undefined;
  if (sink) return sink;

  const spool = new BatchSpool<Row>();
  const seen = new Set<string>();
  const spared: (Partial<Row> | undefined)[] = [];
  const spare: Sink<Row>['spare'] = async (rows) => {
    if (sink) await sink.spare?.(rows);
    else for (const row of rows) spared.push(row);
  };
  return {
    // Nothing reaches the database before the end, whatever the transaction mode.
    undo: 'abort',
    transaction: transactionOf(job),
    spare: hasRows && (rules.prunes || rules.mode === 'overwrite') ? spare : undefined,
    async save(batch) {
      if (sink) return sink.save(batch);
      for (const row of known ? [] : batch.rows) {
        for (const name in row) {
          if (seen.has(name) || row[name] === undefined) continue;
          seen.add(name);
          if (needs(name)) surveys.set(name, { column: { name }, survey: new TypeSurvey(formats, evidence) });
        }
      }
      for (const [name, { column, survey }] of surveys) {
        if (survey.isText && column.type?.kind !== 'decimal') continue;
        const inherited = isInheritedName(name);
        for (const row of batch.rows) survey.add(inherited ? getField(row, name) : row?.[name]);
      }
      evidence.addFirst(batch);
      await spool.add(batch);
      return {};
    },
    async flush(last) {
      if (sink || !last) return sink?.flush(last) ?? {};
      let saved: Saved = {};
      // The run hears of these rejects only at the end, so the limit is kept track of here.
      const rejectsLeft = (): number => context.rejectsLeft() - (saved.rejects?.length ?? 0);
      sink = await make({ ...job, context: { ...context, rejectsLeft } }, columns());
      if (!sink) return {};
      await sink.spare?.(spared.splice(0));
      for await (const batch of spool.batches()) saved = addSaved(saved, await sink.save(batch));
      const all = addSaved(saved, await sink.flush(true));
      saved = {};
      await spool.close();
      return all;
    },
    fieldFormats: () => sink?.fieldFormats() ?? {},
    finish: (end) => sink?.finish(end),
    async abort() {
      await spool.close();
      await sink?.abort();
    },
  };
}
