/** An object that is `original` but for some members. Its methods stay bound to it, so a class instance will do. */
export function withMembers<T extends object>(original: T, members: Partial<T>): T {
  return new Proxy(original, {
    get(_, name) {
      if (Object.hasOwn(members, name)) return Reflect.get(members, name);
      const member: unknown = Reflect.get(original, name);
      return typeof member === 'function' ? member.bind(original) : member;
    },
  });
}
