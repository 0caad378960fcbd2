import { checkArgument, checkOptions, invalidOption, listOf, matchName, Notices, type Reader } from '@rowpipe/core';
import { isSourceLocation, type SourceLocation } from '@rowpipe/files/disks';
import {
  confineEnds,
  type DatabaseEnd,
  type FileSource,
  isDatabaseEnd,
  openSource,
  primaryKeyIn,
  rejectsSaver,
  type SourceChoice,
  sourceReader,
  tableNameOf,
} from '../copy/index.ts';
import { type FormatOptions, Formats } from '../formats/index.ts';
import {
  canReadTwice,
  checkSourceScope,
  isFolder,
  isWorkbook,
  pairNames,
  selectsTables,
  selectTables,
  type TableSet,
  withTableSet,
} from '../table-set/index.ts';
import { type Comparison, summarize } from './compare-table.ts';
import { DIFF_OPTIONS, type DiffOptions, SOURCE_FORMAT_OPTIONS } from './diff-options.ts';
import { type DiffReport, diffReport, type TableDiff } from './diff-report.ts';
import { writeDifferences } from './write-differences.ts';

type End = FileSource | DatabaseEnd;
type Both<T> = readonly [T, T];
type Pair = Pick<Comparison, 'table' | 'sides' | 'primaryKeys'>;

const takenBy = (end: End, options: FormatOptions): FormatOptions =>
  Object.fromEntries(
    Object.entries(options).filter(([name, value]) => value !== undefined && end.readerOptions.includes(name)),
  );

/** Two databases, or one and a workbook that is not named after one of its tables. */
async function holdSeveral(ends: Both<End>, locations: Both<SourceLocation>, given: DiffOptions): Promise<boolean> {
  const at = ends.findIndex(isDatabaseEnd);
  if (at < 0 || given.table !== undefined || given.options?.sheet !== undefined) return false;
  const other = ends[1 - at];
  if (isDatabaseEnd(other)) return true;
  if (!isWorkbook(other) || !canReadTwice(locations[1 - at])) return false;
  return !matchName(tableNameOf(locations[1 - at]) ?? '', await (ends[at] as DatabaseEnd).tableNames());
}

async function* onePair(ends: Both<End>, locations: Both<SourceLocation>, given: DiffOptions): AsyncGenerator<Pair> {
  const { table, otherTable = table, options = {} } = given;
  const stray = Object.keys(options).find(
    (name) => options[name] !== undefined && !ends.some((end) => end.readerOptions.includes(name)),
  );
  if (stray) throw invalidOption('diff', `options.${stray} applies to neither side`);
  if (table !== undefined && !ends.some(isDatabaseEnd)) throw invalidOption('diff', 'options.table needs a database');
  if (given.scope) confineEnds('diff', ends[0], ends[1], given.scope);
  const read = (side: 0 | 1): ReturnType<typeof sourceReader> => {
    const named = isDatabaseEnd(ends[side]) ? [table, otherTable][side] : undefined;
    const choice = { table: named, query: undefined, fileName: tableNameOf(locations[1 - side]) };
    return sourceReader(ends[side], choice, takenBy(ends[side], options));
  };
  const [a, b] = [await read(0), await read(1)];
  yield {
    table: a.table ?? b.table ?? tableNameOf(locations[0]) ?? 'rows',
    sides: [a.reader, b.reader],
    primaryKeys: [await primaryKeyIn(ends[0], a.table), await primaryKeyIn(ends[1], b.table)],
  };
}

