export {
  type Check,
  type ReaderSubject,
  readerChecks,
  type SaverSubject,
  saverChecks,
  type TransformerSubject,
  transformerChecks,
} from '@rowpipe/testing';
