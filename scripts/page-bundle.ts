import { dirname, relative, resolve } from 'node:path';
import type { Rolldown } from 'tsdown';

const SUFFIX = '?bundle';
const [PREFIX, ENDING] = ['\0page:', '.bundle.js'];

async function bundled(input: string): Promise<string> {
  const { Rolldown } = await import('tsdown');
  const bundle = await Rolldown.rolldown({ input, platform: 'browser', moduleTypes: { '.css': 'text' } });
  const { output } = await bundle.generate({ format: 'esm', minify: true }).finally(() => bundle.close());
  return output[0].code;
}

/**
 * For the build and for Vitest: `import script from './element.ts?bundle'` gives that browser module, bundled, as a
 * string. So the page is part of the server's code, and survives an application's own bundler.
 */
export function pageBundle(): Rolldown.Plugin & { enforce: 'pre' } {
  return {
    name: 'page-bundle',
    enforce: 'pre',
    resolveId(source, importer = '') {
      if (!source.endsWith(SUFFIX)) return null;
      // The id appears in a comment of the build, which should not depend on where the checkout is.
      return PREFIX + relative('.', resolve(dirname(importer), source.slice(0, -SUFFIX.length))) + ENDING;
    },
    async load(id) {
      if (!id.startsWith(PREFIX)) return null;
      return `export default ${JSON.stringify(await bundled(resolve(id.slice(PREFIX.length, -ENDING.length))))};`;
    },
  };
}
