import { from, type Reader, type Row, type RunOptions, type Shape, type Transformer } from '@rowpipe/core';

/** Rows with a header, as a CSV file named `in.csv` would give them. */
export function table(header: readonly string[], ...cells: unknown[][]): Reader {
  return shaped(
    { columns: header.map((name) => ({ name })) },
    cells.map((line) => Object.fromEntries(line.map((cell, at) => [header[at], cell]))),
  );
}

export function shaped(shape: Shape, rows: readonly Row[]): Reader {
  return {
    async *read(context) {
      context.describe({ source: 'in.csv', ...shape });
      yield { rows, lines: rows.map((_, at) => at + 2) };
    },
  };
}

/** Runs steps, and tells what a saver that deletes, and a rejects file, would get. */
export async function outcome(source: Reader | Row[], steps: Transformer | Transformer[], options: RunOptions = {}) {
  const seen = { rows: [] as Row[], errors: [] as unknown[], spared: [] as unknown[], shape: {} as Shape };
  const report = await from(source)
    .through(...[steps].flat())
    .to(
      {
        open: ({ shape }) => {
          seen.shape = shape;
          return {
            save: ({ rows }) => void seen.rows.push(...rows),
            spare: (rows) => void seen.spared.push(...rows),
          };
        },
      },
      {
        rejects: { open: () => ({ save: ({ rows }) => void seen.errors.push(...rows.map((row) => row._error)) }) },
        ...options,
      },
    );
  return { ...seen, report, notices: report.notices.map(({ message }) => message) };
}
