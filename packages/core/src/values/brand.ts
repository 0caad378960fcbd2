/** Makes `instanceof` hold across copies of rowpipe, such as its ESM and CommonJS builds in one program. */
export function brand(type: { readonly prototype: object }, name: string): void {
  const mark = Symbol.for(`rowpipe.${name}`);
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: typeof type, value: unknown): boolean {
      if (typeof value !== 'object' || value === null) return false;
      return this === type ? mark in value : Object.prototype.isPrototypeOf.call(this.prototype, value);
    },
  });
}
