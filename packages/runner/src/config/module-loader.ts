import { fileURLToPath } from 'node:url';
import { importInstalled, messageOf, type Row, RowpipeError } from '@rowpipe/core';
import { fromRoot } from '@rowpipe/jobs/importer';

export type ModuleLoader = (file: string) => Promise<Row>;

/** Loads the TypeScript and JavaScript files of the project whose config, or folder, is at `home`. */
export async function moduleLoader(home: string): Promise<ModuleLoader> {
  const { createJiti } = await importInstalled<typeof import('jiti')>('jiti');
  const findRowpipe = (from: string): string | undefined => createJiti(from).esmResolve('rowpipe', { try: true });
  // A project without an installation of its own, as under npx, gets the one that is running.
  // In a CommonJS bundle, this module has no URL.
  const running = findRowpipe(home) || !import.meta.url ? undefined : findRowpipe(import.meta.url);
  const alias = running ? { rowpipe: fileURLToPath(running) } : undefined;
  const jiti = createJiti(home, { alias, interopDefault: false });
  return async (file) => {
    try {
      return await jiti.import<Row>(file);
    } catch (cause) {
      const source = fromRoot('.', file);
      throw new RowpipeError('INVALID_OPTION', messageOf(cause).split('\nRequire stack')[0], { source, cause });
    }
  };
}
