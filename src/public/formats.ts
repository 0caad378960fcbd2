export { type CopyOptions, copy } from '@rowpipe/jobs/copy';
export type { Format, FormatOptions } from '@rowpipe/jobs/formats';
export { type Inspection, type InspectOptions, inspect } from '@rowpipe/jobs/inspect';
