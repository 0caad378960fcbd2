import { checkOptions, from, type Pipeline, RowpipeError, type Saver } from '@rowpipe/core';
import type { FormatOptions } from '../formats/index.ts';
import { partsOfMap, SOURCE_MAP_OPTIONS, type SourceMap, type SourceMapOptions } from '../source-map/index.ts';
import type { CopySettings } from './copy-options.ts';
import type { DatabaseEnd } from './database-end.ts';
import { routeOptions } from './route-options.ts';
import { type FileSource, isDatabaseEnd, sourceReader } from './source-end.ts';
import { tableNameOf, tableToRead, tableToWrite } from './table-names.ts';
import type { FileTarget } from './target-end.ts';

interface Ends {
  readonly source: FileSource | DatabaseEnd;
  readonly sourceLocation: unknown;
  readonly target: FileTarget | DatabaseEnd;
  readonly targetLocation: unknown;
}

async function sourceRows(
  map: SourceMap,
  { source, target, targetLocation }: Ends,
  options: CopySettings,
  reading: FormatOptions,
): Promise<{ rows: Pipeline; table?: string }> {
  const { hasQuery, read } = partsOfMap(map);
  if (!hasQuery || !isDatabaseEnd(source)) {
    const { reader, table } = await sourceReader(source, tableToRead(source, target, targetLocation, options), reading);
    return { rows: from(reader), table };
  }
  const { query, sourceTable, table } = options;
  const rivals = { query, sourceTable, columns: reading.columns, table: isDatabaseEnd(target) ? undefined : table };
  const [rival] = Object.entries(rivals).find(([, value]) => value !== undefined) ?? [];
  if (!rival) return read(source.database);
  throw new RowpipeError('INVALID_OPTION', `options.${rival} cannot be combined with a map that has a query`);
}

/** The rows and the saver of a copy that has a source map. */
export async function mappedEnds(
  map: SourceMap,
  ends: Ends,
  copyOptions: CopySettings,
): Promise<{ reader: Pipeline; saver: Saver; table?: string }> {
  const { source, target } = ends;
  const parts = partsOfMap(map);
  const { locale, timeZone, ...others } = copyOptions.options ?? {};
  const localeOptions = { locale, timeZone } as SourceMapOptions;
  checkOptions('copy', localeOptions, SOURCE_MAP_OPTIONS);
  // The map uses `locale` and `timeZone`, so they are allowed even if neither end takes them.
  const taken = Object.entries(localeOptions).filter(([name]) =>
    [...source.readerOptions, ...target.saverOptions].includes(name),
  );
  const options = { ...others, ...Object.fromEntries(taken) };
  const { reading, saving } = routeOptions(options, source, target, copyOptions.targetOptions);
  const { rows, table: read } = await sourceRows(map, ends, copyOptions, reading);
  if (!isDatabaseEnd(target))
    return { reader: rows.through(parts.step(localeOptions)), saver: await target.saver(saving) };

  const otherwise = isDatabaseEnd(source) ? read : tableNameOf(ends.sourceLocation);
  const choice = { table: copyOptions.table, otherwise, options: saving };
  const { table, steps, saver } = await parts.into(target.database, choice, localeOptions);
  tableToWrite(table, target === source ? read : undefined);
  return { reader: rows.through(...steps), saver, table };
}
