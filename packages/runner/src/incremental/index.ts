export { incrementalCopy } from './incremental-copy.ts';
export { incrementalImports, incrementOf } from './incremental-imports.ts';
