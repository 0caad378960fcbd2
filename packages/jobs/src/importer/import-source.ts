import { from, invalidOption, is, isPipeline, partsOf, REJECT_FIELDS, type Reader, type RunPlan } from '@rowpipe/core';
import { isSourceLocation, type SourceLocation } from '@rowpipe/files/disks';
import { xlsxReader } from '@rowpipe/readers/xlsx';
import { FRAME_OPTIONS, isDatabaseEnd, openSource, optionsAmong, routeOptions, sourceReader } from '../copy/index.ts';
import type { Formats } from '../formats/index.ts';
import type { FileOptions, ImporterDefinition, ImportSource } from './definition.ts';
import { type Located, locate, type ProjectContext } from './locate.ts';

const REJECTS_HEADER = /^[^\r\n]*_line[^\r\n]{1,8}_error"?[\r\n]/;

/** A workbook's first bytes do not show its header, so its first row is read, where it can be read twice. */
async function isRejectsSheet(location: SourceLocation, signal: AbortSignal): Promise<boolean> {
  if (typeof location !== 'string' || location === '-') return false;
  // Whatever fails here will fail again, and be reported, when it is read with its own options.
  const [row] = await from(xlsxReader(location))
    .slice(0, 1)
    .toArray({ signal })
    .catch(() => []);
  return REJECT_FIELDS.every((name) => name in Object(row));
}

const givesRows = (value: unknown): boolean =>
  Array.isArray(value) ||
  isPipeline(value) ||
  Object(value).readableObjectMode === true ||
  (typeof Object(value).read === 'function' && !(Symbol.asyncIterator in Object(value)));

export const isImportSource = is.either(is.check('a reader or rows', givesRows), isSourceLocation);

/** Nothing is opened until the run reads, so a caller that replaces the reader has nothing to close. */
function locationReader({ location, options: all, borrowed }: Located<SourceLocation>, formats: Formats): Reader {
  const { format, table, query, ...options } = all as FileOptions & { table?: string; query?: string };
  const read: Reader['read'] = async function* (context) {
    const alwaysPeek =
      borrowed && (typeof options.sheet === 'number' || FRAME_OPTIONS.some((name) => options[name] !== undefined));
    const source = await openSource(location, {
      formats,
      format,
      options,
      signal: context.signal,
      alwaysPeek,
      borrowed,
    });
    try {
      const head = isDatabaseEnd(source) ? undefined : source.peeked?.head;
      const isRejects =
        source.kind === 'xlsx'
          ? alwaysPeek && (await isRejectsSheet(location, context.signal))
          : head !== undefined && REJECTS_HEADER.test(head.toString('latin1'));
      const taken = source.readerOptions.filter(
        (name) => !(isRejects && (name === 'sheet' || FRAME_OPTIONS.includes(name))),
      );
      const { reading } = routeOptions(borrowed ? optionsAmong(options, taken) : options, source);
      const reader =
        isDatabaseEnd(source) || (!borrowed && (table ?? query))
          ? (await sourceReader(source, { table, query }, reading)).reader
          : await source.reader(reading);
      yield* reader.read(context);
    } finally {
      await source.close();
    }
  };
  return { read };
}

export interface OpenedSource extends Pick<RunPlan, 'reader' | 'transformers'> {
  /** Missing for a reader, a pipeline or rows. */
  readonly file?: Located<SourceLocation>;
}

/** The reader of an importer's source, or of the one `given` in its place. */
export function importSource(
  { model, source, sourceOptions, disk }: ImporterDefinition,
  given: ImportSource | undefined,
  project: ProjectContext,
): OpenedSource {
  const chosen = given ?? source;
  if (chosen === undefined) {
    throw invalidOption(`the importer of ${model.table}`, 'it has no source', 'Call fromSource, or give the run one.');
  }
  if (givesRows(chosen)) return partsOf(from(chosen as Reader));
  const own = { location: source as SourceLocation, options: sourceOptions, disk };
  const file = locate(own, given as SourceLocation | undefined, project);
  return { reader: locationReader(file, project.formats), transformers: [], file };
}
