export type { Check } from './check.ts';
export { type ReaderSubject, readerChecks } from './reader-checks.ts';
export { type SaverSubject, saverChecks } from './saver-checks.ts';
export { type TransformerSubject, transformerChecks } from './transformer-checks.ts';
