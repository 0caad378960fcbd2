import { describeProblems, from, type Reject } from '@rowpipe/core';
import { sourceMap } from '@rowpipe/jobs/source-map';
import { csvReader } from '@rowpipe/readers/csv';

export const csv = (text: string) => csvReader(Buffer.from(text), { delimiter: ',' });

/** What a `data_map` makes of a source: its rows, the text of its rejects, and its notices. */
export async function mapped(data_map, source, options = {}, batchSize = 1000) {
  const rows: unknown[] = [];
  const rejects: string[] = [];
  const report = await from(source)
    .through(sourceMap({ data_map }, options))
    .to(
      { open: () => ({ save: (batch) => void rows.push(...batch.rows) }) },
      { batchSize, maxErrors: 1000, onReject: ({ problems }: Reject) => rejects.push(describeProblems(problems)) },
    );
  return { rows, rejects, notices: report.notices.map(({ message }) => message) };
}

/** The value of one expression for one row, or the text of its reject. */
export async function resultOf(expression: string, row, options = {}) {
  const { rows, rejects } = await mapped({ value: expression }, [row], options);
  return rejects.length > 0 ? { rejected: rejects[0] } : rows[0].value;
}

export function mistakeOf(definition, options = {}) {
  try {
    sourceMap(definition, options);
  } catch (error) {
    return error;
  }
  return undefined;
}
