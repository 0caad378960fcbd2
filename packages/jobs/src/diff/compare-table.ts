import {
  CHANGES_SAMPLED,
  describeProblems,
  type FieldFormats,
  from,
  matchName,
  type Notices,
  partsOf,
  pullBatches,
  type Reader,
  type Row,
  RowpipeError,
  type RunPlan,
  type Shape,
} from '@rowpipe/core';
import type { Scope } from '@rowpipe/databases/contracts';
import { type FormatOptions, statedFormats } from '@rowpipe/databases/formats';
import type { DiffCounts, Difference, TableDiff } from './diff-report.ts';
import { plainDocument } from './plain-document.ts';
import { RowForm, type Side } from './row-form.ts';
import { type Surplus, UnmatchedRows } from './unmatched-rows.ts';

export interface Comparison {
  readonly table: string;
  /** Nothing for a side that lacks the table. Of a copy's plan, only the reader and the steps are used. */
  readonly sides: readonly [Reader | RunPlan | undefined, Reader | undefined];
  /** The key that the user named. */
  readonly key: readonly string[];
  /** Without that, the first of these that both sides have. */
  readonly primaryKeys: readonly (readonly string[])[];
  /** For checking a copy: malformed rows of A are passed over, and columns that only B has are no difference. */
  readonly afterCopy?: boolean;
  readonly fieldFormats?: FieldFormats;
  /** How the text and times of a side are read, as a saver takes these options. */
  readonly formatOptions?: FormatOptions;
  /** A side may lack its columns, which are the same in every row of the other. */
  readonly scope?: Scope;
  readonly signal?: AbortSignal;
  /** Gets what the readers decided, such as a detected encoding. */
  readonly notices?: Notices;
  /** Hears the number of rows in each batch. */
  onRead?(rows: number): unknown;
}

const PAGE_ROWS = 1000;

/** Pairs the rows of one key. A row without a partner is only in its side. */
function* differencesIn(group: readonly Surplus[], form: RowForm): Generator<Difference> {
  const rowsOf = function* (sign: number): Generator<Row, undefined> {
    for (const { row, count } of group) for (let left = count * sign; left > 0; left--) yield row;
  };
  const [inA, inB] = [rowsOf(1), rowsOf(-1)];
  for (;;) {
    const [a, b] = [inA.next().value, inB.next().value];
    const changes = a && b && form.changes(a, b);
    if (changes) yield { kind: 'changed', key: form.keyOf(a, 0), ...changes };
    else if (a && !b) yield { kind: 'onlyInA', key: form.keyOf(a, 0), a };
    else if (b && !a) yield { kind: 'onlyInB', key: form.keyOf(b, 1), b };
    else if (!a) return;
  }
}

/** Each side is read by a run, whose report, and whose advice to allow rejects, mean nothing in a comparison. */
function withoutRun(error: unknown): unknown {
  if (!(error instanceof RowpipeError)) return error;
  const { code, problems, source, line, record, cause } = error;
  error.report = undefined;
  return problems
    ? new RowpipeError(code, describeProblems(problems), { problems, source, line, record, cause })
    : error;
}

/** Compares two sources. It yields their differences, some at a time and in no order, and returns the summary. */
export async function* compareTable(comparison: Comparison): AsyncGenerator<Difference[], TableDiff> {
  const { table, sides, afterCopy = false, fieldFormats = {}, signal, notices, onRead } = comparison;
  const shapes: [Shape, Shape] = [{}, {}];
  const streams = sides.map((rows, side) => {
    const options = { signal, maxErrors: afterCopy && side === 0 ? Number.POSITIVE_INFINITY : undefined };
    const { reader, transformers } = rows && 'saver' in rows ? rows : partsOf(from(rows ?? []));
    // Steps get the values that they get in a copy.
    const verbatim = transformers.length === 0;
    const read: typeof reader.read = (context) =>
      reader.read({ ...context, verbatim, notice: (message, line, about) => notices?.add(message, line, about) });
    return pullBatches<Row>({ reader: { read }, transformers, options }, (shape) => {
      shapes[side] = shape;
    });
  });
  let unmatched: UnmatchedRows | undefined;
  try {
    const next = [await streams[0].next(), await streams[1].next()];
    const firstRows = next.map(({ value }): readonly Row[] => value?.rows ?? []);
    const stated = await statedFormats(comparison.formatOptions ?? {}, { notice() {} });
    const form = new RowForm({ shapes, firstRows, formats: fieldFormats, stated, afterCopy });
    const shared = comparison.primaryKeys.find((one) => one.length > 0 && one.every((name) => form.has(name)));
    const key = comparison.key.length > 0 ? comparison.key : (shared ?? []);
    form.useKey(key);
    unmatched = new UnmatchedRows(({ row, count, text }) => form.keyTextOf(row, count > 0 ? 0 : 1) ?? text);

    const read = [0, 0];
    while (!next[0].done || !next[1].done) {
      // The side that is behind goes on, so that equal rows meet soon.
      const side: Side = next[1].done || (!next[0].done && read[0] <= read[1]) ? 0 : 1;
      const given: readonly Row[] = next[side].value.rows;
      const rows = shapes.some(({ extendedJson }) => extendedJson) ? given.map(plainDocument) : given;
      for (const row of rows) unmatched.add(form.textOf(row, side), row, side === 0 ? 1 : -1);
      read[side] += rows.length;
      await unmatched.makeRoom();
      await onRead?.(rows.length);
      next[side] = await streams[side].next();
    }

    const counts: Omit<DiffCounts, 'same'> = { changed: 0, onlyInA: 0, onlyInB: 0 };
    const changedColumns = new Map<string, number>();
    const samples: Difference[] = [];
    const page: Difference[] = [];
    for await (const groups of unmatched.byKey()) {
      signal?.throwIfAborted();
      for (const group of groups) {
        for (const difference of differencesIn(group, form)) {
          if (counts[difference.kind]++ < CHANGES_SAMPLED) samples.push(difference);
          const names = difference.kind === 'changed' ? Object.keys(difference.a as Row) : [];
          for (const name of names) changedColumns.set(name, (changedColumns.get(name) ?? 0) + 1);
          if (page.push(difference) === PAGE_ROWS) yield page.splice(0);
        }
      }
    }
    yield page;

    const [columnsOnlyInA, columnsOnlyInB] = form.unpaired.map((names) =>
      names.filter((name) => !matchName(name, Object.keys(comparison.scope ?? {}))),
    );
    const missingFrom = !sides[0] ? 'a' : !sides[1] ? 'b' : undefined;
    const sameColumns = columnsOnlyInA.length === 0 && (afterCopy || columnsOnlyInB.length === 0);
    return {
      table,
      equal: samples.length === 0 && sameColumns && !missingFrom,
      ...(missingFrom && { missingFrom }),
      ...{ key, same: read[0] - counts.onlyInA - counts.changed, ...counts, columnsOnlyInA, columnsOnlyInB },
      changedColumns: Object.fromEntries(changedColumns),
      samples,
    };
  } catch (error) {
    throw withoutRun(error);
  } finally {
    await Promise.allSettled([...streams.map((stream) => stream.return(undefined)), unmatched?.close()]);
  }
}

/** Runs a comparison for its summary alone. */
export async function summarize(comparison: Comparison): Promise<TableDiff> {
  const differences = compareTable(comparison);
  for (;;) {
    const { done, value } = await differences.next();
    if (done) return value;
  }
}
