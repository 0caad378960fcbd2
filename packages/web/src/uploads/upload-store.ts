import { rename, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Call } from '../handler/call.ts';
import type { Settings } from '../handler/handler-options.ts';
import { notFound } from '../http/refusal.ts';
import { createStored, emptyStored, hasCode, namesIn, readStored, removeAll, unlessMissing } from './stored-json.ts';
import type { Upload } from './upload.ts';

const STATE = /^state-(\d+)\.json$/;
const READ_ATTEMPTS = 20;

export const uploadsFolder = (scopeFolder: string): string => join(scopeFolder, 'uploads');

async function isExpired(folder: string, { expiresAfterMs }: Settings): Promise<boolean> {
  const found = await unlessMissing(stat(folder));
  return found !== undefined && Date.now() - found.mtimeMs > expiresAfterMs;
}

/**
 * One upload's folder. Each change is a new numbered file that only one process can create, so no change is lost and
 * no lock is left behind by a crash. Earlier files are emptied but stay, or a slow writer could take their number.
 */
export class UploadStore {
  readonly folder: string;
  readonly #call: Call;

  constructor(call: Call, id = call.id) {
    if (!/^[\da-f]{32}$/.test(id)) throw notFound('upload');
    this.#call = call;
    this.folder = join(uploadsFolder(call.folder), id);
  }

  #stateFile(number: number): string {
    return join(this.folder, `state-${number}.json`);
  }

  /** Moves a folder that holds the file into place. False if the id is taken. */
  async create(staged: string, upload: Upload): Promise<boolean> {
    await createStored(join(staged, 'state-1.json'), upload);
    if (await this.#isExpired()) await this.remove();
    try {
      await rename(staged, this.folder);
      return true;
    } catch (error) {
      if (hasCode(error, 'ENOTEMPTY', 'EEXIST')) return false;
      throw error;
    }
  }

  #isExpired(): Promise<boolean> {
    return isExpired(this.folder, this.#call.service.settings);
  }

  async #latest(): Promise<[number, Upload]> {
    for (let attempt = 0; attempt < READ_ATTEMPTS && !(await this.#isExpired()); attempt++) {
      const numbers = (await namesIn(this.folder)).map((name) => Number(STATE.exec(name)?.[1] ?? 0));
      const number = numbers.reduce((most, one) => Math.max(most, one), 0);
      if (number === 0) break;
      const upload = await readStored<Upload>(this.#stateFile(number));
      if (!upload) continue;
      if (upload.importer !== this.#call.name) break;
      return [number, upload];
    }
    throw notFound('upload');
  }

  async read(): Promise<Upload> {
    return (await this.#latest())[1];
  }

  /** `change` is called again if another request got in first. It may give the upload itself to leave it. */
  async update(change: (upload: Upload) => Upload | Promise<Upload>): Promise<Upload> {
    for (;;) {
      const [number, upload] = await this.#latest();
      const changed = await change(upload);
      if (changed === upload) return upload;
      if (!(await unlessMissing(createStored(this.#stateFile(number + 1), changed)))) continue;
      await unlessMissing(emptyStored(this.#stateFile(number)));
      return changed;
    }
  }

  /** Removes the file and its checks. The state stays until it expires, so that a repeated commit finds its run. */
  async removeData(): Promise<void> {
    for (const name of await namesIn(this.folder)) {
      if (/^(file|check-)/.test(name)) await removeAll(join(this.folder, name));
    }
  }

  remove(): Promise<void> {
    return removeAll(this.folder);
  }
}

/** How many of a scope's uploads still have their file, and have not expired. */
export async function countUploads({ folder, service }: Call): Promise<number> {
  let count = 0;
  for (const id of await namesIn(uploadsFolder(folder))) {
    const path = join(uploadsFolder(folder), id);
    const hasFile = (await namesIn(path)).some((name) => name.startsWith('file'));
    if (hasFile && !(await isExpired(path, service.settings))) count++;
  }
  return count;
}

/** Removes the uploads of all scopes that have not changed for too long, and what crashes left half received. */
export async function removeExpired(settings: Settings): Promise<void> {
  const { folder } = settings;
  for (const scope of await namesIn(join(folder, 'scopes'))) {
    const uploads = uploadsFolder(join(folder, 'scopes', scope));
    for (const id of await namesIn(uploads)) {
      if (await isExpired(join(uploads, id), settings)) await removeAll(join(uploads, id));
    }
  }
}
