import { matchName, RowpipeError, type RunContext } from '@rowpipe/core';

export interface FileHeader {
  readonly source: string;
  readonly names: readonly string[];
  readonly headerLine?: number;
}

/** The names that the columns of a glob's later file have in the first. They may be in another order, or fewer. */
export function matchHeader(first: FileHeader, later: FileHeader, context: Pick<RunContext, 'notice'>): string[] {
  const { source, headerLine } = later;
  const taken = new Set(later.names);
  const names = later.names.map((name) => {
    if (first.names.includes(name)) return name;
    const match = matchName(name, first.names);
    if (match === undefined || taken.has(match)) {
      const details = {
        source,
        line: headerLine || undefined,
        hint: 'Read the files one by one, or set columns.',
        facts: { options: ['columns'] },
      };
      throw new RowpipeError('COLUMN_MISMATCH', `the column "${name}" is not in ${first.source}`, details);
    }
    taken.add(match);
    return match;
  });
  const missing = first.names.filter((name) => !taken.has(name));
  if (names.length > 0 && missing.length > 0)
    context.notice(`${source} has no column ${missing.join(', ')}`, undefined, {
      code: 'FILE_LACKS_COLUMNS',
      facts: { source, columns: missing },
    });
  return names;
}
