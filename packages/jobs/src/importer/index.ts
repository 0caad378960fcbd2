export { Binding, literal, type Relation } from './binding.ts';
export { type CompiledImport, compileImport, type ImportOverrides } from './compile-import.ts';

export {
  definedOf,
  type Entry,
  type FileOptions,
  type ImporterDefinition,
  type ImportSource,
  importerDefinitionOf,
  type JobDefinition,
} from './definition.ts';
export { importSource, isImportSource } from './import-source.ts';
export { ImporterBuilder } from './importer-builder.ts';
export { emptyImporter, isBackup, isRejectsTarget, JobBuilder } from './job-builder.ts';
export { fromRoot, type Located, locate, makeFolderOf, optionsForGiven, type ProjectContext } from './locate.ts';
export { spreadNumbered } from './numbered-columns.ts';
