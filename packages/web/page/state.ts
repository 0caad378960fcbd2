import type { ErrorView, GridPage, ImporterDetails, RowStatus, RunView, UploadView } from '../src/api/views.ts';

export type Step = 'upload' | 'match' | 'questions' | 'check' | 'review' | 'confirm' | 'run';

export interface GridFilter {
  readonly status: RowStatus | 'deleted' | 'all';
  readonly cause?: number;
  readonly offset: number;
}

export interface Choices {
  readonly choices: readonly string[];
  readonly nearest?: string;
}

/** All that the page shows. What matters after a reload is on the server. */
export interface State {
  readonly step: Step;
  readonly importer?: ImporterDetails;
  readonly upload?: UploadView;
  readonly run?: RunView;
  readonly error?: ErrorView;
  /** A request is under way that the user must wait for. */
  readonly busy?: boolean;
  readonly dragging?: boolean;
  readonly pasting?: boolean;
  readonly sending?: { readonly name: string; readonly fraction: number; readonly stop: AbortController };
  /** The matches on the screen, by column, before they are confirmed. */
  readonly matches: ReadonlyMap<string, string>;
  readonly filter: GridFilter;
  readonly grid?: GridPage;
  /** The grid's one cell that Tab reaches, by its position on the page. */
  readonly cursor: { readonly row: number; readonly column: number };
  readonly editing?: boolean;
  /** By field, and by field and bad value. */
  readonly choices: ReadonlyMap<string, Choices>;
}

export const START: State = {
  step: 'upload',
  matches: new Map(),
  filter: { status: 'all', offset: 0 },
  cursor: { row: 0, column: 0 },
  choices: new Map(),
};

export const choicesKey = (field: string, near: string | null = null): string => JSON.stringify([field, near]);

/** The review is of an earlier revision, so its counts cannot be confirmed. */
export const isStale = ({ revision, review }: UploadView): boolean => review?.revision !== revision;

export const hasOpenQuestions = ({ questions, formats }: UploadView): boolean =>
  questions.some(({ field }) => !Object.hasOwn(formats, field));
