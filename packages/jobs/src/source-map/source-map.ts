import type { Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import {
  checkOptions,
  from,
  invalidOption,
  type Pipeline,
  type Reader,
  type Report,
  type Row,
  type Saver,
  type Transformer,
} from '@rowpipe/core';
import { type Database, isDatabase } from '@rowpipe/databases/contracts';
import { tableSaver } from '@rowpipe/savers/database';
import { stringifyJson } from '@rowpipe/text/json';
import { LOOP } from '@rowpipe/transforms/paths';
import { modelSaver, toModel } from '../model/index.ts';
import type { SourceMapDefinition } from './definition.ts';
import { dataMapStep } from './mapping/data-map-step.ts';
import { readQuery } from './query/read-query.ts';
import {
  MAP_RUN_OPTIONS,
  SOURCE_MAP_OPTIONS,
  type SourceMapOptions,
  type SourceMapRunOptions,
} from './source-map-options.ts';
import { checkMap, readMapFile } from './syntax/check-map.ts';
import type { ObjectNode } from './syntax/tree.ts';
import { applyModel } from './target/apply-model.ts';
import { findModel } from './target/find-model.ts';
import { planTarget, type TargetChoice } from './target/plan-target.ts';

/** A checked source map. As a step of a pipeline it applies `data_map`, and leaves children nested. */
export interface SourceMap extends Transformer {
  /** The rows that `query` describes, with their relationships nested in them, and not yet mapped. */
  read(database: Database): Promise<Pipeline>;
  /** Maps a source into a target. A source database is read by `query`, and a target database is written by `model`. */
  run(
    source: Database | Reader | Iterable<Row> | AsyncIterable<Row>,
    target: Database | Saver | Writable,
    options?: SourceMapRunOptions,
  ): Promise<Report>;
}

/** The locale and time zone of a copy. They apply where the map has none of its own. */
type LocaleOptions = Pick<SourceMapOptions, 'locale' | 'timeZone'>;

/** What `copy` needs from a map, beyond its public methods. */
export interface MapParts {
  /** The map's content and options. A resumed run compares them to detect a change. */
  readonly identity: unknown;
  readonly hasQuery: boolean;
  read(database: Database): Promise<{ table: string; rows: Pipeline }>;
  step(localeOptions: LocaleOptions): Transformer;
  /** The steps and the saver that take source rows into a database. */
  into(
    database: Database,
    choice: TargetChoice,
    localeOptions: LocaleOptions,
  ): Promise<{ table: string; steps: Transformer[]; saver: Saver }>;
}

/** A global symbol, so that the ESM build can run a map made by the CommonJS build. */
const PARTS = Symbol.for('rowpipe.sourceMap');

export function partsOfMap(map: SourceMap): MapParts {
  if (PARTS in map) return map[PARTS] as MapParts;
  throw invalidOption('copy', 'map must come from sourceMap()');
}

/**
 * Reads and checks a source map: a JSON file, or the same as an object. One error lists every mistake in it.
 *
 * @example
 * await sourceMap('products.map.json', { prefix: 'ps_' }).run(oldShop, newShop, { targetOptions: { key: 'id' } });
 */
export function sourceMap(definition: SourceMapDefinition | string | URL, options: SourceMapOptions = {}): SourceMap {
  checkOptions('sourceMap', options, SOURCE_MAP_OPTIONS);
  const { functions = {}, models = {}, loopSymbol = LOOP, prefix, locale, timeZone, strictHeaders } = options;
  for (const model of Object.values(models)) toModel(model, 'sourceMap');
  const file =
    definition instanceof URL ? fileURLToPath(definition) : typeof definition === 'string' ? definition : undefined;
  const content = file === undefined ? definition : readMapFile(file);
  const written = checkMap(content, { loopSymbol, functions }, file);
  const ignored: string[] = [];
  const checked = { ...written, root: applyModel(written.root, findModel(models, written.model).model, ignored) };
  const stepOf = (root: ObjectNode, localeOptions: LocaleOptions, more: readonly string[] = []): Transformer =>
    dataMapStep(root, {
      file,
      strictHeaders,
      locale: locale ?? localeOptions.locale,
      timeZone: timeZone ?? localeOptions.timeZone,
      ignored: [...ignored, ...more],
    });

  const parts: MapParts = {
    identity: [stringifyJson(content), { functions, models, loopSymbol, prefix, locale, timeZone }],
    hasQuery: checked.query !== undefined,
    read: (database) => readQuery(database, checked, prefix),
    step: (localeOptions) => stepOf(checked.root, localeOptions),
    async into(database, choice, localeOptions) {
      const { table, root, steps, ...plan } = await planTarget(database, checked, models, choice);
      const model = Object.keys(root.defaults ?? {}).length > 0 ? { table, defaults: root.defaults } : { table };
      const saver = modelSaver(model, choice.options, (all) => tableSaver(database, table, all));
      return { table, saver, steps: [stepOf({ ...root, defaults: undefined }, localeOptions, plan.ignored), ...steps] };
    },
  };
  const map: SourceMap = {
    ...parts.step({}),
    read: async (database) => (await parts.read(database)).rows,
    async run(source, target, runOptions = {}) {
      checkOptions('run', runOptions, MAP_RUN_OPTIONS);
      const { table, targetOptions, ...rest } = runOptions;
      const rows = isDatabase(source) ? await map.read(source) : from(source);
      if (isDatabase(target)) {
        const options: TargetChoice['options'] = targetOptions ?? {};
        const { steps, saver } = await parts.into(target, { table, options }, options);
        return rows.through(...steps).to(saver, rest);
      }
      if (table || targetOptions) throw invalidOption('run', 'table and targetOptions are for a target database');
      return rows.through(map).to(target, rest);
    },
  };
  return Object.defineProperty(map, PARTS, { value: parts });
}
