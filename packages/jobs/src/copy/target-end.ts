import { RowpipeError, type Saver } from '@rowpipe/core';
import type { TargetLocation } from '@rowpipe/files/disks';
import { type FormatOptions, type Formats, fileNameOf } from '../formats/index.ts';
import { type DatabaseAddress, databaseAddressOf } from './database-address.ts';
import { formatOf } from './source-end.ts';

/** A file as a target. */
export interface FileTarget {
  readonly kind: string;
  readonly saverOptions: readonly string[];
  saver(options: FormatOptions): Promise<Saver>;
}

export interface TargetChoice {
  readonly formats: Formats;
  readonly format: string | undefined;
  readonly options: FormatOptions;
}

const DEVICE = /^\/dev\/(stdout|stderr|null|fd\/\d+)$/;

/** Finds what a target is, without touching it. A stream has no extension to go by, and gets CSV. */
export function findTarget(location: TargetLocation, choice: TargetChoice): FileTarget | DatabaseAddress {
  const address = databaseAddressOf(location, choice.format);
  if (address) return address;
  const isStream = fileNameOf(location) === undefined || DEVICE.test(String(location));
  const name = choice.format ?? formatOf(location, choice) ?? (isStream ? 'csv' : undefined);
  if (name === undefined) {
    throw new RowpipeError('INVALID_OPTION', 'its name does not tell the format', {
      source: String(location),
      hint: `Set options.to to one of ${choice.formats.namesWith('saver').join(', ')}, sqlite.`,
    });
  }
  const format = choice.formats.named(name, 'saver');
  return {
    kind: format.name,
    saverOptions: format.saverOptions ?? [],
    saver: async (options) => format.saver(location, options),
  };
}
