import type { RunView } from '../../src/api/views.ts';
import { ApiError, patiently } from '../client.ts';
import type { Session } from '../session.ts';
import { check } from './review-actions.ts';

/** Shows a run, and follows it in the background until it ends. */
export async function watchRun(session: Session, id: number): Promise<void> {
  const read = (wait: number): Promise<RunView> =>
    patiently(() => session.client.json('GET', `${session.path}/runs/${id}?wait=${wait}`));
  session.set({ step: 'run', run: await read(0) });
  session.attempt(async () => {
    while (session.state.run?.status === 'running' && !session.closed) session.set({ run: await read(1) });
    if (!session.closed) session.host.emit('rowpipe-end', session.state.run);
  }, false);
}

/** The revision makes sure that what is imported is what was reviewed. Sending it again is safe. */
export function commit(session: Session): Promise<void> {
  return session.attempt(async () => {
    const options = { revision: session.upload.review?.revision, skipBadRows: true };
    try {
      const run = await patiently(() => session.client.json<RunView>('POST', `${session.uploadPath}/commit`, options));
      session.set({ upload: { ...session.upload, runId: run.id } });
      await watchRun(session, run.id);
    } catch (error) {
      if (error instanceof ApiError && error.view.code === 'REVISION_CHANGED') await check(session);
      throw error;
    }
  });
}

export function cancelRun(session: Session): Promise<void> {
  return session.attempt(() =>
    session.client.json('POST', `${session.path}/runs/${session.state.run?.id}/cancel?wait=5`),
  );
}
