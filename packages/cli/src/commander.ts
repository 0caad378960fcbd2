import { createRequire } from 'node:module';

let loaded: typeof import('commander') | undefined;

/** The library, loaded on first use. Through `import`, Node would first scan it for its exports, and take twice as long. */
export function commander(): typeof import('commander') {
  loaded ??= createRequire(import.meta.url)('commander') as typeof import('commander');
  return loaded;
}

/** What a `Flag.parse` throws. */
export const invalidArgument = (message: string): Error => new (commander().InvalidArgumentError)(message);
