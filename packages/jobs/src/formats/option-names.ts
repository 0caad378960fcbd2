type Complete<Options, Listed> = [Exclude<keyof Options, Listed>] extends [never]
  ? unknown
  : { readonly missing: Exclude<keyof Options, Listed> };

/** Lists the names of an adapter's options without loading it. Leaving one out does not compile. */
export function optionNames<Options>() {
  return <Names extends readonly (keyof Options & string)[]>(
    ...names: Names & Complete<Options, Names[number]>
  ): readonly string[] => names;
}
