import { mkdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { invalidOption, type Saver } from '@rowpipe/core';
import type { LocationOptions, TargetLocation } from '@rowpipe/files/disks';
import { withWorkbook, XLSX_SAVER_OPTIONS } from '@rowpipe/savers/xlsx';
import { LONGEST_SHEET_NAME } from '@rowpipe/text/layout';
import { localPathOf } from '../copy/index.ts';
import { type Format, Formats } from '../formats/index.ts';
import { canReadTwice, fileNameFor, isFolder } from '../table-set/index.ts';
import type { Modes } from './copy-tables-options.ts';
import { nameFaults, refuseNames } from './fit-names.ts';
import type { PlannedTable } from './plan-tables.ts';
import type { Pass, TableRuns } from './table-runs.ts';
import type { TablesTarget } from './tables-target.ts';

const LONGEST_FILE_NAME = 200;

function intoWorkbook(runs: TableRuns, names: readonly string[], location: TargetLocation): TablesTarget {
  const limits = { longest: LONGEST_SHEET_NAME, unit: 'characters', foldsCase: true } as const;
  const odd = names.filter((name) => name.length <= LONGEST_SHEET_NAME && !XLSX_SAVER_OPTIONS.sheet.accepts(name));
  refuseNames(
    [...nameFaults(names, 'table', limits), ...odd.map((name) => `a sheet cannot be named "${name}"`)],
    String(location),
  );
  const tables = names.map((name): PlannedTable => ({ name, target: name, action: 'write' }));
  const passFor = ({ target }: PlannedTable): Pass => ({ location, to: 'xlsx', targetOptions: { sheet: target } });
  const { disk, gzip }: LocationOptions = { ...runs.shared.targetOptions };

  const writeSheets: Parameters<typeof withWorkbook>[3] = async (sheetSaver) => {
    const saverOptions = Object.keys(XLSX_SAVER_OPTIONS);
    const sheets: Format = { name: 'xlsx', saverOptions, saver: (_, options) => sheetSaver(options) as Saver };
    const formats = [sheets, ...(runs.shared.formats ?? [])];
    await runs.each(tables, 1, (table) => runs.copy(table, { ...passFor(table), formats }));
    await runs.rejects?.write();
  };
  return {
    ...{ tables, leftOut: [], passFor },
    async write() {
      await withWorkbook(location, { disk, gzip }, runs.signal, writeSheets).catch((error) => {
        runs.settle(tables, 'undone');
        throw error;
      });
      runs.settle(tables, 'completed');
    },
  };
}

function intoFolder(runs: TableRuns, names: readonly string[], folder: string, format: Format): TablesTarget {
  const local = localPathOf(folder);
  if (local !== undefined && resolve(local) === resolve(runs.set.label)) {
    throw invalidOption('copy', 'the source and the target are the same folder');
  }
  refuseNames(
    nameFaults(names.map(fileNameFor), 'table', { longest: LONGEST_FILE_NAME, unit: 'bytes', foldsCase: true }),
    folder,
  );
  const extension = format.extensions?.[0] ?? `.${format.name}`;
  const tables = names.map((name): PlannedTable => ({ name, target: fileNameFor(name) + extension, action: 'write' }));
  const passFor = ({ target }: PlannedTable): Pass => ({
    location:
      local === undefined ? `${folder.replace(/\/$/, '')}/${encodeURIComponent(target)}` : resolve(local, target),
    to: format.name,
  });
  const writeFile = async (table: PlannedTable): Promise<void> => {
    await runs.copy(table, passFor(table)).catch((error) => {
      runs.settle([table], 'undone');
      throw error;
    });
    runs.settle([table], 'completed');
  };
  return {
    ...{ tables, leftOut: [], passFor },
    async write() {
      if (local !== undefined && !runs.shared.targetOptions?.disk) await mkdir(local, { recursive: true });
      await runs.each(tables, 1, writeFile);
    },
  };
}

/** Plans a copy into a workbook with a sheet a table, or into a folder with a file a table. */
export function intoFiles(
  runs: TableRuns,
  names: readonly string[],
  location: TargetLocation,
  modes: Modes,
): TablesTarget {
  const { to, formats: added, resume, restart, incremental } = runs.shared;
  const [stray] = Object.entries({ ...modes, resume, restart, incremental }).find(([, value]) => value) ?? [];
  if (stray) throw invalidOption('copy', `options.${stray} needs a database as the target`);
  const formats = new Formats(added);
  const named = isFolder(location) || String(location).endsWith('/') ? undefined : formats.nameFor(location);
  if (named === 'xlsx' || (to === 'xlsx' && !canReadTwice(location))) return intoWorkbook(runs, names, location);
  if (named === undefined && canReadTwice(location))
    return intoFolder(runs, names, String(location), formats.named(to ?? 'csv', 'saver'));
  const hint = 'Name a folder, and set options.to to the format of its files.';
  throw invalidOption('copy', 'several tables can be written only to a database, a folder or a workbook', hint);
}
