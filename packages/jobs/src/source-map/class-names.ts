/** `Product`, of `App\Models\Product`. */
export const shortName = (className: string): string => className.slice(className.lastIndexOf('\\') + 1);

/** The names that a class may be registered under, the most exact first. */
export const classNames = (className: string): string[] => [className.replace(/^\\/, ''), shortName(className)];

/** What is registered under the first of these names that is. */
export function firstRegistered<T>(registry: Readonly<Record<string, T>>, names: readonly string[]): T | undefined {
  const name = names.find((one) => Object.hasOwn(registry, one));
  return name === undefined ? undefined : registry[name];
}
