export {
  type BooleanOptions,
  type Converter,
  convert,
  type DateOptions,
  type DatetimeOptions,
  type DecimalOptions,
  type LookupOptions,
  type NumberOptions,
} from '@rowpipe/transforms/converters';
export {
  type FieldOptions,
  type Fields,
  type MapFieldsOptions,
  type Mapped,
  mapFields,
} from '@rowpipe/transforms/mapping';
export {
  type DedupeOptions,
  dedupe,
  type ExpandOptions,
  expand,
  type FlattenOptions,
  flatten,
  type NestOptions,
  nest,
  type PivotOptions,
  pivot,
  toInstances,
  type UnpivotOptions,
  unpivot,
} from '@rowpipe/transforms/reshaping';
export { type Rules, type ValidateOptions, validate } from '@rowpipe/transforms/validation';
