import { invalidOption, type RowpipeError, type Saver } from '@rowpipe/core';
import type { LocationOptions, TargetLocation } from '@rowpipe/files/disks';
import { optionsAmong, routeOptions, savingOptions } from '../copy/index.ts';
import { type FormatOptions, Formats, fileNameOf } from '../formats/index.ts';
import { type Located, locate, type ProjectContext } from '../importer/index.ts';
import type { ExportDefinition } from './definition.ts';
import { withBackup } from './with-backup.ts';

export interface TargetChoice {
  readonly target: TargetLocation | undefined;
  readonly format: string | undefined;
  readonly backup: boolean | string;
}

/** The file that an export writes. */
export interface ExportTarget {
  readonly location: TargetLocation;
  readonly disk: LocationOptions['disk'];
  readonly format: string;
  readonly saver: Saver;
  /** The options with which an importer will read it. */
  readonly reading: FormatOptions;
}

const BUILT_IN = new Formats();

export function noInverse(name: string, step: string, hint: string): RowpipeError {
  return invalidOption(name, `it cannot be exported, because ${step} has no inverse`, hint);
}

/** No saver writes the titles or footers that these options pass over. */
function checkFrame(name: string, { headerOffset, footerRows }: FormatOptions): void {
  if (headerOffset) throw noInverse(name, 'headerOffset', 'Leave it out, and title rows are detected.');
  if (footerRows) throw noInverse(name, 'footerRows', 'Use endAt, or leave it out, and footers are detected.');
}

function fileOf(
  name: string,
  definition: ExportDefinition,
  given: TargetLocation | undefined,
  project: ProjectContext,
): Located<TargetLocation> {
  const { disk } = definition;
  const own =
    'targetOptions' in definition
      ? { location: definition.target, options: definition.targetOptions, disk }
      : { location: definition.source, options: definition.sourceOptions, disk };
  const isFile = own.location instanceof URL || (typeof own.location === 'string' && !/^[^?]*[*[{]/.test(own.location));
  if (given === undefined && !('targetOptions' in definition ? own.location : isFile)) {
    throw invalidOption(name, 'it has no single file to export to', 'Give it one with --file, or the option target.');
  }
  return locate({ ...own, location: own.location as TargetLocation }, given, project);
}

/** Finds an export's file and makes its saver, without touching it. */
export async function exportTarget(
  name: string,
  definition: ExportDefinition,
  project: ProjectContext,
  choice: TargetChoice,
): Promise<ExportTarget> {
  const { formats } = project;
  const { location, options: all, borrowed } = fileOf(name, definition, choice.target, project);
  const { format: declared, ...options } = all;
  const unnamed = options.layout ? 'fixed-width' : fileNameOf(location) === undefined ? 'csv' : undefined;
  const formatName = choice.format ?? declared ?? formats.nameFor(location) ?? unnamed;
  if (formatName === undefined || /^sqlite3?:|\.(db3?|sqlite3?)$/i.test(String(location))) {
    const hint = `Export to a file in one of: ${formats.namesWith('saver').join(', ')}.`;
    throw invalidOption(name, `the name of ${location} does not tell a format to write`, hint);
  }
  const format = formats.named(formatName, 'saver');
  const { saverOptions = [] } = format;
  const backwards = !('targetOptions' in definition);
  if (backwards) checkFrame(name, options);
  const offered = backwards ? savingOptions(format, options) : options;
  const kind = { kind: format.name, readerOptions: [], saverOptions };
  const targetOptions = backwards || borrowed ? optionsAmong(offered, saverOptions) : offered;
  const { saving } = routeOptions({}, kind, kind, targetOptions);
  const saver = await format.saver(location, saving);
  const { backup } = choice;
  const replaces = (typeof location === 'string' || location instanceof URL) && location !== '-' && !saving.append;
  const file = { path: String(location), disk: all.disk, staged: BUILT_IN.has(format) };
  return {
    location,
    disk: all.disk,
    format: format.name,
    reading: backwards ? optionsAmong(options, format.readerOptions ?? []) : {},
    saver: backup !== false && replaces ? withBackup(saver, file, backup) : saver,
  };
}
