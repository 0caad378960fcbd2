import { type Checkpoint, RowpipeError } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import { checkVersion, findOne, LONG_TEXT, type OwnTable, SHORT_TEXT } from '@rowpipe/databases/own-tables';
import { rejectsTable } from './reject-pages.ts';
import type { RowsRead } from './row-digest.ts';
import { formatsOfSamples, type SampleRow } from './sample-rows.ts';
import { storedText, storedValue } from './stored-text.ts';

export const CHECKPOINT_VERSION = 2;
export const CHECKPOINTS: OwnTable = {
  name: 'rowpipe_checkpoints',
  columns: { revision: SHORT_TEXT, state: LONG_TEXT },
};
export const CHECKPOINT_REJECTS = rejectsTable('rowpipe_checkpoint_rejects');

/** What the target keeps of a job. A stored format. */
export interface JobState {
  readonly version: number;
  /** For a person who looks at the table. */
  readonly job: string;
  /** Missing for a source that can be recognised only by its rows. */
  readonly fingerprint?: string;
  readonly rowsRead?: RowsRead;
  /** A hash for each option that must stay the same. */
  readonly settings: Readonly<Record<string, string>>;
  /** Missing until the first commit. */
  readonly checkpoint?: Checkpoint;
  readonly rejectPages: number;
  /** The command has ended, with every run in it. */
  readonly closed: boolean;
}

/** A job's row. Each write gives it a new revision, and only the run that knows the last one can write it again. */
export interface Claim {
  readonly revision: string;
  readonly state: JobState;
}

export const newClaim = (state: JobState): Claim => ({ revision: crypto.randomUUID(), state });

/** In place of an option's hash: any value of the option is accepted. */
export const NOT_COMPARABLE = '';

/**
 * Version 1 has sample rows in place of the checkpoint's formats. Its hash of a mapping covers the code of that
 * release's own converters, so no later release can compute it.
 */
function upgradeState({ witnesses, ...state }: JobState & { witnesses?: readonly SampleRow[] }): JobState {
  if (state.version !== 1) return state;
  const settings = { ...state.settings, ...(state.settings.mapping && { mapping: NOT_COMPARABLE }) };
  const checkpoint = state.checkpoint && { ...state.checkpoint, fieldFormats: formatsOfSamples(witnesses ?? []) };
  return { ...state, version: CHECKPOINT_VERSION, settings, checkpoint };
}

export async function readClaim(session: Session, id: string, source: string): Promise<Claim | undefined> {
  const row = await findOne(session, CHECKPOINTS, id);
  if (!row) return undefined;
  const state = await storedValue<JobState>(row.state as string);
  checkVersion('the checkpoint', source, state.version, CHECKPOINT_VERSION);
  return { revision: row.revision as string, state: upgradeState(state) };
}

/** Replaces a job's row, provided that it still has this revision. With none, there must be no row yet. */
export async function replaceClaim(
  session: Session,
  id: string,
  revision: string | undefined,
  next: Claim,
): Promise<boolean> {
  const values = { revision: next.revision, state: storedText(next.state) };
  if (revision !== undefined) return session.updateIf(CHECKPOINTS.name, { _id: id, revision }, values);
  await session.insert(CHECKPOINTS.name, [{ _id: id, ...values }]);
  return true;
}

export function takenOver(job: string): RowpipeError {
  return new RowpipeError('UNSAFE_OPERATION', `another run has taken over ${job}, so this one has stopped`);
}

export function cannotGoOn(
  job: string,
  reason: string,
  finished: boolean,
  changed: readonly string[] = [],
): RowpipeError {
  const message = finished ? `${job} has been done before, and ${reason}` : `${job} cannot be resumed: ${reason}`;
  return new RowpipeError('UNSAFE_OPERATION', message, {
    hint: 'Set restart to begin again at the first row; the rows that were committed stay in the target.',
    facts: { options: [...changed, 'restart'] },
  });
}
