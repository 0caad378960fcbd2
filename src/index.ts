// Pipelines, values, errors, layouts, and the contracts that adapters keep.
export {
  type Awaitable,
  type Batch,
  type Change,
  type Column,
  type ColumnType,
  Decimal,
  type ErrorCode,
  type ErrorDetails,
  type FieldFormats,
  from,
  JsonScalar,
  type Notice,
  type Origin,
  type Pipeline,
  type Problem,
  type Progress,
  type QueryOptions,
  type ReadBatch,
  type ReadContext,
  type Reader,
  type Reject,
  type Report,
  type Resource,
  type Review,
  type Row,
  RowpipeError,
  type RunContext,
  type RunOptions,
  rejectRow,
  type SaveContext,
  type Saved,
  type Saver,
  type Settled,
  type Shape,
  type Sink,
  type Step,
  type StepContext,
  type TransactionMode,
  type Transformed,
  type Transformer,
  toReadable,
  toTransform,
  toWritable,
} from '@rowpipe/core';
// Locations and databases.
export { connect } from '@rowpipe/databases/connect';
export type { ConnectOptions, Database, Scope } from '@rowpipe/databases/contracts';
export type { MongoFieldType } from '@rowpipe/databases/mongodb';
export {
  type Disk,
  type DiskContext,
  type DiskEntry,
  type DiskReadContext,
  type LocalDiskOptions,
  localDisk,
  registerDisks,
  type SourceLocation,
  type StagedFile,
  type TargetLocation,
} from '@rowpipe/files/disks';
export {
  type FtpDiskOptions,
  ftpDisk,
  type HttpDiskOptions,
  httpDisk,
  type S3DiskOptions,
  type SftpDiskOptions,
  s3Disk,
  sftpDisk,
} from '@rowpipe/files/disks/remote';
// Jobs: what the command line does, for programs.
export type { CopyReport } from '@rowpipe/jobs/copy-tables';
export { type DiffOptions, type DiffReport, diff } from '@rowpipe/jobs/diff';
export type { Events, Listeners } from '@rowpipe/jobs/events';
export type { Format, FormatOptions } from '@rowpipe/jobs/formats';
export { type Inspection, type InspectOptions, inspect } from '@rowpipe/jobs/inspect';
export type { Model } from '@rowpipe/jobs/model';
export {
  type SourceMap,
  type SourceMapDefinition,
  type SourceMapOptions,
  type SourceMapRunOptions,
  sourceMap,
} from '@rowpipe/jobs/source-map';
// Readers.
export { type AkeneoReaderOptions, akeneoReader } from '@rowpipe/readers/akeneo';
export { type CsvReaderOptions, csvReader } from '@rowpipe/readers/csv';
export { type FileReaderOptions, fileReader, type InputFile } from '@rowpipe/readers/file';
export { type FixedWidthReaderOptions, fixedWidthReader } from '@rowpipe/readers/fixed-width';
export { type JsonReaderOptions, jsonReader } from '@rowpipe/readers/json';
export { type MongoReaderOptions, mongoReader } from '@rowpipe/readers/mongo';
export { type NdjsonReaderOptions, ndjsonReader } from '@rowpipe/readers/ndjson';
export { type ParquetReaderOptions, parquetReader } from '@rowpipe/readers/parquet';
export { type Paging, type RestReaderOptions, restReader } from '@rowpipe/readers/rest';
export { sqlReader } from '@rowpipe/readers/sql';
export { type XlsxReaderOptions, xlsxReader } from '@rowpipe/readers/xlsx';
export { type XmlReaderOptions, xmlReader } from '@rowpipe/readers/xml';
export { defineProject, loadProject, type ProjectConfig } from '@rowpipe/runner/config';
export { type History, openHistory, type PruneOptions, type RecordedRun } from '@rowpipe/runner/history';
export { type InitOptions, initProject } from '@rowpipe/runner/init';
export type {
  ExportOptions,
  ImportOptions,
  Project,
  ProjectListing,
  ProjectReport,
  QueueOptions,
} from '@rowpipe/runner/project';
export { type QueueWorker, startWorker, type WorkerOptions } from '@rowpipe/runner/queue';
export { type RetryOptions, retry } from '@rowpipe/runner/retry';
export { type CopyOptions, copy, type Exporter, exporter, type Importer, importer } from '@rowpipe/runner/run';
// Savers.
export { type CsvSaverOptions, csvSaver } from '@rowpipe/savers/csv';
export { type FileSaverOptions, type FileWriter, fileSaver, type OutputFile } from '@rowpipe/savers/file';
export { type FixedWidthSaverOptions, fixedWidthSaver } from '@rowpipe/savers/fixed-width';
export { type FunctionSaverOptions, functionSaver } from '@rowpipe/savers/function';
export { type HtmlSaverOptions, htmlSaver } from '@rowpipe/savers/html';
export { type JsonSaverOptions, jsonSaver } from '@rowpipe/savers/json';
export { type MongoSaverOptions, mongoSaver } from '@rowpipe/savers/mongo';
export { type NdjsonSaverOptions, ndjsonSaver } from '@rowpipe/savers/ndjson';
export { type ParquetSaverOptions, parquetSaver } from '@rowpipe/savers/parquet';
export { routeSaver, type TableFeed, tablesSaver, teeSaver } from '@rowpipe/savers/routing';
export { type SqlSaverOptions, sqlSaver } from '@rowpipe/savers/sql';
export type { SavedRow } from '@rowpipe/savers/table';
export { type XlsxSaverOptions, xlsxSaver } from '@rowpipe/savers/xlsx';
export { type XmlSaverOptions, xmlSaver } from '@rowpipe/savers/xml';
export type { Layout, LayoutColumn } from '@rowpipe/text/layout';
// Transformers.
export { type Converter, convert } from '@rowpipe/transforms/converters';
export { type DownloadOptions, download } from '@rowpipe/transforms/download';
export {
  type FieldOptions,
  type Fields,
  type MapFieldsOptions,
  type Mapped,
  mapFields,
} from '@rowpipe/transforms/mapping';
export {
  type ChildrenOptions,
  children,
  type EmbedChildrenOptions,
  embedChildren,
  type Lookup,
  type LookupOptions,
  lookup,
  type RelateManyOptions,
  type RelateOptions,
  relate,
  relateMany,
  type UnrelateManyOptions,
  type UnrelateOptions,
  unrelate,
  unrelateMany,
} from '@rowpipe/transforms/relations';
export {
  type DedupeOptions,
  dedupe,
  type ExpandOptions,
  expand,
  type FlattenOptions,
  flatten,
  type NestOptions,
  nest,
  type PivotOptions,
  pivot,
  toInstances,
  type UnpivotOptions,
  unpivot,
} from '@rowpipe/transforms/reshaping';
export { type Rules, type ValidateOptions, validate } from '@rowpipe/transforms/validation';
