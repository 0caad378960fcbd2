export {
  asciiOf,
  type FileKind,
  isWholePage,
  MARKUP_SAMPLE,
  pageWithoutTable,
  signedKindOf,
  wrongKind,
} from './file-kind.ts';
export { identify, kindOf } from './identify.ts';
export { looksBinary } from './looks-binary.ts';
export { type ExpectedText, MARKUP_KINDS, refuseKinds } from './refuse-kinds.ts';

export { withHead } from './with-head.ts';
