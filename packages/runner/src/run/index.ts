export { type CopyOptions, copy } from './copy.ts';
export { type Exporter, exporter } from './exporter.ts';
export { type Importer, importer } from './importer.ts';
export { runExport } from './run-export.ts';
export { runImport } from './run-import.ts';
