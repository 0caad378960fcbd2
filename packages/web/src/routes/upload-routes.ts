import { is } from '@rowpipe/core';
import type { UploadChanges, UploadView } from '../api/views.ts';
import { rememberMatches } from '../fields/match-memory.ts';
import { authorized, type Call, choiceParameter } from '../handler/call.ts';
import { polled, waitOf } from '../handler/polled.ts';
import type { Route } from '../handler/route.ts';
import { forbidden } from '../http/refusal.ts';
import { jsonBody } from '../http/request-body.ts';
import { json, respond } from '../http/responses.ts';
import { checkOf, checkUpload, reviewOf, stopCheck } from '../review/check-upload.ts';
import { gridPage } from '../review/grid-page.ts';
import { type CommitOptions, commitUpload, requireChangeable } from '../runs/commit-upload.ts';
import { changeUpload, UPLOAD_CHANGES } from '../uploads/change-upload.ts';
import { receiveUpload } from '../uploads/receive-upload.ts';
import { requireReady } from '../uploads/upload.ts';
import { UploadStore } from '../uploads/upload-store.ts';
import { runResponse, WAIT_PARAMETER } from './run-routes.ts';

const UPLOAD = '/importers/{name}/uploads/{id}';
const NAME_PARAMETER = { name: "The file's name, whose extension tells its format. By default its content does" };

async function uploadView(uploads: UploadStore): Promise<UploadView> {
  // A check stores its review before its status, so the state is read again after the status.
  const check = await checkOf(uploads, await uploads.read());
  const upload = await uploads.read();
  const { id, importer, name, size, revision, sheets, survey } = upload;
  const { matches, confirmed, questions, formats, replacements } = upload;
  return {
    ...{ id, importer, name, size, revision, sheets, ...survey },
    ...{ matches, confirmed, questions, formats, replacements, check },
    columns: survey.columns.map(({ path: _path, ...column }) => column),
    review: (await reviewOf(uploads, upload))?.view,
    runId: upload.commit?.runId,
  };
}

const isChecking = ({ check }: UploadView): boolean => check?.status === 'running';

async function change(call: Call): Promise<Response> {
  const uploads = new UploadStore(call);
  await uploads.read();
  const changes = await jsonBody<UploadChanges>(call.request, UPLOAD_CHANGES);
  const { survey, matches } = await uploads.update(async (upload) => {
    await requireChangeable(call, upload);
    return changeUpload(call, uploads.folder, upload, changes);
  });
  const headings = survey.columns.map(({ name }) => name);
  if (changes.matches) await rememberMatches(call, headings, Object.entries(matches));
  return json(await uploadView(uploads));
}

async function importAtOnce(call: Call): Promise<Response> {
  const waitMs = waitOf(call);
  const skipBadRows = choiceParameter(call, 'skipBadRows', ['false', 'true']) === 'true';
  if ((await authorized(call, 'upload', call.name))?.scopeKey !== call.scopeKey) throw forbidden();
  const key = call.request.headers.get('idempotency-key') ?? undefined;
  // Finding the server busy only after a long upload would waste it. A repeated request may need no place.
  if (key === undefined) call.service.work.take(call.scopeKey)();
  const uploads = new UploadStore(call, (await receiveUpload(call, { key, accept: requireReady })).id);
  const id = await commitUpload(call, uploads, { skipBadRows, final: true }).catch(async (error) => {
    // The caller has no id by which to remove it. One with a key may be in the hands of another request.
    if (key === undefined) await uploads.remove();
    throw error;
  });
  return runResponse(call, id, waitMs);
}

export const UPLOAD_ROUTES: readonly Route[] = [
  {
    method: 'POST',
    path: '/importers/{name}/uploads',
    operationId: 'createUpload',
    summary: 'Stores a file, and gives its columns with suggested matches',
    query: NAME_PARAMETER,
    body: 'file',
    gives: 'Upload',
    statuses: [201],
    access: 'upload',
    answer: async (call) => json(await uploadView(new UploadStore(call, (await receiveUpload(call)).id)), 201),
  },
  {
    method: 'GET',
    path: UPLOAD,
    operationId: 'getUpload',
    summary: 'An upload with its last check',
    query: WAIT_PARAMETER,
    gives: 'Upload',
    access: 'upload',
    answer: async (call) => json(await polled(call, waitOf(call), () => uploadView(new UploadStore(call)), isChecking)),
  },
  {
    method: 'PATCH',
    path: UPLOAD,
    operationId: 'changeUpload',
    summary: 'Chooses the sheet and header, matches columns, answers questions and fixes cells',
    body: 'UploadChanges',
    gives: 'Upload',
    access: 'upload',
    answer: change,
  },
  {
    method: 'DELETE',
    path: UPLOAD,
    operationId: 'deleteUpload',
    summary: 'Removes an upload that has not been imported',
    statuses: [204],
    access: 'upload',
    async answer(call) {
      const uploads = new UploadStore(call);
      await requireChangeable(call, await uploads.read());
      await stopCheck(call, uploads);
      await uploads.remove();
      return respond(null, {}, 204);
    },
  },
  {
    method: 'POST',
    path: `${UPLOAD}/check`,
    operationId: 'checkUpload',
    summary: 'Starts a dry run of the whole file against the database',
    query: WAIT_PARAMETER,
    gives: 'Upload',
    statuses: [200, 202],
    access: 'upload',
    async answer(call) {
      const [uploads, waitMs] = [new UploadStore(call), waitOf(call)];
      await checkUpload(call, uploads);
      const view = await polled(call, waitMs, () => uploadView(uploads), isChecking);
      return json(view, isChecking(view) ? 202 : 200);
    },
  },
  {
    method: 'GET',
    path: `${UPLOAD}/rows`,
    operationId: 'listRows',
    summary: "A page of the last check's rows, with their problems and old values",
    query: {
      status: '`all` (the default), `new`, `changed`, `unchanged`, `bad`, `excluded` or `deleted`',
      cause: "The id of one of the review's causes",
      offset: 'From 0',
      limit: '50 by default, and at most 200',
    },
    gives: 'GridPage',
    access: 'upload',
    answer: async (call) => json(await gridPage(call, new UploadStore(call))),
  },
  {
    method: 'POST',
    path: `${UPLOAD}/commit`,
    operationId: 'commitUpload',
    summary: 'Imports an upload. Sent again, it gives the same run',
    query: WAIT_PARAMETER,
    body: 'CommitOptions',
    gives: 'Run',
    statuses: [200, 202],
    access: 'commit',
    async answer(call) {
      const [uploads, waitMs] = [new UploadStore(call), waitOf(call)];
      const options = await jsonBody<CommitOptions>(call.request, { revision: is.integer(1), skipBadRows: is.boolean });
      return runResponse(call, await commitUpload(call, uploads, options), waitMs);
    },
  },
  {
    method: 'POST',
    path: '/importers/{name}/imports',
    operationId: 'importFile',
    summary: 'Uploads and imports a file at once. With the same Idempotency-Key header, it gives the same run',
    query: { ...NAME_PARAMETER, skipBadRows: '`true` goes on past bad rows', ...WAIT_PARAMETER },
    body: 'file',
    gives: 'Run',
    statuses: [200, 202],
    access: 'commit',
    answer: importAtOnce,
  },
];
