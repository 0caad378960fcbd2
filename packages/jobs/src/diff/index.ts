export { diff } from './diff.ts';
export type { DiffOptions } from './diff-options.ts';
export { type Difference, type DiffReport, diffReport, type TableDiff } from './diff-report.ts';
export { checkVerifiable, verifyCopy } from './verify-copy.ts';
