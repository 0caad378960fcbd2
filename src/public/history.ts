export {
  type History,
  openHistory,
  type PruneOptions,
  type RecordedPart,
  type RecordedRun,
  type RejectCause,
  type RetryOptions,
  retry,
} from '@rowpipe/jobs/history';
