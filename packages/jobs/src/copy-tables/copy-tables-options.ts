import { invalidOption, type Report } from '@rowpipe/core';
import type { SourceLocation, TargetLocation } from '@rowpipe/files/disks';
import { TABLE_OPTIONS, type TableOptions } from '@rowpipe/savers/table';
import type { CopySettings } from '../copy/index.ts';
import type { FormatOptions } from '../formats/index.ts';

/** The options of a single copy, with those that the runner acts on. */
export interface SingleOptions extends CopySettings {
  readonly resume?: boolean;
  readonly restart?: boolean;
  readonly incremental?: string | boolean;
  readonly overlap?: string | number;
}

export const allowsRejects = ({ rejects, maxErrors }: SingleOptions): boolean =>
  rejects !== undefined || Boolean(maxErrors);

/** The ordinary copy of one table. */
export type CopyOne = (source: SourceLocation, target: TargetLocation, options: SingleOptions) => Promise<Report>;

/** The saver's options that say how rows meet stored ones. They are settled table by table. */
export type Modes = TableOptions & { readonly cascade?: boolean };

const isMode = (name: string): boolean =>
  name === 'cascade' || (name !== 'afterSave' && Object.hasOwn(TABLE_OPTIONS, name));

/** Refuses the options that are about one table, and sets the modes apart from the rest. */
export function splitOptions(given: SingleOptions): { modes: Modes; shared: SingleOptions } {
  const { table, sourceTable, query, map, options = {}, targetOptions = {} } = given;
  const all = { ...options, ...targetOptions };
  const { columns, columnTypes, sheet } = all;
  const single = Object.entries({ table, sourceTable, query, map, columns, columnTypes, sheet }).find(
    ([, value]) => value !== undefined,
  );
  if (single) throw invalidOption('copy', `options.${single[0]} is for one table, and several are chosen`);
  const part = (from: FormatOptions, modes: boolean): FormatOptions =>
    Object.fromEntries(Object.entries(from).filter(([name, value]) => value !== undefined && isMode(name) === modes));
  return {
    modes: { ...part(options, true), ...part(targetOptions, true) },
    shared: { ...given, options: part(options, false), targetOptions: part(targetOptions, false) },
  };
}
