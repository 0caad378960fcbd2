import { RowpipeError, retrying } from '@rowpipe/core';
import { RowError, type Session, type Store } from '@rowpipe/databases/contracts';
import { ensureTables, hasTable } from '@rowpipe/databases/own-tables';
import {
  CHECKPOINT_REJECTS,
  CHECKPOINTS,
  type Claim,
  cannotGoOn,
  type JobState,
  NOT_COMPARABLE,
  newClaim,
  readClaim,
  replaceClaim,
} from './checkpoints.ts';
import { removePages } from './reject-pages.ts';

/** MongoDB keeps the transaction of a killed client, and its locks, for up to a minute and a half. */
const PATIENCE_MS = 120_000;

export interface ClaimRequest {
  readonly id: string;
  /** The state with which a first run begins. */
  readonly fresh: JobState;
  readonly restart: boolean;
  readonly dryRun: boolean;
  readonly signal: AbortSignal | undefined;
}

/** The state to go on from. Throws if the job is no longer what it was. */
function stateToUse(stored: JobState | undefined, { fresh, restart }: ClaimRequest): JobState {
  if (!stored?.checkpoint || restart) return fresh;
  if (stored.fingerprint !== fresh.fingerprint) {
    if (stored.closed) return fresh;
    throw cannotGoOn(fresh.job, 'its source has changed', false);
  }
  const changed = Object.keys({ ...stored.settings, ...fresh.settings }).filter(
    (name) => stored.settings[name] !== fresh.settings[name] && stored.settings[name] !== NOT_COMPARABLE,
  );
  if (changed.length === 0) return { ...stored, settings: fresh.settings };
  throw cannotGoOn(fresh.job, `the option ${changed.join(' and the option ')} changed since`, stored.closed, changed);
}

/**
 * Makes this run the job's owner. A run that had it before, dead or alive, can commit nothing from then on, so
 * nobody has to wait for a lock to expire. A dry run only looks.
 */
export async function claimJob(store: Store, request: ClaimRequest): Promise<Claim> {
  const { id, fresh, dryRun, signal } = request;
  const busy = new RowpipeError('UNSAFE_OPERATION', `another run is at work on ${fresh.job}`, { source: store.label });
  const take = async (session: Session): Promise<Claim> => {
    const stored = await readClaim(session, id, store.label);
    const claim = newClaim(stateToUse(stored?.state, request));
    if (dryRun) return claim;
    if (!(await replaceClaim(session, id, stored?.revision, claim))) throw busy;
    const place = { table: CHECKPOINT_REJECTS, owner: id };
    await removePages(session, place, stored?.state.rejectPages ?? 0, claim.state.rejectPages);
    return claim;
  };
  if (!dryRun) await ensureTables(store, [CHECKPOINTS, CHECKPOINT_REJECTS]);
  else if (!(await hasTable(store, CHECKPOINTS))) return newClaim(fresh);
  const deadline = Date.now() + PATIENCE_MS;
  const delayAfter = (error: unknown): number | undefined => {
    if (error !== busy && !isLostRace(error)) return undefined;
    if (Date.now() > deadline) throw busy;
    return 200 * Math.random();
  };
  return retrying(() => store.withSession(take), { delayAfter, signal });
}

export const isLostRace = (error: unknown): boolean =>
  error instanceof RowError || (error instanceof RowpipeError && error.code === 'DEADLOCK');
