import { from, invalidOption, is, isPipeline, partsOf, type Reader, type RunPlan } from '@rowpipe/core';
import { isSourceLocation, type SourceLocation } from '@rowpipe/files/disks';
import { isDatabaseEnd, openSource, routeOptions, sourceReader } from '../copy/index.ts';
import type { Formats } from '../formats/index.ts';
import type { FileOptions, ImporterDefinition, ImportSource } from './definition.ts';
import { type Located, locate, optionsAmong, type ProjectContext } from './locate.ts';

/** A rejects file has its header on its first line, wherever its source had one or none. */
const HEADER_OPTIONS = ['header', 'headerOffset', 'columns'];
const REJECTS_HEADER = /^[^\r\n]*_line[^\r\n]{1,8}_error"?[\r\n]/;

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
    const alwaysPeek = borrowed && HEADER_OPTIONS.some((name) => options[name] !== undefined);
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
      const isRejects = head !== undefined && REJECTS_HEADER.test(head.toString('latin1'));
      const taken = source.readerOptions.filter((name) => !(isRejects && HEADER_OPTIONS.includes(name)));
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
