import { type Awaitable, checkArgument, checkOptions, is, type OptionCheck, type OptionChecks } from '@rowpipe/core';
import type { Disk } from '@rowpipe/files/disks';
import { checkListeners, type Listeners } from '@rowpipe/jobs/events';
import { type Exporter, exporterDefinitionOf } from '@rowpipe/jobs/exporter';
import { type Format, isFormat } from '@rowpipe/jobs/formats';
import { type Importer, importerDefinitionOf, isBackup } from '@rowpipe/jobs/importer';
import { type Model, toModel } from '@rowpipe/jobs/model';

/** What `rowpipe.config.ts` exports. Its paths start at its own folder. */
export interface ProjectConfig {
  /** Whatever `connect` takes, or a function that gives it when it is first needed. */
  readonly database?: string | object | (() => Awaitable<string | object>);
  readonly importers?: Readonly<Record<string, Importer>>;
  readonly exporters?: Readonly<Record<string, Exporter>>;
  /**
   * Globs of files that export importers and exporters. Where the config lists neither, by default the files in
   * the folders `importers` and `exporters`.
   */
  readonly discover?: string | readonly string[];
  /** The options of `rowpipe serve` and, with the server's `url`, of `rowpipe sync`. */
  readonly sync?: { readonly server?: object; readonly client?: object };
  /** Disks by name, for `disk('supplier')` and `supplier://feed.csv`. */
  readonly disks?: Readonly<Record<string, Disk>>;
  /** Formats of your own, beside the built-in ones. */
  readonly formats?: readonly Format[];
  /** Models by the names that source maps use. */
  readonly models?: Readonly<Record<string, Model>>;
  /** The functions that source maps may call, by name. */
  readonly functions?: Readonly<Record<string, (...values: never[]) => unknown>>;
  /** Where runs are recorded: a database URL, `.rowpipe/history.db` (`true`, the default of a config file), or nowhere. */
  readonly history?: string | boolean;
  /** The rejects file of each importer that names none, such as `rejects/{name}.csv`. */
  readonly rejects?: string;
  /** Where exports keep the files that they replace: beside them (`true`, the default), in a folder, or nowhere. */
  readonly backup?: boolean | string;
  /** Listeners for every run. */
  readonly on?: Listeners;
}

const CONFIG: OptionChecks<ProjectConfig> = {
  database: is.either(is.check('a URL', is.name.accepts), is.object, is.function),
  importers: is.object,
  exporters: is.object,
  discover: is.either(is.name, is.listOf(is.name)),
  sync: is.object,
  disks: is.object,
  formats: is.listOf(isFormat),
  models: is.object,
  functions: is.object,
  history: is.either(is.check('a database URL', is.name.accepts), is.boolean),
  rejects: is.name,
  backup: isBackup,
  on: is.object,
};

const MEMBERS = {
  importers: is.check('made by importer()', (value) => importerDefinitionOf(value) !== undefined),
  exporters: is.check('made by exporter()', (value) => exporterDefinitionOf(value) !== undefined),
  functions: is.function,
} satisfies Record<string, OptionCheck>;

/**
 * Checks a project's config, and gives it its type.
 *
 * @example
 * export default defineProject({ database: 'sqlite:shop.db', importers: { products } });
 */
export function defineProject(config: ProjectConfig): ProjectConfig {
  checkOptions('defineProject', config, CONFIG);
  checkListeners('defineProject', config.on);
  for (const [part, wanted] of Object.entries(MEMBERS)) {
    for (const [name, value] of Object.entries(config[part as keyof typeof MEMBERS] ?? {})) {
      checkArgument('defineProject', `${part}.${name}`, value, wanted);
    }
  }
  for (const model of Object.values(config.models ?? {})) toModel(model, 'defineProject');
  return config;
}
