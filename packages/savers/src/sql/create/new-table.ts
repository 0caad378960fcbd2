import {
  type ColumnType,
  foldName,
  getField,
  matchName,
  nearestName,
  type Row,
  RowpipeError,
  type SaveContext,
  type Sink,
  suggestName,
} from '@rowpipe/core';
import { checkMayCreate, createTable, type NewColumn } from '@rowpipe/databases/sql';
import { TableSink } from '../table-sink.ts';
import { type Job, openSurveying } from './surveying-sink.ts';

function noSuchField(option: string, name: string, names: readonly string[]): RowpipeError {
  return new RowpipeError('COLUMN_MISMATCH', `${option} names "${name}", and there is no such field`, {
    hint: suggestName(name, names),
  });
}

/** Refuses new columns that most engines could not tell apart. */
export function checkCase(columns: readonly NewColumn[], { shape }: SaveContext): void {
  const lower = columns.map(({ name }) => name.toLowerCase());
  const twin = columns.find((_, at) => lower.indexOf(lower[at]) !== at);
  if (!twin) return;
  const message = `a new table cannot have two columns named "${twin.name}" that differ only in case`;
  throw new RowpipeError('COLUMN_MISMATCH', message, { source: shape.source, hint: 'Rename one of the fields.' });
}

/** A new table gets the columns of the scope, with the types of its values unless `columnTypes` has others. */
function scopeColumns({ session, options }: Job): NewColumn[] {
  return Object.entries(session.scope ?? {}).map(([name, value]) => {
    const isInteger = typeof value === 'number' || typeof value === 'bigint';
    const own: ColumnType = isInteger
      ? { kind: 'integer', bits: 64 }
      : { kind: typeof value === 'boolean' ? 'boolean' : 'text' };
    return { name, type: (getField(options.columnTypes ?? {}, name) as ColumnType | undefined) ?? own };
  });
}

async function create(job: Job, name: string, surveyed: readonly NewColumn[]): Promise<TableSink> {
  const { session, rules, context, options } = job;
  const scoped = scopeColumns(job);
  const isScoped = (field: string): boolean => scoped.some((column) => foldName(column.name) === foldName(field));
  const columns = [...scoped, ...surveyed.filter((column) => !isScoped(column.name))];
  const names = columns.map((column) => column.name);
  checkCase(columns, context);
  const stray = Object.keys(options.columnTypes ?? {}).find((field) => !names.includes(field));
  if (stray !== undefined) throw noSuchField('columnTypes', stray, names);
  const key = rules.key.map((one) => {
    const found = matchName(one, names);
    if (found === undefined) throw noSuchField('key', one, names);
    return found;
  });
  const near = nearestName(name, await session.tableNames());
  const table = await createTable(
    session,
    name,
    columns,
    key.length > 0 ? [...new Set([...names.filter(isScoped), ...key])] : [],
  );
  context.notice(`created table ${name}${near === undefined ? '' : `, beside ${near}`}`, undefined, {
    code: 'TABLE_CREATED',
    facts: { table: name, similar: near },
  });
  return TableSink.open({ ...job, table, rules: { ...rules, allowEmpty: true } });
}

/** Saves to a table that does not exist yet. */
export async function openNewTable(job: Job, name: string): Promise<Sink<Row>> {
  let created = false;
  // The table is created only when the whole source has been read.
  await checkMayCreate(job.session, name);
  const sink = await openSurveying(job, {
    needs: () => true,
    async make(surveyed, columns) {
      created = columns.length > 0;
      return created ? create(surveyed, name, columns) : undefined;
    },
  });
  if (created) return sink;
  return {
    ...sink,
    finish(end) {
      const about = { code: 'TABLE_NOT_CREATED', facts: { table: name } };
      if (!created)
        job.context.notice(`table ${name} was not created, since the source has no fields`, undefined, about);
      return sink.finish?.(end);
    },
  };
}
