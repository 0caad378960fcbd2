import { type Reader, RowpipeError } from '@rowpipe/core';
import { isDatabaseEnd, openSource, optionsAmong } from '@rowpipe/jobs/copy';
import type { FormatOptions } from '@rowpipe/jobs/formats';
import { definedOf } from '@rowpipe/jobs/importer';
import { type Call, definitionOf } from '../handler/call.ts';
import type { Upload } from './upload.ts';

/** Tighter than the readers' own, since the server holds pages of such rows for anybody who may upload. */
const LIMITS = { maxRecordSize: 1024 * 1024, maxColumns: 1000 };

/** These describe the importer's own file. A customer's is left to detection. */
const OF_OWN_FILE = [
  ...['disk', 'gzip', 'member', 'sheet', 'headerOffset', 'path'],
  ...['encoding', 'delimiter', 'quote', 'escape', 'lineEnd'],
];

/** Reads a stored file in whatever format it has. Options that the format lacks are left out. */
export function fileReader(call: Call, path: string, reading: Upload['reading'], more: FormatOptions = {}): Reader {
  const { project, settings } = call.service;
  const { format: _format, ...own } = definitionOf(call).sourceOptions;
  const options = {
    ...LIMITS,
    ...Object.fromEntries(Object.entries(own).filter(([name]) => !OF_OWN_FILE.includes(name))),
    ...definedOf({ sheet: reading.sheet, headerOffset: reading.headerRow && reading.headerRow - 1 }),
    maxUnpackedSize: settings.maxUnpackedSize,
    ...more,
  };
  return {
    async *read(context) {
      const choice = { formats: project.formats, format: undefined, options, signal: context.signal };
      const source = await openSource(path, choice);
      try {
        if (isDatabaseEnd(source)) throw new RowpipeError('MALFORMED_INPUT', 'a database cannot be uploaded');
        if (!Object.keys(more).every((name) => source.readerOptions.includes(name))) return;
        yield* (await source.reader(optionsAmong(options, source.readerOptions))).read(context);
      } finally {
        await source.close();
      }
    },
  };
}
