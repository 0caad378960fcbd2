const withoutNulls = (row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));

/** What a saver should make of `rows`, worked out one row at a time on a list. It knows the rules of `freshTable`. */
export function rowByRowModel(before, rows, options, maxErrors = Number.POSITIVE_INFINITY) {
  const { key, mode, onDuplicate, updateOnly, preserve = [], softDelete } = options;
  let table = mode === 'overwrite' ? [] : before.map(withoutNulls);
  const counts = { inserted: 0, updated: 0, unchanged: 0, skipped: 0, rejected: 0, deleted: 0 };
  const rejected = [];
  const sameKey = (a, b) => key.every((field) => a[field] === b[field]);
  const hasKey = (row) => key.every((field) => (row[field] ?? null) !== null);
  const fits = (row, others) =>
    !(row.stock < 0) && !others.some(({ id, email }) => id === row.id || (email !== undefined && email === row.email));

  function save(row) {
    if (key && !hasKey(row)) return 'rejected';
    if (mode === 'prune') return 'skipped';
    const [stored, another] = key ? table.filter((one) => sameKey(one, row)) : [];
    if (!stored) {
      if (updateOnly) return 'skipped';
      if (!fits(row, table)) return 'rejected';
      table.push(withoutNulls(row));
      return 'inserted';
    }
    if (another || onDuplicate === 'fail') return 'rejected';
    if (onDuplicate === 'skip') return 'skipped';
    if (onDuplicate === 'updateIfNewer' && !(row.updated_at > (stored.updated_at ?? ''))) return 'skipped';
    const values = Object.entries({ ...row, deleted_at: null }).filter(([field]) => !preserve.includes(field));
    if (values.every(([field, value]) => (stored[field] ?? null) === value)) return 'unchanged';
    const after = withoutNulls({ ...stored, ...Object.fromEntries(values) });
    const others = table.filter((one) => one !== stored);
    if (!fits(after, others)) return 'rejected';
    table = [...others, after];
    return 'updated';
  }

  for (const [index, row] of rows.entries()) {
    const outcome = save(row);
    counts[outcome]++;
    if (outcome === 'rejected' && rejected.push(index + 1) > maxErrors) break;
  }
  if (mode === 'overwrite') {
    if (counts.rejected === rows.length) table = before.map(withoutNulls);
    else {
      const isSpared = (old) => rejected.some((record) => hasKey(rows[record - 1]) && sameKey(old, rows[record - 1]));
      const wanted = key ? before.filter((old) => isSpared(old) && !table.some((row) => sameKey(old, row))) : [];
      const kept = wanted.map(withoutNulls).filter((old) => fits(old, table));
      table.push(...kept);
      counts.deleted = before.length - kept.length;
    }
  } else if ((mode === 'sync' || mode === 'prune') && rows.every(hasKey) && rejected.length <= maxErrors) {
    const lacking = table.filter((stored) => !rows.some((row) => sameKey(stored, row)));
    counts.deleted = lacking.length;
    table = table.flatMap((row) => (!lacking.includes(row) ? row : softDelete ? { ...row, deleted_at: true } : []));
  }
  return { counts, rejected, table: table.sort((a, b) => a.id - b.id) };
}
