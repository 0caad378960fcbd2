import { checkArgument, checkOptions, is, type OptionChecks, type Saver } from '@rowpipe/core';
import { isTargetLocation, type TargetLocation } from '@rowpipe/files/disks';
import { fileFrame } from '@rowpipe/savers/file';
import { JSON_OPTIONS, type JsonOptions, JsonWriter } from '@rowpipe/savers/json';

export interface NdjsonSaverOptions extends JsonOptions {
  /** Adds to the end of the file instead of replacing it. */
  readonly append?: boolean;
}

export const NDJSON_SAVER_OPTIONS: OptionChecks<NdjsonSaverOptions> = { ...JSON_OPTIONS, append: is.boolean };

/**
 * Writes each row as a line of JSON. Numbers keep every digit. As a run's `rejects`, it takes any row.
 *
 * @example
 * await from(csvReader('events.csv')).to(ndjsonSaver('events.ndjson', { append: true }));
 */
export function ndjsonSaver(location: TargetLocation, options: NdjsonSaverOptions = {}): Saver<unknown> {
  checkArgument('ndjsonSaver', 'the location', location, isTargetLocation);
  checkOptions('ndjsonSaver', options, NDJSON_SAVER_OPTIONS);
  return fileFrame<unknown>(location, options, async (file, context) => {
    const writer = new JsonWriter(file, options, context, { beforeFirst: '', beforeOthers: '', after: '\n' });
    if (file.existing && !file.existing.endsWithNewline) await file.write('\n');
    return { save: (batch) => writer.save(batch) };
  });
}
