export { incrementalCopy } from './incremental-copy.ts';
export { incrementalImports, incrementOf } from './incremental-imports.ts';
export { type IncrementalJob, runIncrement } from './run-increment.ts';
