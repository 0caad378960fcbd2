export { assignIds } from './assign-ids.ts';
export { compileExport } from './compile-export.ts';
export { type ExportDefinition, type ExporterDefinition, exporterDefinitionOf } from './definition.ts';
export { exportTarget } from './export-target.ts';
export { ExporterBuilder, emptyExporter } from './exporter-builder.ts';
