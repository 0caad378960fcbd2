import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { RowpipeError, type Saver } from '@rowpipe/core';
import type { FormatOptions, Formats } from '../formats/index.ts';
import { databaseAddressOf, localPathOf } from './database-address.ts';
import { rejectsOptions } from './saving-options.ts';

function identityOf(location: unknown): unknown {
  const path = localPathOf(String(location).replace(/^sqlite:(\/\/)?/i, ''));
  if (path === undefined) return String(location);
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

/**
 * The saver of a file of rejects or differences, which must not take the place of the source or the target. Once
 * corrected, rejects are read with the options in `reading`, so they are written for those.
 */
export async function rejectsSaver(
  file: string,
  formats: Formats,
  source?: unknown,
  target?: unknown,
  reading: FormatOptions = {},
  what: 'rejects' | 'differences' = 'rejects',
): Promise<Saver> {
  const taken = [source === '-' ? undefined : source, target].filter(
    (end) => typeof end === 'string' || end instanceof URL,
  );
  if (taken.map(identityOf).includes(identityOf(file))) {
    const message = `the ${what} need a file of their own, apart from the source and the target`;
    throw new RowpipeError('INVALID_OPTION', message, { source: file });
  }
  if (databaseAddressOf(file, undefined)) {
    const option = what === 'rejects' ? what : 'output';
    throw new RowpipeError('INVALID_OPTION', `options.${option} must name a file, such as ${what}.csv, not a database`);
  }
  const format = formats.named(formats.nameFor(file) ?? 'csv', 'saver');
  return format.saver(file, rejectsOptions(format, reading));
}
