/**
 * Decorates a sink, step or saver without changing it: the result has `members`, and forwards all else to `original`.
 * Forwarded methods stay bound to `original`, so it may have private fields.
 */
export function withMembers<T extends object>(original: T, members: Partial<T>): T {
  return new Proxy(original, {
    get(_, name) {
      if (Object.hasOwn(members, name)) return Reflect.get(members, name);
      const member: unknown = Reflect.get(original, name);
      return typeof member === 'function' ? member.bind(original) : member;
    },
  });
}
