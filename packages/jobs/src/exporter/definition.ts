import type { Awaitable, Origin, Row } from '@rowpipe/core';
import type { TargetLocation } from '@rowpipe/files/disks';
import type { Selection } from '@rowpipe/readers/database';
import type { FileOptions, ImporterDefinition, JobDefinition } from '../importer/index.ts';

/** Gets the row that the columns give, and the stored one. */
export type RowMaker = (row: Row, stored: Row, origin: Origin) => Awaitable<Row | readonly Row[] | null | undefined>;

/** An exporter's settings. A field entry's `target` is its heading. */
export interface ExporterDefinition extends JobDefinition, Selection {
  readonly target?: TargetLocation;
  readonly targetOptions: FileOptions;
  readonly filters: readonly ((stored: Row, origin: Origin) => unknown)[];
  readonly rowMakers: readonly RowMaker[];
}

/** Whatever can be exported: an exporter, or an importer that runs backwards. */
export type ExportDefinition = ExporterDefinition | ImporterDefinition;

export const EXPORTER = Symbol.for('rowpipe.exporter');

/** The definition behind an exporter; nothing for any other value. */
export function exporterDefinitionOf(value: unknown): ExporterDefinition | undefined {
  return Reflect.get(Object(value), EXPORTER);
}
