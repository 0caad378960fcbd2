import type { Saved } from '../contracts/saver.ts';
import { addCounts, CHANGES_SAMPLED, type Change, type Counts, noCounts } from './report.ts';

const NOTHING_WRITTEN = { inserted: 0, updated: 0, unchanged: 0, deleted: 0 };

/** A run's counts, with what is committed apart from what a rollback would undo. */
export class Tally {
  committed = noCounts();
  open = noCounts();
  readonly changes: Change[] = [];
  #committedChanges = 0;
  readonly #onChange: ((change: Change) => void) | undefined;

  constructor(onChange?: (change: Change) => void) {
    this.#onChange = onChange;
  }

  get total(): Counts {
    return addCounts(this.committed, this.open);
  }

  add({ inserted = 0, updated = 0, unchanged = 0, deleted = 0, skipped, changes = [] }: Saved): void {
    this.open.inserted += inserted;
    this.open.updated += updated;
    this.open.unchanged += unchanged;
    this.open.deleted += deleted;
    this.open.skipped += skipped?.length ?? 0;
    for (const change of changes) {
      this.#onChange?.(change);
      let sampled = 0;
      for (const { action } of this.changes) if (action === change.action) sampled++;
      if (sampled < CHANGES_SAMPLED) this.changes.push(change);
    }
  }

  commit(): void {
    this.committed = this.total;
    this.open = noCounts();
    this.#committedChanges = this.changes.length;
  }

  /** Forgets what was written since the last commit. Those rows were still read. */
  undoWrites(): void {
    Object.assign(this.open, NOTHING_WRITTEN);
    this.changes.length = this.#committedChanges;
  }
}
