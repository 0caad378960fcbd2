export type { Awaitable, Batch, Facts, Origin, Problem, Reject, Row } from './contracts/batch.ts';
export type { FieldFormats } from './contracts/field-formats.ts';
export type { Names, NamesIn, Reshaped, WithFields } from './contracts/field-names.ts';
export type { ReadBatch, ReadContext, Reader } from './contracts/reader.ts';
export type { NoticeDetails, Resource, RunContext, TransactionMode } from './contracts/run-context.ts';
export type { SaveContext, Saved, Saver, Sink } from './contracts/saver.ts';
export type { Column, ColumnType, Shape } from './contracts/shape.ts';
export type { Review, Settled, Step, StepContext, Transformed, Transformer } from './contracts/transformer.ts';
export {
  checkArgument,
  checkOptions,
  invalidOption,
  is,
  listOf,
  type OptionCheck,
  type OptionChecks,
} from './errors/check-options.ts';
export type { ErrorCode } from './errors/error-code.ts';
export { importError, importInstalled, loadPackage } from './errors/load-package.ts';
export { foldName, matchName, nearestName, suggestName, unknownColumn } from './errors/nearest-name.ts';
export {
  describeProblems,
  errorOfReject,
  fieldConflict,
  positionOf,
  problemsOf,
  problemsOrThrow,
  rejectRow,
  showValue,
} from './errors/problems.ts';
export { redact } from './errors/redact.ts';
export { type ErrorDetails, messageOf, RowpipeError, toRowpipeError } from './errors/rowpipe-error.ts';
export { filterStep, mapStep } from './pipeline/basic-steps.ts';
export { from } from './pipeline/from.ts';
export { isPipeline, type Pipeline, partsOf } from './pipeline/pipeline.ts';
export { pullBatches } from './pipeline/pull-batches.ts';
export { andThen, isThenable, Rejection, rowByRow, SKIP } from './pipeline/row-by-row.ts';
export { type Bisection, bisect } from './run/bisect.ts';
export type { Checkpoint, CheckpointStore } from './run/checkpoint-store.ts';
export { Notices } from './run/notices.ts';
export { addSaved, type ChunkedSink, Outlet } from './run/outlet.ts';
export { sliceBatch } from './run/parcel.ts';
export {
  ABSENT_FIELD,
  onePerSourceRow,
  REJECT_FIELDS,
  rowOfReject,
  shapeOfRejects,
  withoutRejectFields,
} from './run/reject-fields.ts';
export { RejectLog } from './run/reject-log.ts';
export {
  addCounts,
  CHANGES_SAMPLED,
  type Change,
  type Counts,
  changePosition,
  changesWanted,
  type Notice,
  noCounts,
  noticeOf,
  type Progress,
  type Report,
  reportedFormats,
} from './run/report.ts';
export { Resources } from './run/resources.ts';
export { backoff, retrying } from './run/retrying.ts';
export { passReview, type ReviewedReject, reviewRejects, withProblems } from './run/review-rejects.ts';
export type { SplittingStep } from './run/row-parts.ts';
export { Run, type RunPlan } from './run/run.ts';
export {
  DEFAULT_CHUNK_SIZE,
  isTarget,
  QUERY_OPTIONS,
  type QueryOptions,
  RUN_OPTIONS,
  type RunOptions,
} from './run/run-options.ts';
export { linked, untilAborted, windDown } from './run/waiting.ts';
export { BatchSpool } from './spool/batch-spool.ts';
export { openUnlinked, Spool } from './spool/spool.ts';
export { restoreBatch, type StoredBatch, storeBatch } from './spool/stored-batch.ts';
export { toReadable, toTransform, toWritable } from './streams/to-streams.ts';
export { asSaver } from './streams/writable-saver.ts';
export { brand } from './values/brand.ts';
export { codeAt } from './values/code-at.ts';
export {
  compareDecimals,
  Decimal,
  exactNumber,
  fitsDouble,
  narrowInteger,
  numberFact,
  plainDecimal,
  shortestFloat,
  trimDecimal,
} from './values/decimal.ts';
export { dependencyGroups } from './values/dependency-groups.ts';
export { detach, fieldValues, getField, isInheritedName, isPlainObject, setField } from './values/fields.ts';
export { fieldAccess, generate, literal, literalKey } from './values/generate.ts';
export { JsonScalar } from './values/json-scalar.ts';
export { jsonSourceOf, withJsonSource } from './values/json-source.ts';
export { addPackedType, pack, unpack } from './values/pack.ts';
export { isScalar, toText } from './values/to-text.ts';
export { withMembers } from './values/with-members.ts';
