/**
 * Decorates a sink, step or saver without changing it: the result has `members`, and forwards all else to `original`.
 * Forwarded methods stay bound to `original`, so it may have private fields.
 */
export function withMembers<T extends object>(original: T, members: Partial<T>): T {
  // A proxy may not replace the members of a frozen target, so the target is a stand-in.
  return new Proxy(Object.create(Object.getPrototypeOf(original)), {
    get(_, name) {
      if (Object.hasOwn(members, name)) return Reflect.get(members, name);
      const member: unknown = Reflect.get(original, name);
      return typeof member === 'function' ? member.bind(original) : member;
    },
    set: (_, name, value) => Reflect.set(original, name, value),
    has: (_, name) => name in original,
    ownKeys: () => Reflect.ownKeys(original),
    getOwnPropertyDescriptor(_, name) {
      const own = Reflect.getOwnPropertyDescriptor(original, name);
      return own && { ...own, configurable: true };
    },
  });
}
