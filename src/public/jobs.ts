export type { Events, Listeners } from '@rowpipe/jobs/events';
export { type Exporter, exporter } from '@rowpipe/jobs/exporter';
export { type Importer, importer } from '@rowpipe/jobs/importer';
export { type InitOptions, initProject } from '@rowpipe/jobs/init';
export type { Model, ModelRelation } from '@rowpipe/jobs/model';
export {
  defineProject,
  type ExportOptions,
  type ImportOptions,
  loadProject,
  type Project,
  type ProjectConfig,
  type ProjectListing,
  type ProjectReport,
} from '@rowpipe/jobs/project';
