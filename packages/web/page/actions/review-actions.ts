import type { GridPage, GridRow, UploadChanges, UploadView, ValueFormat } from '../../src/api/views.ts';
import { ApiError, patiently, pause } from '../client.ts';
import type { Session } from '../session.ts';
import { type Choices, choicesKey, type GridFilter, hasOpenQuestions } from '../state.ts';

export const PAGE_SIZE = 25;
/** How many bad values of a cause can be replaced at a time. The next ones move up as these are fixed. */
export const VALUES_OFFERED = 3;
const [MOST_SUGGESTED, TYPING_MS] = [12, 200];

export async function loadGrid(session: Session, filter: GridFilter = session.state.filter): Promise<void> {
  const turn = ++session.turns.grid;
  const { status, cause, offset } = filter;
  const query = `status=${status}&offset=${offset}&limit=${PAGE_SIZE}${cause === undefined ? '' : `&cause=${cause}`}`;
  const grid = await session.client.json<GridPage>('GET', `${session.uploadPath}/rows?${query}`);
  if (turn !== session.turns.grid) return;
  if (grid.rows.length === 0 && offset > 0) return loadGrid(session, { ...filter, offset: 0 });
  const { cursor, editing, grid: old } = session.state;
  // The cursor follows its row, so that an open editor never lands on another.
  const row = grid.rows.findIndex((one) => one.row === old?.rows[cursor.row]?.row);
  const column = Math.min(cursor.column, grid.columns.length - 1);
  session.set({ grid, filter, cursor: { row: Math.max(0, row), column }, editing: editing && row >= 0 });
}

/** Choices are a help, so the page does without them if they are refused. */
export async function loadChoices(
  session: Session,
  field: string,
  near: string | null = null,
  search = '',
): Promise<void> {
  if (!session.state.importer?.fields.some(({ name, hasChoices }) => name === field && hasChoices)) return;
  const query = new URLSearchParams({ field, near: near?.slice(0, 200) ?? '', search: search.slice(0, 200) });
  const found = await session.client.json<Choices>('GET', `${session.path}/choices?${query}`).catch(() => undefined);
  if (found) session.set({ choices: new Map(session.state.choices).set(choicesKey(field, near), found) });
}

export async function searchChoices(session: Session, field: string, search: string): Promise<void> {
  const turn = ++session.turns.choices;
  await pause(TYPING_MS);
  if (turn === session.turns.choices) await loadChoices(session, field, null, search);
}

async function suggestReplacements(session: Session): Promise<void> {
  const wanted = (session.upload.review?.causes ?? []).flatMap(({ field, values }) =>
    field === undefined ? [] : values.slice(0, VALUES_OFFERED).map(({ value }) => ({ field, value })),
  );
  for (const { field, value } of wanted.slice(0, MOST_SUGGESTED)) {
    if (!session.state.choices.has(choicesKey(field, value))) await loadChoices(session, field, value);
  }
}

/** Causes get new ids with each check, so a filter by cause falls back to all problems. */
export async function showReview(session: Session): Promise<void> {
  const { upload, state } = session;
  if (hasOpenQuestions(upload)) return session.set({ step: 'questions' });
  const rows = { all: 1, ...upload.review?.rows };
  const wanted = state.step === 'review' ? state.filter : ({ status: 'bad', offset: 0 } as const);
  const hasRows = (Reflect.get(rows, wanted.status) ?? 0) > 0;
  await loadGrid(session, hasRows ? { ...wanted, cause: undefined } : { status: 'all', offset: 0 });
  if (session.state.step === state.step) session.set({ step: 'review' });
  suggestReplacements(session);
}

/** Runs a check to its end. A review that is on the screen stays there meanwhile. */
export async function check(session: Session): Promise<void> {
  const turn = ++session.turns.check;
  const { client, uploadPath } = session;
  if (session.state.step !== 'review') session.set({ step: 'check', upload: { ...session.upload, check: undefined } });
  const started = session.changes.then(() => patiently(() => client.json<UploadView>('POST', `${uploadPath}/check`)));
  session.changes = started.catch(() => {});
  let upload = await started;
  for (;;) {
    if (turn !== session.turns.check || session.closed) return;
    if (upload.revision >= session.upload.revision) session.set({ upload });
    if (upload.check?.status !== 'running') break;
    upload = await patiently(() => client.json<UploadView>('GET', `${uploadPath}?wait=1`));
  }
  if (upload.check?.error) throw new ApiError(upload.check.error);
  await showReview(session);
}

function change(session: Session, changes: UploadChanges): Promise<void> {
  const { client, uploadPath } = session;
  const sent = session.changes.then(async () =>
    session.set({ upload: await client.json('PATCH', uploadPath, changes) }),
  );
  session.changes = sent.catch(() => {});
  return sent;
}

/** The rows on the screen with a fix, before the server has it. A row's true status comes with the next check. */
function withFix(grid: GridPage, { edits = [], exclude = [], include = [] }: UploadChanges): GridPage {
  const rows = grid.rows.map(({ row = 0, status, cells }, index): GridRow => {
    const editOf = (at: number) => edits.find((edit) => edit.row === row && edit.column === grid.columns[at].name);
    return {
      ...grid.rows[index],
      status: exclude.includes(row) ? 'excluded' : include.includes(row) ? 'unchanged' : status,
      cells: cells.map((cell, at) => ({ ...cell, value: (editOf(at) ?? cell).value })),
    };
  });
  return { ...grid, rows };
}

/** Shows a fix at once, and then what the database makes of it. */
export function fix(session: Session, changes: UploadChanges): Promise<void> {
  const { grid } = session.state;
  session.turns.check++;
  session.turns.grid++;
  session.set({ grid: grid && withFix(grid, changes) });
  // Until the server answers, the review counts as out of date.
  session.set({ upload: { ...session.upload, revision: session.upload.revision + 1 } });
  return session.attempt(async () => {
    await change(session, changes).catch((error) => {
      session.set({ upload: { ...session.upload, revision: session.upload.revision - 1 }, grid });
      throw error;
    });
    if (session.state.step === 'review') await loadGrid(session);
    await check(session);
  }, false);
}

export function answer(session: Session, field: string, format: ValueFormat): Promise<void> {
  session.set({ upload: { ...session.upload, formats: { ...session.upload.formats, [field]: format } } });
  return session.attempt(() => change(session, { formats: { [field]: format } }), false);
}
