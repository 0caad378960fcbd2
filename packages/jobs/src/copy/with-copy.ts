import {
  checkArgument,
  invalidOption,
  type Pipeline,
  partsOf,
  REJECT_FIELDS,
  type Reader,
  type RunPlan,
  from as rowsOf,
  type Saver,
} from '@rowpipe/core';
import type { Scope } from '@rowpipe/databases/contracts';
import { isSourceLocation, isTargetLocation, type SourceLocation, type TargetLocation } from '@rowpipe/files/disks';
import { type FormatOptions, Formats } from '../formats/index.ts';
import { type CopySettings, withOwnOptions } from './copy-options.ts';
import { type DatabaseAddress, databaseAddressOf } from './database-address.ts';
import { DatabaseEnd } from './database-end.ts';
import { mappedEnds } from './mapped-ends.ts';
import { rejectsSaver } from './rejects-saver.ts';
import { routeOptions } from './route-options.ts';
import { type FileSource, isDatabaseEnd, namedFormat, openSource, sourceReader } from './source-end.ts';
import { tableNameOf, tableToRead, tableToWrite } from './table-names.ts';
import { type FileTarget, findTarget } from './target-end.ts';

/** Both ends of a copy, ready to run. */
export interface OpenCopy {
  readonly plan: RunPlan;
  /** The saver's options, unless there is a source map. */
  readonly saving?: FormatOptions;
  readonly source: FileSource | DatabaseEnd;
  readonly target: FileTarget | DatabaseEnd;
  /** The table that is written, where the target is a database. */
  readonly table?: string;
}

/** Databases that are open already, such as a snapshot or a transaction that several copies share. */
interface LentEnds {
  readonly source?: DatabaseEnd;
  readonly target?: DatabaseEnd;
}

/** The settings of a copy that uses these ends in place of opening its locations. */
export const lendEnds = <T extends object>(settings: T, lent: LentEnds): T => ({ ...settings, lent });

/** Opens both ends, gives them to `work`, and closes them whatever happens. */
export async function withCopy<T>(
  sourceLocation: SourceLocation,
  targetLocation: TargetLocation,
  given: CopySettings & { readonly lent?: LentEnds },
  work: (ends: OpenCopy) => Promise<T>,
): Promise<T> {
  checkArgument('copy', 'the source', sourceLocation, isSourceLocation);
  checkArgument('copy', 'the target', targetLocation, isTargetLocation);
  const { lent = {}, ...settings } = given;
  const copyOptions = withOwnOptions(settings);
  const {
    from,
    to,
    formats: added,
    table,
    sourceTable,
    query,
    map,
    options = {},
    targetOptions,
    scope,
    ...run
  } = copyOptions;
  const formats = new Formats(added);
  const choice = { formats, format: from, options, signal: run.signal };
  const sharedLayout = namedFormat(sourceLocation, choice) === 'fixed-width' ? undefined : options.layout;
  const found = findTarget(targetLocation, {
    formats,
    format: to,
    options: { layout: sharedLayout, ...targetOptions },
  });
  // The options may be meant for the target, unless the rejects have the source's format.
  const isAlike = (file: string): boolean =>
    (formats.nameFor(file) ?? 'csv') ===
    (namedFormat(sourceLocation, choice) ?? (databaseAddressOf(sourceLocation, undefined) ? undefined : 'csv'));
  const rejects =
    typeof run.rejects === 'string'
      ? await rejectsSaver(run.rejects, formats, sourceLocation, targetLocation, isAlike(run.rejects) ? options : {})
      : run.rejects;

  const planOf = (rows: Reader | Pipeline, saver: Saver): RunPlan => ({
    ...partsOf(rowsOf(rows)),
    saver: saver as Saver<unknown>,
    options: { ...run, rejects },
  });

  const source = lent.source ?? (await openSource(sourceLocation, choice));
  let target: FileTarget | DatabaseEnd | undefined;
  try {
    target = 'kind' in found ? found : (lent.target ?? (await openDatabase(found, source)));
    if (scope) confineEnds('copy', source, target, scope);
    if (map) {
      const mapped = await mappedEnds(map, { source, sourceLocation, target, targetLocation }, copyOptions);
      return await work({ plan: planOf(mapped.reader, mapped.saver), source, target, table: mapped.table });
    }
    const { reading, saving } = routeOptions(options, source, target, targetOptions);
    const read = await sourceReader(source, tableToRead(source, target, targetLocation, copyOptions), reading);
    const name = table ?? (isDatabaseEnd(source) ? read.table : tableNameOf(sourceLocation));
    const saver = isDatabaseEnd(target)
      ? await target.saver(tableToWrite(name, target === source ? read.table : undefined), saving)
      : await target.saver(saving);
    // In a copy of several tables, a table of rejects is one like any other, whether it is read or restored.
    const names = (await lent.target?.describe(name))?.columns.map((column) => column.name) ?? [];
    const keepRejectFields = lent.source !== undefined || REJECT_FIELDS.every((field) => names.includes(field));
    return await work({
      plan: { ...planOf(read.reader, saver), keepRejectFields },
      saving,
      source,
      target,
      table: name,
    });
  } finally {
    await Promise.allSettled([source.close(), target && isDatabaseEnd(target) && target.close()]);
  }
}

/** A database that is both ends is opened once, so that reading it cannot lock out writing it. */
async function openDatabase(address: DatabaseAddress, source: FileSource | DatabaseEnd): Promise<DatabaseEnd> {
  if (isDatabaseEnd(source) && source.url === address.url) return source;
  return DatabaseEnd.open(address, 'target');
}

/** Rows may come into a scope from a database that has none, such as one customer's old one. */
export function confineEnds(owner: string, source: object, target: object, scope: Scope): void {
  if (!isDatabaseEnd(source) && !isDatabaseEnd(target)) throw invalidOption(owner, 'scope needs a database at one end');
  if (isDatabaseEnd(source)) source.confine(scope, isDatabaseEnd(target) && target !== source);
  if (isDatabaseEnd(target)) target.confine(scope, false);
}
