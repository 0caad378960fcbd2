import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, relative, resolve, sep } from 'node:path';
import {
  checkArgument,
  checkOptions,
  from,
  invalidOption,
  is,
  type OptionChecks,
  QUERY_OPTIONS,
  type QueryOptions,
  type Reader,
  RowpipeError,
  toRowpipeError,
} from '@rowpipe/core';
import { withoutParameters } from '@rowpipe/databases/connect';
import { type FormatOptions, Formats, fileNameOf } from '@rowpipe/jobs/formats';
import { definedOf, emptyImporter, importSource, makeFolderOf } from '@rowpipe/jobs/importer';
import { type Inspection, inspect } from '@rowpipe/jobs/inspect';
import { dedupe } from '@rowpipe/transforms/reshaping';
import { configIn } from '../config/index.ts';
import { columnsFor, referencesFor, snakeCase } from './column-names.ts';
import { configText } from './config-text.ts';
import { storedTable } from './stored-table.ts';

/** The options of `initProject`. */
export interface InitOptions extends Pick<QueryOptions, 'signal' | 'onProgress'> {
  /** The file to write; `rowpipe.config.ts` by default. */
  readonly config?: string;
  /** The database's URL; by default the SQLite file `rowpipe.db` beside the config. */
  readonly database?: string;
  /** By default the sample's name. If it exists, the sample's columns are matched with its own. */
  readonly table?: string;
  /** The sample's format, if its extension does not show it. */
  readonly from?: string;
  /** Options of the reader, and `locale` and `dateFormat`. */
  readonly options?: FormatOptions;
  /** Replaces a config that is there. */
  readonly force?: boolean;
}

/** What `initProject` wrote. */
export interface Initialized {
  readonly config: string;
  readonly importer: string;
  /** The source column that was taken for the key, if one has a key's name and a different value in each row. */
  readonly key?: string;
}

const OPTIONS: OptionChecks<InitOptions> = {
  signal: QUERY_OPTIONS.signal,
  onProgress: QUERY_OPTIONS.onProgress,
  config: is.name,
  database: is.name,
  table: is.name,
  from: is.name,
  options: is.object,
  force: is.boolean,
};

const KEY_NAME = /(^|_)(id|uuid|guid|sku|ean|gtin|upc|isbn|code|key|number|no|slug|e_?mail)$/;
const KEYS_TRIED = 3;

/** Every row is looked at, since under a wrong key one row would overwrite another. */
async function findKey(
  found: Inspection,
  reader: Reader<unknown>,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  const candidates = found.columns.filter(({ name, nulls }) => nulls === 0 && KEY_NAME.test(snakeCase(name)));
  for (const { name } of candidates.slice(0, KEYS_TRIED)) {
    // Ignore case, accents and padding, since some databases do.
    const key = (row: object): string =>
      String(Reflect.get(row, name)).trim().toLowerCase().normalize('NFD').replace(/\p{M}/gu, '');
    const distinct = from(reader as Reader).through(dedupe({ key }));
    if ((await distinct.count({ maxErrors: Number.POSITIVE_INFINITY, signal })) === found.rows) return name;
  }
  return undefined;
}

/**
 * What `rowpipe init` does: writes a project's config, with an importer for the columns of a sample file.
 *
 * @example
 * await initProject('products.csv', { database: 'postgres://localhost/shop' });
 */
export async function initProject(sample: string, initOptions: InitOptions = {}): Promise<Initialized> {
  const isPath = is.check('a path or URL', (value) => is.name.accepts(value) && value !== '-');
  checkArgument('init', 'the sample', sample, isPath);
  checkOptions('init', initOptions, OPTIONS);
  const { from: format, options = {}, signal, onProgress, force } = initOptions;
  const config = initOptions.config ?? relative('.', configIn('.') ?? 'rowpipe.config.ts');
  if (existsSync(config) && !force) {
    throw new RowpipeError('UNSAFE_OPERATION', 'it exists already', {
      source: config,
      hint: 'Set options.force to replace it.',
    });
  }
  const root = dirname(config);
  const fromConfig = (path: string): string => relative(root, path).split(sep).join('/');
  const found = await inspect(sample, { from: format, options, signal, onProgress, sampleSize: 0 });
  if (found.columns.length === 0) throw invalidOption('init', `${found.source} has no columns to map`);
  const table = initOptions.table ?? (snakeCase(fileNameOf(sample)?.replace(/\.[^.]*$/, '') ?? '') || 'rows');

  const url = initOptions.database ?? `sqlite:${resolve(root, 'rowpipe.db')}`;
  const file = /^sqlite3?:(?:\/\/)?(.*)$/is.exec(url)?.[1] ?? (url.includes('://') ? undefined : url);
  const stored =
    file !== undefined && !existsSync(withoutParameters(file))
      ? undefined
      : await storedTable(file ? `sqlite:${file}` : url, table);
  const headings = found.columns.map(({ name }) => name);
  const columns = columnsFor(headings, stored?.columns);
  const references = referencesFor(headings, columns, stored?.references ?? []);
  if (!columns.some(Boolean))
    throw invalidOption('init', `table ${table} has none of the sample's columns`, 'Set options.table.');

  const { locale, dateFormat, ...given } = options;
  const formats = new Formats();
  const headless =
    given.columns !== undefined &&
    ['csv', 'tsv', 'xlsx', 'xls', 'ods', 'excel-xml', 'html-table'].includes(found.format);
  const delimiter = found.format === 'csv' ? found.dialect?.delimiter : undefined;
  const reading = definedOf({
    format: formats.nameFor(sample) ? format : found.format,
    header: headless ? false : undefined,
    // Written into the config, so that rejects and exports open in the same spreadsheet program as the sample.
    delimiter: delimiter === ',' ? undefined : delimiter,
    ...definedOf(given),
  });
  const { reader } = importSource({ ...emptyImporter({ table }), source: sample, sourceOptions: reading }, undefined, {
    root: '.',
    formats,
  });
  const key = await findKey({ ...found, columns: found.columns.filter((_, at) => columns[at]) }, reader, signal);
  const name = snakeCase(table) || 'rows';
  const text = configText({
    database: file === undefined ? url : `sqlite:${fromConfig(file)}`,
    ...{ name, table, reading, key },
    source: sample.includes('://') ? sample : fromConfig(sample),
    saving: definedOf({ locale, dateFormat }),
    columns: headings.map((heading, at) => ({ heading, column: columns[at], reference: references[at] })),
    hasBadRows: found.rejected > 0,
  });
  makeFolderOf(config);
  await writeFile(config, text).catch((error) =>
    Promise.reject(toRowpipeError(error, 'WRITE_FAILED', { source: config })),
  );
  return { config, importer: name, key };
}
