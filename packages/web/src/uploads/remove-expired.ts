import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Settings } from '../handler/handler-options.ts';
import { namesIn, removeAll, unlessMissing } from './stored-json.ts';
import { uploadsFolder } from './upload-store.ts';

/** Removes the uploads of all scopes that have not changed for too long, and what crashes left half received. */
export async function removeExpired({ folder, expiresAfterMs }: Settings): Promise<void> {
  for (const scope of await namesIn(join(folder, 'scopes'))) {
    const uploads = uploadsFolder(join(folder, 'scopes', scope));
    for (const id of await namesIn(uploads)) {
      const found = await unlessMissing(stat(join(uploads, id)));
      if (found && Date.now() - found.mtimeMs > expiresAfterMs) await removeAll(join(uploads, id));
    }
  }
}
