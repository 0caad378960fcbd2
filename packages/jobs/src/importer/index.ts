export { Binding, literal, type Relation } from './binding.ts';
export { type CompiledImport, compileImport, definedOf, type ImportOverrides } from './compile-import.ts';
export {
  type FileOptions,
  type ImporterDefinition,
  type ImportSource,
  importerDefinitionOf,
  type JobDefinition,
} from './definition.ts';
export type { Entry } from './entry.ts';
export { deletes } from './import-saver.ts';
export { importSource, isImportSource } from './import-source.ts';
export { type Importer, importer } from './importer.ts';
export { emptyImporter, isBackup, isRejectsTarget, JobBuilder } from './job-builder.ts';
export { fromRoot, type Located, locate, makeFolderOf, optionsAmong, type Surroundings } from './locate.ts';
export { spreadNumbered } from './numbered-columns.ts';
