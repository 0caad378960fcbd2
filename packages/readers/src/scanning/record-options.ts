import { is, type OptionChecks } from '@rowpipe/core';
import { SOURCE_FILE_OPTIONS, type SourceFileOptions } from '@rowpipe/files/disks';
import { TEXT_OPTIONS, type TextOptions } from '@rowpipe/readers/text';

/** What the readers of nested records have in common. */
export interface RecordOptions extends SourceFileOptions, TextOptions {
  /** The most characters in one record: 33,554,432 by default. */
  readonly maxRecordSize?: number;
  /** The most levels of nesting: 256 by default, and 1,000 at most. */
  readonly maxDepth?: number;
}

export const DEFAULT_MAX_RECORD_SIZE = 32 * 1024 * 1024;
export const DEFAULT_MAX_DEPTH = 256;

/** Later steps walk a row by recursion. */
const DEEPEST = 1000;

export const RECORD_OPTIONS: OptionChecks<RecordOptions> = {
  ...SOURCE_FILE_OPTIONS,
  ...TEXT_OPTIONS,
  maxRecordSize: is.integer(1),
  maxDepth: is.integer(1, DEEPEST),
};
