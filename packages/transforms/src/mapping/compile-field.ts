import {
  checkArgument,
  checkOptions,
  invalidOption,
  is,
  isPlainObject,
  listOf,
  type Origin,
  type Row,
} from '@rowpipe/core';
import { type Converter, convert, toConverter } from '../converters/index.ts';
import { isSourceNames, LOOP, type SourceName, splitPath } from '../paths/index.ts';
import type { FieldOptions, FieldSpec, Fields } from './field-spec.ts';

type Compute = (row: Row, origin: Origin) => unknown;

/** A field in one form, whichever way it was written. */
export interface CompiledField {
  readonly target: string;
  readonly segments: readonly string[];
  /** `column`: the first of `names` that is found. `columns`: all of them, as a list. */
  readonly kind: 'column' | 'columns' | 'constant' | 'computed';
  readonly names: readonly SourceName[];
  /** For a constant or computed field. */
  readonly compute: Compute | undefined;
  readonly converters: readonly Converter[];
  readonly default: Compute | undefined;
  readonly when: Compute | undefined;
  readonly required: boolean | undefined;
}

function toCompute(value: unknown): Compute | undefined {
  if (value === undefined) return undefined;
  return typeof value === 'function' ? (value as Compute) : () => value;
}

function longForm(owner: string, spec: FieldSpec): FieldOptions {
  if (typeof spec === 'function') return { value: spec };
  if (!isPlainObject(spec)) {
    checkArgument(owner, 'its source', spec, is.either(isSourceNames, is.function, is.object));
    return { from: spec as FieldOptions['from'] };
  }
  if ('invert' in spec) throw invalidOption(owner, 'a converter is no source', 'Write { from, convert }.');
  checkOptions<FieldOptions>(owner, spec, {
    from: isSourceNames,
    fromAll: is.check('a list of columns', (value) => Array.isArray(value) && isSourceNames.accepts(value)),
    value: is.anything,
    convert: is.anything,
    default: is.anything,
    when: is.function,
    required: is.boolean,
  });
  return spec;
}

/** Checks a field's spec. `owner` is the function that was given it, for the error. */
export function compileField(target: string, spec: FieldSpec, owner = 'mapFields'): CompiledField {
  const place = `${owner}, field "${target}"`;
  const options = longForm(place, spec);
  const { from, fromAll, value } = options;
  if ([from, fromAll, value].filter((one) => one !== undefined).length > 1) {
    throw invalidOption(place, 'only one of from, fromAll and value may be given');
  }
  const segments = splitPath(target);
  if (segments.includes('') || segments[0] === LOOP) {
    throw invalidOption(place, 'each part of a path needs a name', 'A dot that belongs to a name is written "\\\\.".');
  }
  const uncalled = Object.entries(convert).find(([, factory]) => listOf<unknown>(options.convert).includes(factory));
  if (uncalled) throw invalidOption(place, 'a converter must be called', `Write convert.${uncalled[0]}().`);
  const given = typeof value === 'function' ? 'computed' : 'constant';
  const read = fromAll ? 'columns' : 'column';
  return {
    target,
    segments,
    kind: 'value' in options && !fromAll && from === undefined ? given : read,
    names: fromAll ?? listOf(from ?? ('value' in options ? undefined : target)),
    compute: toCompute(value),
    converters: listOf(options.convert).map((conversion) => toConverter(conversion, place)),
    default: toCompute(options.default),
    when: options.when,
    required: options.required,
  };
}

/** Whether one path lies inside the other, or one takes for a list what the other takes for an object. */
function clash(a: readonly string[], b: readonly string[]): boolean {
  const at = a.findIndex((segment, index) => segment !== b[index]);
  return at < 0 || at === b.length || a[at] === LOOP || b[at] === LOOP;
}

export function compileFields(fields: Fields, owner = 'mapFields'): CompiledField[] {
  checkArgument(owner, 'the fields', fields, is.object);
  const compiled = Object.entries(fields).map(([target, spec]) => compileField(target, spec, owner));
  for (const one of compiled.filter(({ segments }) => segments.length > 1)) {
    const other = compiled.find((field) => field !== one && clash(field.segments, one.segments));
    if (other) throw invalidOption(owner, `"${other.target}" and "${one.target}" cannot both be set`);
  }
  return compiled;
}
