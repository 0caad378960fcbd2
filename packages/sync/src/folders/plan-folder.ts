import { existsSync } from 'node:fs';
import type { FolderReport } from '../client/sync-report.ts';
import type { FolderList, ListedFile } from '../protocol/folder-list.ts';
import { hashFile, withInnerFile } from './inner-file.ts';
import { walkFolder } from './walk-folder.ts';

/** What makes a folder here equal to the server's. */
export interface FolderPlan {
  readonly report: FolderReport;
  /** What must go, each folder before its contents. Every link is among them. */
  readonly extra: readonly string[];
  readonly newFolders: readonly string[];
  readonly files: ReadonlyMap<string, ListedFile>;
}

export async function planFolder(
  name: string,
  root: string,
  { entries }: FolderList,
  signal: AbortSignal,
): Promise<FolderPlan> {
  const [extra, deleted, updated]: string[][] = [[], [], []];
  const present = new Map<string, 'equal' | 'changed'>();
  let unchanged = 0;
  for await (const { path, type } of existsSync(root) ? walkFolder(root, () => true) : []) {
    const listed = entries.get(path);
    if (listed === undefined || type !== (listed === 'folder' ? 'folder' : 'file')) {
      extra.push(path);
      deleted.push(type === 'folder' ? `${path}/` : path);
    } else if (listed === 'folder') {
      present.set(path, 'equal');
    } else {
      const equal = await withInnerFile(
        root,
        path,
        async (file, size) => size === listed.size && (await hashFile(file, signal)).hash === listed.hash,
      );
      present.set(path, equal ? 'equal' : 'changed');
      if (equal) unchanged++;
      else updated.push(path);
    }
  }

  const [inserted, newFolders]: string[][] = [[], []];
  const files = new Map<string, ListedFile>();
  let bytes = 0;
  for (const [path, listed] of entries) {
    if (present.get(path) === 'equal') continue;
    if (!present.has(path)) inserted.push(listed === 'folder' ? `${path}/` : path);
    if (listed === 'folder') newFolders.push(path);
    else files.set(path, listed);
    bytes += listed === 'folder' ? 0 : listed.size;
  }
  return { report: { name, path: root, inserted, updated, deleted, unchanged, bytes }, extra, newFolders, files };
}
