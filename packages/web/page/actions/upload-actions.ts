import type { ImporterDetails, UploadChanges, UploadView } from '../../src/api/views.ts';
import { type Messages, Translator } from '../../src/messages/translator.ts';
import { ApiError } from '../client.ts';
import type { Session } from '../session.ts';
import { isStale } from '../state.ts';
import { check, showReview } from './review-actions.ts';
import { watchRun } from './run-actions.ts';

export function showMatches(session: Session, upload: UploadView): void {
  const suggested = upload.columns.flatMap(({ name, suggestion }) =>
    suggestion ? [[name, suggestion.field] as const] : [],
  );
  session.turns.check++;
  session.storedUpload = upload.id;
  session.set({
    step: 'match',
    upload,
    matches: new Map(upload.confirmed ? Object.entries(upload.matches) : suggested),
  });
}

/** Loads the messages and the importer, and goes back to where this tab's upload stood. */
export async function open(session: Session, language: string, own: Partial<Messages>): Promise<void> {
  const { client, path, storedUpload } = session;
  const worded = await client.json<{ language: string; messages: Messages }>(
    'GET',
    `/messages?lang=${encodeURIComponent(language)}`,
  );
  session.translator = new Translator(worded.language, { ...worded.messages, ...own });
  const [importer, upload] = await Promise.all([
    client.json<ImporterDetails>('GET', path),
    storedUpload ? client.json<UploadView>('GET', `${path}/uploads/${storedUpload}`).catch(() => undefined) : undefined,
  ]);
  session.set({ importer });
  if (!upload) return;
  showMatches(session, upload);
  if (upload.runId !== undefined) await watchRun(session, upload.runId);
  else if (upload.confirmed) await (isStale(upload) ? check(session) : showReview(session));
}

export function sendFile(session: Session, file: File): Promise<void> {
  return session.attempt(async () => {
    const max = session.state.importer?.maxUploadSize ?? 0;
    if (file.size > max) throw new ApiError({ code: 'FILE_TOO_LARGE', facts: { max } });
    const stop = new AbortController();
    const onProgress = (fraction: number): void => session.set({ sending: { name: file.name, fraction, stop } });
    onProgress(0);
    try {
      const path = `${session.path}/uploads?name=${encodeURIComponent(file.name)}`;
      showMatches(session, await session.client.upload(path, file, onProgress, stop.signal));
    } finally {
      session.set({ sending: undefined, pasting: false });
    }
  });
}

/** Cells that a spreadsheet has copied have tabs between them. Other text is left to detection. */
export function sendText(session: Session, text: string): Promise<void> {
  return sendFile(session, new File([text], session.t('upload.pastedName') + (text.includes('\t') ? '.tsv' : '')));
}

export function reread(session: Session, changes: Pick<UploadChanges, 'sheet' | 'headerRow'>): Promise<void> {
  return session.attempt(async () =>
    showMatches(session, await session.client.json('PATCH', session.uploadPath, changes)),
  );
}

/** A field takes one column, so any other that had it lets go. */
export function match(session: Session, column: string, field: string): void {
  const isShared = session.state.importer?.fields.some(({ name, multiple }) => name === field && multiple);
  const others = [...session.state.matches].filter(([one, its]) => one !== column && (isShared || its !== field));
  session.set({ matches: new Map(field ? [...others, [column, field]] : others) });
}

export async function confirmMatches(session: Session): Promise<void> {
  await session.attempt(async () => {
    const matches = Object.fromEntries(session.state.matches);
    session.set({ upload: await session.client.json('PATCH', session.uploadPath, { matches }) });
  });
  if (!session.state.error) await session.attempt(() => check(session), false);
}

export function startOver(session: Session): void {
  // If this fails, the upload expires by itself.
  if (session.state.run?.status !== 'completed') session.client.json('DELETE', session.uploadPath).catch(() => {});
  session.reset();
}
