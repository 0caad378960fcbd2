import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Call } from '../handler/call.ts';
import { Refusal } from '../http/refusal.ts';
import { refuseCommitted, stopCheck } from '../review/check-upload.ts';
import { requireReady, type Upload } from '../uploads/upload.ts';
import { fieldFormatsOf, uploadSource } from '../uploads/upload-source.ts';
import type { UploadStore } from '../uploads/upload-store.ts';
import { storedRun } from './run-view.ts';
import { startImport } from './start-run.ts';

/** A claim that has no run after this long was left by a crash. No work is done before the run's id is stored. */
const ABANDONED_MS = 30_000;

export interface CommitOptions {
  /** The revision that was reviewed. Any other is refused. */
  readonly revision?: number;
  readonly skipBadRows?: boolean;
}

interface Commit extends CommitOptions {
  /** Nobody will fix the file if its run fails, so it is not kept. */
  readonly final?: boolean;
}

function claimed(upload: Upload, token: string, { revision = upload.revision }: CommitOptions): Upload {
  const { commit } = upload;
  if (commit && (commit.runId !== undefined || Date.now() - commit.at < ABANDONED_MS)) return upload;
  if (revision !== upload.revision) throw new Refusal('REVISION_CHANGED', 'the upload has changed since that revision');
  requireReady(upload);
  return { ...upload, commit: { token, at: Date.now() } };
}

async function importClaimed(
  call: Call,
  uploads: UploadStore,
  upload: Upload,
  { skipBadRows = false, final }: Commit,
): Promise<number> {
  const isOurs = ({ commit }: Upload): boolean => commit?.token === upload.commit?.token;
  try {
    await stopCheck(call, uploads);
    return await startImport(call, {
      options: { source: uploadSource(call, uploads.folder, upload), fieldFormats: fieldFormatsOf(upload) },
      skipBadRows,
      onRecorded: (runId) =>
        uploads.update((now) => {
          if (!now.commit || !isOurs(now))
            throw new Refusal('ALREADY_COMMITTED', 'another request took over the commit');
          return { ...now, commit: { ...now.commit, runId } };
        }),
      onEnded: async (completed) => (completed || final) && uploads.removeData(),
    });
  } catch (error) {
    await uploads.update((now) => (isOurs(now) ? { ...now, commit: undefined } : now));
    throw error;
  }
}

/** Imports an upload once, and gives the run's id. Every other commit of it, in any process, gets the same id. */
export async function commitUpload(call: Call, uploads: UploadStore, options: Commit): Promise<number> {
  for (const token = randomUUID(); ; await sleep(25)) {
    const upload = await uploads.update((current) => claimed(current, token, options));
    if (upload.commit?.token === token) return importClaimed(call, uploads, upload, options);
    if (upload.commit?.runId !== undefined) return upload.commit.runId;
  }
}

/** A committed upload may be changed, and then committed again, only if its run is known to have saved nothing. */
export async function requireChangeable(call: Call, upload: Upload): Promise<void> {
  const run = upload.commit?.runId === undefined ? undefined : await storedRun(call, upload.commit.runId);
  const hasSaved = run?.parts.some(({ counts }) => counts.inserted + counts.updated + counts.deleted > 0);
  if (hasSaved || (run?.status !== 'failed' && run?.status !== 'cancelled')) refuseCommitted(upload);
}
