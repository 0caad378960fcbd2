export { convert } from './convert.ts';
export {
  type Conversion,
  type Converter,
  isPure,
  markPure,
  type SameType,
  textOf,
  toConverter,
} from './converter.ts';
