import { detach } from '@rowpipe/core';
import type { CauseView, CellText, ProblemView } from '../api/views.ts';

const [MOST_GROUPS, MOST_VALUES, LONGEST_VALUE] = [100, 1000, 500];
const [VALUES_SHOWN, LINES_SHOWN] = [20, 5];

interface Group extends ProblemView {
  readonly id: number;
  readonly values: Map<CellText, number>;
  readonly lines: number[];
  /** The positions of its rows, where they are kept. */
  readonly rows: number[];
  count: number;
  lastRow: number;
}

/** Groups problems that differ only in their values, and counts each bad value so that it can be replaced at once. */
export class CauseGroups {
  readonly #groups = new Map<string, Group>();
  readonly #keepsRows: boolean;

  constructor(keepsRows: boolean) {
    this.#keepsRows = keepsRows;
  }

  #groupOf({ facts: { readings, line, record, ...facts } = {}, ...problem }: ProblemView): Group {
    const cause = { ...problem, facts };
    const key = JSON.stringify(cause);
    if (this.#groups.size >= MOST_GROUPS && !this.#groups.has(key) && problem.code !== 'OTHER') {
      return this.#groupOf({ code: 'OTHER' });
    }
    const empty = { id: this.#groups.size, values: new Map(), lines: [], rows: [], count: 0, lastRow: 0 };
    const group = this.#groups.get(key) ?? { ...cause, ...empty };
    this.#groups.set(key, group);
    return group;
  }

  /** `value` is missing where no one cell is at fault. */
  add(problem: ProblemView, value: CellText | undefined, row: number, line: number): void {
    const group = this.#groupOf(problem);
    const { values } = group;
    const hasRoom = (text: CellText): boolean => values.has(text) || values.size < MOST_VALUES;
    if (value !== undefined && group.field !== undefined && (value?.length ?? 0) <= LONGEST_VALUE && hasRoom(value)) {
      values.set(value && detach(value), (values.get(value) ?? 0) + 1);
    }
    if (group.lastRow === row) return;
    group.lastRow = row;
    if (group.count++ < LINES_SHOWN) group.lines.push(line);
    if (this.#keepsRows) group.rows.push(row);
  }

  /** By the groups' ids. */
  rows(): number[][] {
    return [...this.#groups.values()].map(({ rows }) => rows);
  }

  /** The most frequent first. */
  list(): CauseView[] {
    const byCount = (a: { count: number }, b: { count: number }): number => b.count - a.count;
    return [...this.#groups.values()].sort(byCount).map(({ values, rows, lastRow, ...cause }) => ({
      ...cause,
      values: [...values]
        .map(([value, count]) => ({ value, count }))
        .sort(byCount)
        .slice(0, VALUES_SHOWN),
    }));
  }
}
