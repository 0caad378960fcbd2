import { randomUUID } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Report } from '@rowpipe/core';
import { isAlive, type ProcessMark, processMark } from '@rowpipe/runner/history';
import type { Extension } from '@rowpipe/runner/project';
import { runImport } from '@rowpipe/runner/run';
import type { CheckView, Question, ReviewView } from '../api/views.ts';
import { type Call, definitionOf } from '../handler/call.ts';
import type { Task } from '../handler/service.ts';
import { Refusal } from '../http/refusal.ts';
import { projectFor } from '../runs/project-for.ts';
import { countsView, noticeViews } from '../runs/run-view.ts';
import { namesIn, readStored, removeAll, replaceStored, unlessMissing } from '../uploads/stored-json.ts';
import { requireReady, type Upload } from '../uploads/upload.ts';
import { fieldFormatsOf, uploadSource } from '../uploads/upload-source.ts';
import type { UploadStore } from '../uploads/upload-store.ts';
import { Questions } from './questions.ts';
import { ReviewFile, type ReviewIndex } from './review-file.ts';
import { ReviewWriter } from './review-writer.ts';

const HEARTBEAT_MS = 400;

/** A stored format. */
interface StoredCheck extends CheckView {
  readonly process: ProcessMark;
  readonly seenAt: number;
}

/** A stored format. */
export interface StoredReview {
  readonly view: ReviewView;
  readonly index: ReviewIndex;
}

function exceeds(maxErrors: number | string | undefined, { rejected, read }: Report): boolean {
  if (maxErrors === undefined) return false;
  return rejected > (typeof maxErrors === 'number' ? maxErrors : (Number.parseFloat(maxErrors) * read) / 100);
}

async function dryRun(
  call: Call,
  uploadFolder: string,
  upload: Upload,
  folder: string,
  task: Task,
): Promise<Question[]> {
  const file = await ReviewFile.open(join(folder, 'data'), 'ax');
  try {
    const questions = new Questions(upload);
    const writer = new ReviewWriter(file, upload, questions);
    const everyChange: Extension = {
      around: ({ plan }, proceed) =>
        proceed({ ...plan, options: { ...plan.options, onChange: (change) => writer.addChange(change) } }),
    };
    const report = await runImport(
      await projectFor(call, 'check'),
      [call.name],
      {
        source: uploadSource(call, uploadFolder, upload, (rows, lines) => writer.addRows(rows, lines)),
        ...{ dryRun: true, dependencies: false, maxErrors: Number.POSITIVE_INFINITY },
        fieldFormats: fieldFormatsOf(upload),
        signal: task.stop.signal,
        onReject: (reject) => writer.addReject(reject),
        onProgress: (progress) => {
          task.progress = progress;
          return file.flush();
        },
      },
      [everyChange],
    );
    const { index, rows, causes } = await writer.finish();
    const view = {
      ...{ revision: upload.revision, counts: countsView(report), rows, causes, notices: noticeViews(report.notices) },
      tooManyErrors: exceeds(definitionOf(call).run.maxErrors, report),
    };
    await replaceStored<StoredReview>(join(folder, 'review.json'), { view, index });
    return questions.list(report.fieldFormats);
  } finally {
    await file.close();
  }
}

async function runCheck(call: Call, uploads: UploadStore, name: string, task: Task, began: () => void): Promise<void> {
  const folder = join(uploads.folder, name);
  const process = processMark();
  const storeStatus = (view: Pick<CheckView, 'status' | 'error'>): Promise<unknown> => {
    const { read = 0, fraction } = task.progress ?? {};
    const check = { ...view, read, fraction, process, seenAt: Date.now() };
    return unlessMissing(replaceStored<StoredCheck>(join(folder, 'status.json'), check));
  };
  const isWanted = ({ checking, commit }: Upload): boolean => checking === name && !commit;
  await mkdir(folder);
  await storeStatus({ status: 'running' });
  const upload = await uploads.update((current) => ({ ...current, checking: name }));
  began();

  let beating: Promise<unknown> = Promise.resolve();
  const beat = async (): Promise<unknown> =>
    isWanted(await uploads.read()) ? storeStatus({ status: 'running' }) : task.stop.abort();
  const timer = setInterval(() => (beating = beating.then(beat).catch(() => task.stop.abort())), HEARTBEAT_MS);
  let ending: Pick<CheckView, 'status' | 'error'> = { status: 'completed' };
  try {
    const questions = await dryRun(call, uploads.folder, upload, folder, task);
    const earlier = (await namesIn(uploads.folder)).filter((one) => one.startsWith('check-'));
    const { checking, reviewed } = await uploads.update((now) =>
      isWanted(now) ? { ...now, reviewed: name, questions } : now,
    );
    // The last review stays a little longer, for a request that is reading it.
    const kept = [checking, reviewed, upload.reviewed];
    for (const old of earlier.filter((one) => !kept.includes(one))) await removeAll(join(uploads.folder, old));
  } catch (error) {
    if (!task.stop.signal.aborted && !(error instanceof Refusal)) call.service.report(error);
    ending = { status: 'failed', error: call.service.errorView(error) };
    await removeAll(join(folder, 'data'));
  }
  clearInterval(timer);
  await beating;
  await storeStatus(ending);
}

/** Ends this process's check of an upload, which frees its place and its locks. Another's ends at its next heartbeat. */
export async function stopCheck({ service }: Call, uploads: UploadStore): Promise<void> {
  for (let task = service.checks.get(uploads.folder); task; task = service.checks.get(uploads.folder)) {
    task.stop.abort();
    await task.ended;
    if (service.checks.get(uploads.folder) === task) service.checks.delete(uploads.folder);
  }
}

export function refuseCommitted({ commit }: Upload): void {
  if (commit) throw new Refusal('ALREADY_COMMITTED', 'the upload has been committed', { runId: commit.runId });
}

/** Starts a dry run of the upload as it is now, in place of any that is under way. */
export async function checkUpload(call: Call, uploads: UploadStore): Promise<void> {
  const { service } = call;
  const upload = await uploads.read();
  refuseCommitted(upload);
  requireReady(upload);
  await stopCheck(call, uploads);
  await new Promise<void>((began, failed) => {
    const task = service.start(call.scopeKey, (own) =>
      runCheck(call, uploads, `check-${randomUUID()}`, own, began).catch(failed),
    );
    service.checks.set(uploads.folder, task);
    task.ended.then(() => service.checks.get(uploads.folder) === task && service.checks.delete(uploads.folder));
  });
}

export async function checkOf(uploads: UploadStore, { checking }: Upload): Promise<CheckView | undefined> {
  const stored = checking && (await readStored<StoredCheck>(join(uploads.folder, checking, 'status.json')));
  if (!stored) return undefined;
  const { process, seenAt, ...view } = stored;
  const isLost = view.status === 'running' && !isAlive(process, seenAt);
  return isLost ? { ...view, status: 'failed', error: { code: 'INTERRUPTED' } } : view;
}

export async function reviewOf(uploads: UploadStore, { reviewed }: Upload): Promise<StoredReview | undefined> {
  return reviewed ? readStored<StoredReview>(join(uploads.folder, reviewed, 'review.json')) : undefined;
}
