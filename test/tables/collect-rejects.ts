/** Run options that go on past any bad row, and the list in which each one's first problem arrives. */
export function collectRejects(options = {}) {
  const rejects = [];
  const onReject = ({ origin, problems: [{ code = 'INVALID_VALUE', field, reason }] }) =>
    rejects.push({ record: origin.record, code, field, reason });
  return {
    rejects,
    run: { maxErrors: Number.POSITIVE_INFINITY, onReject, ...options },
    /** The codes by record number. */
    codes: () => Object.fromEntries(rejects.map(({ record, code }) => [record, code])),
  };
}
