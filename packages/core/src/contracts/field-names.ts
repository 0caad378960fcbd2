// Types that catch a misspelled field where the row type is known. They follow what a run accepts, which matches names
// despite case, spaces and punctuation, and they let pass whatever they cannot judge.

type CharactersOf<Text> = Text extends `${infer First}${infer Rest}` ? First | CharactersOf<Rest> : never;
type Letter = CharactersOf<'abcdefghijklmnopqrstuvwxyz'> | CharactersOf<'0123456789'>;
type Punctuation = CharactersOf<' !"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~'>;

/** A lower-case name without its punctuation. Any other character, such as an accented one, matches anything. */
type Folded<Name, Done extends string = ''> = Name extends `${infer First}${infer Rest}`
  ? Folded<Rest, First extends Letter ? `${Done}${First}` : First extends Punctuation ? Done : `${Done}${string}`>
  : Done;

type Alike<A, B> = A extends B ? true : B extends A ? true : never;

declare const LISTED: unique symbol;

/** The fields of a type, without its index signature. */
type OwnFields<T> = {
  [Name in keyof T as string extends Name ? never : Name extends string | number ? Name : never]: T[Name];
};

/** Whether a type names all the fields of its rows. */
type ListsFields<T> = typeof LISTED extends keyof T
  ? true
  : string extends keyof T
    ? false
    : [keyof T] extends [never]
      ? false
      : true;

/** The names of a row type's fields, and `string` if it does not list them. */
type NamesOf<T> = T extends unknown
  ? ListsFields<T> extends true
    ? `${keyof OwnFields<T> & (string | number)}`
    : string
  : never;

type IsAmong<Name extends string, Given extends string> = Name extends Given
  ? true
  : true extends Alike<Folded<Lowercase<Name>>, Given extends unknown ? Folded<Lowercase<Given>> : never>
    ? true
    : Name extends `${infer Head}.${string}`
      ? IsAmong<Head, Given>
      : false;

/** Those of the names that can be no field of `T`, and no path into one. */
type UnknownFields<T, Given> = Given extends string
  ? // biome-ignore lint/complexity/noBannedTypes: only a name that is no literal makes this record take `{}`
    {} extends Record<Given, 1>
    ? never
    : IsAmong<Given, NamesOf<T>> extends true
      ? never
      : Given
  : never;

/** An option that takes one name or a list. */
export type Names = string | readonly string[];

/** The names in an option that takes one or a list. */
export type NamesIn<Option> = Option extends readonly (infer Name)[] ? Name : Option;

/**
 * `never` if all the names are fields. While `T` is still a type parameter this cannot be decided, and TypeScript then
 * goes by the branch that is not `any`. So a generic function compiles, whatever it names.
 */
// biome-ignore lint/suspicious/noExplicitAny: as above
type Mistake<T, Given> = [UnknownFields<T, Given>] extends [never] ? never : any;

/** Join it to a parameter's type with `&`. If a name is no field of `T`, the call fails to compile, and shows the name. */
export type WithFields<T, Given> = [Mistake<T, Given>] extends [never]
  ? unknown
  : { readonly noSuchField: UnknownFields<T, Given> };

type Without<T, Given> = {
  [Name in keyof OwnFields<T> as Name extends (string extends Given ? never : Given)
    ? never
    : Name]: OwnFields<T>[Name];
};

/**
 * A row type after a step that adds fields and changes others. Any name can still be read from it, as `unknown`. If `Added`
 * is `string`, the step adds a field whose name only the database knows.
 */
export type Reshaped<T, Added, Changed = never> = Record<string, unknown> &
  (T extends unknown
    ? Without<Without<T, Added>, Changed> & { [Name in (Added | Changed) & string]: unknown } & (string extends Added
          ? unknown
          : ListsFields<T> extends true
            ? { readonly [LISTED]?: never }
            : unknown)
    : never);
