import { checkArgument, checkOptions, is, type Saver } from '@rowpipe/core';
import { fileSaver } from '@rowpipe/savers/file';
import { isTargetLocation, type TargetLocation } from '@rowpipe/stores/disks';
import { JSON_OPTIONS, type JsonOptions, jsonRows } from './json-rows.ts';
import { writeRows } from './write-rows.ts';

export interface JsonSaverOptions extends JsonOptions {
  /** Puts the list inside objects: `data.items` writes `{"data":{"items":[…]}}`. */
  readonly path?: string;
}

/** Writes a JSON list, with a row on each line. Numbers keep every digit. */
export function jsonSaver(location: TargetLocation, options: JsonSaverOptions = {}): Saver<unknown> {
  checkArgument('jsonSaver', 'the location', location, isTargetLocation);
  checkOptions('jsonSaver', options, { ...JSON_OPTIONS, path: is.name });
  const keys = options.path?.split('.') ?? [];
  return fileSaver<unknown>(location, options, async (file, { shape }) => {
    const jsonOf = jsonRows(options, shape, file.encoding);
    let separator = '';
    const item = (row: unknown): string => {
      const text = `${separator}\n${jsonOf(row)}`;
      separator = ',';
      return text;
    };
    await file.write(`${keys.map((key) => `{${jsonOf(key)}:`).join('')}[`);
    return {
      save: (batch) => writeRows(file, batch, item),
      finish: () => file.write(`${separator && '\n'}]${'}'.repeat(keys.length)}\n`),
    };
  });
}