async function* allPairs(sets: Both<TableSet>, choices: Both<SourceChoice>, given: DiffOptions): AsyncGenerator<Pair> {
  const partners = pairNames(sets[0].names, sets[1].names);
  const paired = new Set(partners.values());
  const all = [...sets[0].names, ...sets[1].names.filter((name) => !paired.has(name))];
  const selection = given.table === undefined ? given : { tables: given.table };
  const pairs = selectTables(all, selection, sets[0].label).map((table) => ({
    table,
    names: sets[0].names.includes(table) ? [table, partners.get(table)] : [undefined, table],
  }));
  if (given.scope) {
    for (const [side, set] of sets.entries()) {
      const own = pairs.flatMap(({ names }) => names[side] ?? []);
      await checkSourceScope(set, own, given.scope, side === 0 && sets[1].end !== undefined);
    }
    confineEnds('diff', sets[0].end ?? {}, sets[1].end ?? {}, given.scope);
  }
  for (const { table, names } of pairs) {
    const sides: [Reader | undefined, Reader | undefined] = [undefined, undefined];
    const primaryKeys: (readonly string[])[] = [];
    for (const [side, name] of names.entries()) {
      if (name === undefined) continue;
      const { location, options } = sets[side].place(name);
      // The format of a file in a set is known, so opening it holds nothing that would need closing.
      const end =
        sets[side].end ??
        (await openSource(location, { ...choices[side], format: options ? 'xlsx' : choices[side].format }));
      const choice = { table: isDatabaseEnd(end) ? name : undefined, query: undefined };
      sides[side] = (await sourceReader(end, choice, takenBy(end, { ...given.options, ...options }))).reader;
      primaryKeys.push(await primaryKeyIn(end, name));
    }
    yield { table, sides, primaryKeys };
  }
}

/**
 * What `rowpipe diff` does: compares two files or tables by key, or all the tables of two databases. It compares
 * values, not the way they are written, and its memory does not grow with the rows.
 *
 * @example
 * const { equal, tables } = await diff('mysql://localhost/old', 'postgres://localhost/new');
 */
export async function diff(a: SourceLocation, b: SourceLocation, given: DiffOptions = {}): Promise<DiffReport> {
  checkArgument('diff', 'the first source', a, isSourceLocation);
  checkArgument('diff', 'the second source', b, isSourceLocation);
  checkOptions('diff', given, DIFF_OPTIONS);
  const { table, otherTable, output, scope, signal, fieldFormats, onProgress } = given;
  const { locale, dateFormat, timeZone, ...options } = given.options ?? {};
  const formatOptions = { locale, dateFormat, timeZone } as NonNullable<Comparison['formatOptions']>;
  checkOptions('diff', formatOptions, SOURCE_FORMAT_OPTIONS);
  const reading = { ...given, options };
  if (table !== undefined && selectsTables(given))
    throw invalidOption('diff', 'name one table, or choose several, not both');
  if (otherTable !== undefined && table === undefined) throw invalidOption('diff', 'otherTable needs options.table');
  if (a === '-' && b === '-') throw invalidOption('diff', 'only one side can be standard input');

  const started = performance.now();
  const formats = new Formats(given.formats);
  const choices = [given.from, given.to].map((format) => ({ formats, format, options, signal })) as [
    SourceChoice,
    SourceChoice,
  ];
  const saver = typeof output === 'string' ? await rejectsSaver(output, formats, a, b, {}, 'differences') : output;
  const notices = new Notices();

  const compare = async (pairs: AsyncIterable<Pair>): Promise<DiffReport> => {
    let read = 0;
    const comparisons = (async function* (): AsyncGenerator<Comparison> {
      for await (const pair of pairs) {
        const onRead = (rows: number): unknown => {
          read += rows;
          return onProgress?.({ table: pair.table, read, durationMs: performance.now() - started });
        };
        yield { ...pair, key: listOf(given.key), fieldFormats, formatOptions, scope, signal, onRead, notices };
      }
    })();
    const tables: TableDiff[] = saver ? await writeDifferences(comparisons, saver, signal) : [];
    if (!saver) for await (const comparison of comparisons) tables.push(await summarize(comparison));
    return diffReport(tables, notices.list(), performance.now() - started);
  };

  if (!selectsTables(given) && !isFolder(a) && !isFolder(b)) {
    const first = await openSource(a, choices[0]);
    let second: End | undefined;
    try {
      second = await openSource(b, choices[1]);
      if (!(await holdSeveral([first, second], [a, b], given)))
        return await compare(onePair([first, second], [a, b], reading));
    } finally {
      await Promise.allSettled([first.close(), second?.close()]);
    }
  }
  return withTableSet(a, choices[0], (first) =>
    withTableSet(b, choices[1], (second) => compare(allPairs([first, second], choices, reading))),
  );
}
