import { type FieldFormats, invalidOption, listOf, type Reader } from '@rowpipe/core';
import type { FormatOptions } from '@rowpipe/databases/formats';
import type { SourceLocation, TargetLocation } from '@rowpipe/files/disks';
import type { TableOptions } from '@rowpipe/savers/table';
import { type CopySettings, isDatabaseEnd, type OpenCopy, primaryKeyIn, withCopy } from '../copy/index.ts';
import { Formats } from '../formats/index.ts';
import { canReadTwice } from '../table-set/index.ts';
import { summarize } from './compare-table.ts';
import type { TableDiff } from './diff-report.ts';

/** Refuses, before any work, a copy that could not be checked afterwards. */
export function checkVerifiable(source: SourceLocation, target: TargetLocation, { to, formats }: CopySettings): void {
  if (!canReadTwice(source) || !canReadTwice(target)) {
    throw invalidOption('copy', 'options.verify reads the source and the target again, which a stream does not allow');
  }
  const known = new Formats(formats);
  const format = to ?? known.nameFor(target);
  if (format && known.namesWith('saver').includes(format)) known.named(format, 'reader');
}

/** Reads the target with the options that it was written with. */
async function targetReader(
  location: SourceLocation,
  { target, table, saving }: OpenCopy,
  settings: CopySettings,
): Promise<Reader> {
  if (isDatabaseEnd(target)) return target.reader(table, undefined, {});
  const format = new Formats(settings.formats).named(target.kind, 'reader');
  const { nullToken, columns, ...written } = saving ?? {};
  const options = Object.entries({ ...written, nullTokens: nullToken === undefined ? undefined : [nullToken] });
  return format.reader(location, Object.fromEntries(options.filter(([name]) => format.readerOptions?.includes(name))));
}

/** Compares the rows that a copy reads with those that its target holds. `fieldFormats` are from its report. */
export function verifyCopy(
  source: SourceLocation,
  target: TargetLocation,
  settings: CopySettings,
  fieldFormats: FieldFormats | undefined,
): Promise<TableDiff> {
  const { key, locale, dateFormat, timeZone }: TableOptions & FormatOptions = {
    ...settings.options,
    ...settings.targetOptions,
  };
  return withCopy(source, target, { ...settings, rejects: undefined }, async (ends) => {
    const sourceTable = settings.query || settings.map ? undefined : (settings.sourceTable ?? ends.table);
    return summarize({
      table: sourceTable ?? ends.table ?? 'rows',
      sides: [ends.plan, await targetReader(target as SourceLocation, ends, settings)],
      key: listOf(key),
      primaryKeys: [await primaryKeyIn(ends.source, sourceTable), await primaryKeyIn(ends.target, ends.table)],
      formatOptions: isDatabaseEnd(ends.target) ? { locale, dateFormat, timeZone } : {},
      ...{ afterCopy: true, fieldFormats, signal: settings.signal },
    });
  });
}
