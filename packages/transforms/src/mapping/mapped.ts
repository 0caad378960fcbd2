import type { NamesIn, WithFields } from '@rowpipe/core';
import type { Converter, SameType } from '../converters/index.ts';

/** A name that the type lacks may still find its column at run time, so it is `unknown` and no error. */
type At<In, Path> = Path extends keyof In
  ? In[Path]
  : Path extends `${infer Head}.${infer Rest}`
    ? Head extends keyof In
      ? Inside<In[Head], Rest>
      : unknown
    : unknown;

type Inside<Value, Path> = Value extends null | undefined
  ? Value
  : Value extends readonly (infer Item)[]
    ? Path extends '*'
      ? Item
      : Path extends `*.${infer Rest}`
        ? Inside<Item, Rest>
        : unknown
    : At<Value, Path>;

type SourceOf<Spec, Target> = Spec extends string | number | readonly unknown[]
  ? Spec
  : Spec extends { from: infer From }
    ? From
    : Spec extends { fromAll: unknown } | { value: unknown } | ((...parameters: never[]) => unknown)
      ? number
      : Target;

type Names<Source> = Source extends readonly (infer Name)[] ? Name : Source;
type Result<Value> = Value extends (...parameters: never[]) => infer Out ? Awaited<Out> : Value;

type Input<In, Spec, Target> = Spec extends (...parameters: never[]) => infer Out
  ? Awaited<Out>
  : Spec extends { value: infer Value }
    ? Result<Value>
    : At<In, Names<SourceOf<Spec, Target>> & string> extends infer Value
      ? [Value] extends [never]
        ? unknown
        : Value
      : never;

type Replace<Out, Value> = Out extends SameType ? Value : Out;
type Converted<Value, Chain> = Chain extends readonly []
  ? Value
  : Chain extends readonly [infer First, ...infer Rest]
    ? Converted<Converted<Value, First>, Rest>
    : Chain extends Converter<infer Out>
      ? Replace<Out, Value>
      : Chain extends (...parameters: never[]) => infer Out
        ? Awaited<Out>
        : unknown;

type Absent<Value> = unknown extends Value ? never : Extract<Value, undefined>;
type WithChain<Value, Spec> = Spec extends { convert: infer Chain } ? Converted<Value, Chain> | Absent<Value> : Value;
type WithDefault<Value, Spec> = Spec extends { default: infer Default }
  ? (unknown extends Value ? unknown : NonNullable<Value>) | Result<Default>
  : Value;

/** A list for each `*` of the source that the target does not take up. */
type Looped<Value, Source, Target> = Source extends `${string}.*${infer Rest}`
  ? Target extends `${string}.*${infer Inner}`
    ? Looped<Value, Rest, Inner>
    : Looped<Value, Rest, ''>[]
  : Target extends `${string}.*${string}`
    ? Value extends readonly (infer Item)[]
      ? Item
      : Value
    : Value;

type Output<In, Spec, Target> =
  | Looped<WithDefault<WithChain<Input<In, Spec, Target>, Spec>, Spec>, Names<SourceOf<Spec, Target>>, Target>
  | (Spec extends { when: unknown } ? undefined : never);

type HeadOf<Path> = Path extends `${infer Head}\\.${infer Rest}`
  ? Head extends `${infer First}.${string}`
    ? First
    : `${Head}.${HeadOf<Rest>}`
  : Path extends `${infer Head}.${string}`
    ? Head
    : Path;
type Below<Flat, Head extends string> = {
  [Path in keyof Flat as Path extends `${Head}.${infer Rest}` ? Rest : never]: Flat[Path];
};
type Container<Fields> = '*' extends keyof Fields
  ? Fields['*'][]
  : '0' extends keyof Fields
    ? Fields[keyof Fields][]
    : Fields;
type Nested<Flat> = {
  [Path in keyof Flat as HeadOf<Path>]: Path extends `${HeadOf<Path> & string}.${string}`
    ? Container<Nested<Below<Flat, HeadOf<Path> & string>>>
    : Flat[Path];
} & {};

/** The rows that `mapFields` makes of rows of type `In`. */
export type Mapped<In, Fields> = string extends keyof Fields
  ? Record<string, unknown>
  : Nested<{ -readonly [Target in keyof Fields]: Output<In, Fields[Target], Target> }>;

/** A list of aliases needs only one of its names. */
type Needed<In, Source> = Source extends readonly (infer Name)[]
  ? true extends (Name extends unknown ? (unknown extends WithFields<In, Name> ? true : never) : never)
    ? never
    : Name
  : Source;

/** The source fields that a mapping cannot do without. */
export type NeededFields<In, Fields> = {
  [Target in keyof Fields]: Fields[Target] extends { default: unknown } | { required: false }
    ? never
    : Fields[Target] extends { fromAll: infer All }
      ? NamesIn<All>
      : Needed<In, SourceOf<Fields[Target], Target>>;
}[keyof Fields];
