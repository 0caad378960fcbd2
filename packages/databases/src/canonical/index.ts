export { canonicalText, canonicalValue } from './canonical-text.ts';
