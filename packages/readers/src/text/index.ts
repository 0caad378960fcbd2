export { decodeText, TEXT_OPTIONS, type TextOptions } from './decode-text.ts';
export { countLineBreaks } from './line-breaks.ts';
export { Lookahead } from './lookahead.ts';
