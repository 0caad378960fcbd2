import { checkArgument, checkOptions, is, type OptionChecks, type Saver } from '@rowpipe/core';
import { isTargetLocation, type TargetLocation } from '@rowpipe/files/disks';
import { fileFrame } from '@rowpipe/savers/file';
import { JSON_OPTIONS, type JsonOptions, JsonWriter } from './json-writer.ts';

export interface JsonSaverOptions extends JsonOptions {
  /** Puts the list inside objects: `data.items` writes `{"data":{"items":[…]}}`. */
  readonly path?: string;
}

export const JSON_SAVER_OPTIONS: OptionChecks<JsonSaverOptions> = { ...JSON_OPTIONS, path: is.name };

/**
 * Writes a JSON list, with a row on each line. Numbers keep every digit.
 *
 * @example
 * await from(csvReader('orders.csv')).to(jsonSaver('orders.json', { path: 'data.orders' }));
 */
export function jsonSaver(location: TargetLocation, options: JsonSaverOptions = {}): Saver<unknown> {
  checkArgument('jsonSaver', 'the location', location, isTargetLocation);
  checkOptions('jsonSaver', options, JSON_SAVER_OPTIONS);
  const keys = options.path?.split('.') ?? [];
  return fileFrame<unknown>(location, options, async (file, context) => {
    const writer = new JsonWriter(file, options, context, { beforeFirst: '\n', beforeOthers: ',\n', after: '' });
    await writer.write(`${keys.map((key) => `{${JSON.stringify(key)}:`).join('')}[`);
    return {
      save: (batch) => writer.save(batch),
      finish: () => writer.write(`${writer.isEmpty ? '' : '\n'}]${'}'.repeat(keys.length)}\n`),
    };
  });
}
