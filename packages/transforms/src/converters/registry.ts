import { checkArgument, invalidOption, is, suggestName } from '@rowpipe/core';
import { type Conversion, type Converter, isPure, markPure, toConverter } from './converter.ts';
import { date, datetime } from './dates.ts';
import { boolean, lookup } from './lookups.ts';
import { decimal, float, integer } from './numbers.ts';
import { concat, emptyToNull, json, slug, split, trim } from './texts.ts';

type ConverterFactory = (...parameters: never[]) => Conversion;

const FACTORIES = {
  trim,
  emptyToNull,
  integer,
  decimal,
  float,
  boolean,
  date,
  datetime,
  lookup,
  split,
  concat,
  slug,
  json,
};

export const BUILT_IN = Object.fromEntries(
  Object.entries<ConverterFactory>(FACTORIES).map(([name, factory]) => [
    name,
    (...parameters: never[]) => markPure(factory(...parameters)),
  ]),
) as typeof FACTORIES;

/** Registered, so that a project's config and the command line agree even when each has its own copy of rowpipe. */
const REGISTERED = Symbol.for('rowpipe.converters');

function registered(): Map<string, ConverterFactory> {
  const holder = globalThis as { [REGISTERED]?: Map<string, ConverterFactory> };
  holder[REGISTERED] ??= new Map();
  return holder[REGISTERED];
}

/** Gives a name to a function that makes a converter from parameters. Registering a name again replaces it. */
export function register(name: string, factory: ConverterFactory): void {
  checkArgument('convert.register', 'the name', name, is.name);
  checkArgument('convert.register', 'the factory', factory, is.function);
  if (Object.hasOwn(BUILT_IN, name))
    throw invalidOption('convert.register', `"${name}" is built in`, 'Choose another name.');
  registered().set(name, factory);
}

/** The registered or built-in converter of this name, made with these parameters. */
export function converterNamed<Out = unknown>(name: string, ...parameters: readonly unknown[]): Converter<Out> {
  checkArgument('convert.named', 'the name', name, is.name);
  const factories = new Map<string, ConverterFactory>([...Object.entries(BUILT_IN), ...registered()]);
  const factory = factories.get(name);
  if (!factory)
    throw invalidOption('convert.named', `there is no converter "${name}"`, suggestName(name, [...factories.keys()]));
  const made = toConverter(factory(...(parameters as never[])), `the converter "${name}"`) as Converter<Out>;
  const named = {
    name,
    type: made.type,
    lossy: made.lossy,
    convert: made.convert.bind(made),
    invert: made.invert?.bind(made),
  };
  return isPure(made) ? markPure(named) : named;
}
