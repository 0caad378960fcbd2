import type { Batch, Reject, Row } from '../contracts/batch.ts';
import type { Shape } from '../contracts/shape.ts';
import { describeProblems } from '../errors/problems.ts';

/** The fields that a reject adds to its source row. */
export const REJECT_FIELDS: readonly string[] = ['_line', '_error'];

function isRejectRow(row: unknown): row is Row {
  return typeof row === 'object' && row !== null && '_error' in row && '_line' in row;
}

/** A row without the two fields, if it has them both. */
export function withoutRejectFields<T>(row: T): T {
  if (!isRejectRow(row)) return row;
  const { _line, _error, ...fields } = row;
  return fields as T;
}

export function batchWithoutRejectFields<T>(batch: Batch<T>): Batch<T> {
  if (!batch.rows.some((row) => (row as Row | undefined)?._error !== undefined)) return batch;
  return { rows: batch.rows.map(withoutRejectFields), origins: batch.origins };
}

export function shapeWithoutRejectFields(shape: Shape): Shape {
  const columns = shape.columns?.filter(({ name }) => !REJECT_FIELDS.includes(name));
  return columns?.length === (shape.columns?.length ?? 0) - 2 ? { ...shape, columns } : shape;
}

export function shapeOfRejects(source: Shape): Shape {
  const columns = shapeWithoutRejectFields(source).columns?.filter(({ name }) => !REJECT_FIELDS.includes(name));
  return {
    ...source,
    columns: columns && [
      ...columns,
      { name: '_line', type: { kind: 'integer', bits: 64 } },
      { name: '_error', type: { kind: 'text' } },
    ],
  };
}

/** A reject as a rejects saver gets it. */
export function rowOfReject({ origin: { raw, line, record }, problems }: Reject): Row {
  const fields = typeof raw === 'object' && raw !== null && !Array.isArray(raw) ? raw : { value: raw };
  return { ...withoutRejectFields(fields), _line: line ?? record, _error: describeProblems(problems) };
}

/** A source row that became several rows may have several rejects. Its rejects file has it once, with all their problems. */
export function onePerSourceRow(rejects: readonly Reject[]): Reject[] {
  const merged: Reject[] = [];
  for (const reject of rejects) {
    const last = merged.at(-1);
    if (last?.origin.record !== reject.origin.record || last.origin.source !== reject.origin.source)
      merged.push(reject);
    else {
      const known = new Set(last.problems.map((problem) => describeProblems([problem])));
      const added = reject.problems.filter((problem) => !known.has(describeProblems([problem])));
      merged[merged.length - 1] = { ...last, problems: [...last.problems, ...added] };
    }
  }
  return merged;
}

/** In a table of rejects, an empty cell cannot tell null from absent. This column lists a row's absent fields, as JSON. */
export const ABSENT_FIELD = '_absent';

export const listsAbsent = ({ columns = [] }: Shape): boolean =>
  [ABSENT_FIELD, ...REJECT_FIELDS].every((field) => columns.some(({ name }) => name === field));

/** A row from such a table, without that column and without the listed fields that are still empty. */
export function withoutAbsent(row: Row): Row {
  const listed: readonly string[] = String(row[ABSENT_FIELD] ?? '').match(/"(?:[^"\\]|\\.)*"/g) ?? [];
  const isAbsent = (name: string): boolean => listed.includes(JSON.stringify(name));
  return Object.fromEntries(
    Object.entries(row).filter(([name, value]) => name !== ABSENT_FIELD && (value !== null || !isAbsent(name))),
  );
}
