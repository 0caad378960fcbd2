import { checkArgument, checkOptions, is, type OptionCheck, type OptionChecks } from '@rowpipe/core';
import { checkListeners } from '@rowpipe/jobs/events';
import { exporterDefinitionOf } from '@rowpipe/jobs/exporter';
import { isFormat } from '@rowpipe/jobs/formats';
import { importerDefinitionOf, isBackup } from '@rowpipe/jobs/importer';
import { toModel } from '@rowpipe/jobs/model';
import type { ProjectSettings } from '../project/index.ts';
import type { Exporter, Importer } from '../run/index.ts';

/** What `rowpipe.config.ts` exports. Its paths start at its own folder. */
export interface ProjectConfig extends ProjectSettings {
  readonly importers?: Readonly<Record<string, Importer>>;
  readonly exporters?: Readonly<Record<string, Exporter>>;
  /**
   * Globs of files that export importers and exporters. Where the config lists neither, by default the files in
   * the folders `importers` and `exporters`.
   */
  readonly discover?: string | readonly string[];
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
