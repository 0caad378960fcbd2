import { isDeepStrictEqual } from 'node:util';
import { TOO_LONG, UNREADABLE } from './cases.ts';

// A state is `{ items, categories, tags }`. The items are by code, and name what they refer to. It knows no ids.

export const NO_PARENT = '(deleted)';
export const emptyState = () => ({ items: {}, categories: ['c1'], tags: ['t1'] });
const newItem = () => ({
  name: null,
  email: null,
  qty: null,
  category: null,
  tags: [],
  parts: [],
  parent: null,
  peers: [],
  gone: false,
});

const distinct = (list) => [...new Set(list)].sort();
const firstWith = (waiting, code) => waiting.find(({ row }) => code !== null && row.code === code);
export const sortParts = (parts) => parts.toSorted((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)));

function withParts(stored, given, { mode, keyed }) {
  const isGiven = (old) => given.some((part) => (keyed ? part.name === old.name : isDeepStrictEqual(part, old)));
  return sortParts([...(mode === 'add' ? stored.filter((old) => !isGiven(old)) : []), ...given]);
}

/** Works out an import one row at a time, on plain lists. */
class Import {
  counts = { inserted: 0, updated: 0, unchanged: 0, skipped: 0, rejected: 0, deleted: 0 };
  rejected = [];
  /** The codes of the rows that got as far as the table, or were rejected. */
  seen = [];
  /** The parents that rows of a cycle get once they are stored, by the row's code. */
  late = new Map();
  /** The same for the peers that rows list before those are stored. */
  latePeers = new Map();

  constructor(setting, state) {
    this.setting = setting;
    this.state = state;
  }

  /** What the steps before the table make of a row: the values to save, or why there are none. */
  #prepare(row) {
    const { setting, state } = this;
    const { code: _code, parent: _parent, peers: _peers, ...values } = row;
    if (row.qty === UNREADABLE && setting.readsQty !== 'by column') return 'rejected';
    if (row.parts?.some(({ size }) => size === UNREADABLE)) return 'rejected';
    for (const [field, known] of [
      ['category', state.categories],
      ['tags', state.tags],
    ]) {
      const missing = [row[field] ?? []].flat().filter((name) => !known.includes(name));
      const ifMissing = missing.length > 0 && setting[field].ifMissing;
      if (ifMissing === 'skip') return 'skipped';
      if (ifMissing === 'reject' || (ifMissing === 'create' && missing.includes(TOO_LONG))) return 'rejected';
      if (ifMissing === 'null')
        values[field] = field === 'tags' ? row.tags.filter((name) => known.includes(name)) : null;
    }
    return values;
  }

  #save(code, given) {
    const { state } = this;
    const { mode, onDuplicate, preserve, tags, parts, peers } = this.setting;
    if (code === null || given.qty === UNREADABLE) return 'rejected';
    if (mode === 'prune') return 'skipped';
    const stored = state.items[code];
    if (stored && onDuplicate !== 'update') return onDuplicate === 'skip' ? 'skipped' : 'rejected';
    const old = stored ?? newItem();
    const item = { ...old, ...given, ...(stored && preserve && { [preserve]: old[preserve] }) };
    if (this.setting.softDelete) item.gone = false;
    if (given.tags) item.tags = distinct([...(tags.mode === 'add' ? old.tags : []), ...given.tags]);
    if (given.peers) item.peers = distinct([...(peers.mode === 'add' ? old.peers : []), ...given.peers]);
    if (given.parts) item.parts = withParts(old.parts, given.parts, parts);
    if (item.qty < 0 || item.parts.some(({ size }) => size < 0) || this.#isTaken(item.email, code)) return 'rejected';
    state.items[code] = item;
    state.categories = distinct([...state.categories, item.category ?? []].flat());
    state.tags = distinct([...state.tags, ...item.tags]);
    for (const named of [item.parent ?? [], item.peers].flat()) state.items[named] ??= newItem();
    return !stored ? 'inserted' : isDeepStrictEqual(stored, item) ? 'unchanged' : 'updated';
  }

  #isTaken(email, by) {
    return (
      email !== null && Object.entries(this.state.items).some(([code, item]) => code !== by && item.email === email)
    );
  }

  #count({ row, record }, outcome, reachedTable = false) {
    this.counts[outcome]++;
    if (outcome === 'rejected') this.rejected.push(record);
    if (outcome === 'rejected' || reachedTable) this.seen.push(row.code);
  }

  /** `ahead`: the parent is not stored, and the row goes first. */
  #finish(entry, ahead) {
    const { code, parent } = entry.row;
    const ifMissing = !ahead && parent && !this.state.items[parent] && this.setting.parent.ifMissing;
    if (ifMissing === 'reject' || ifMissing === 'skip')
      return this.#count(entry, ifMissing === 'skip' ? 'skipped' : 'rejected');
    const named = parent === undefined ? {} : { parent: ahead || ifMissing === 'null' ? null : parent };
    const outcome = this.#save(code, { ...entry.values, ...named });
    this.#count(entry, outcome, true);
    if (outcome === 'rejected' || outcome === 'skipped' || parent === undefined) return;
    if (ahead) this.late.set(code, parent);
    else this.late.delete(code);
  }

  #fillLate(waiting) {
    const { items } = this.state;
    for (const [code, parent] of this.late) {
      if (!items[parent] && waiting.some(({ row }) => row.code === parent)) continue;
      if (this.setting.parent.ifMissing === 'create') items[parent] ??= newItem();
      if (items[parent]) items[code] = { ...items[code], parent };
      this.late.delete(code);
    }
  }

  /** The emails that a row, or an earlier waiting one with its code, takes or gives up. */
  #emailsOf(entry, waiting) {
    const { items } = this.state;
    const own = waiting.filter(
      (one) => one === entry || (one.record < entry.record && one.row.code === entry.row.code && one.row.code !== null),
    );
    const changing = own.filter(({ row }) => row.email !== undefined);
    return changing.flatMap(({ row }) => [row.email, items[row.code]?.email]).filter(Boolean);
  }

  /** The rows that are not behind an earlier one with their code, or with one of their emails. */
  #free(waiting) {
    const emailsOf = (entry) => entry.emails ?? this.#emailsOf(entry, waiting);
    const isFirst = (entry) => entry.row.code === null || firstWith(waiting, entry.row.code) === entry;
    const competes = (a, b) => a.record < b.record && emailsOf(a).some((email) => emailsOf(b).includes(email));
    return waiting.filter(
      (entry) => isFirst(entry) && (entry.overtakes || !waiting.some((one) => competes(one, entry))),
    );
  }

  /** A row waits for its parent. */
  #next(waiting) {
    const { items } = this.state;
    const first = (code) => firstWith(waiting, code);
    const free = this.#free(waiting);
    const isOwnParent = ({ row }) => row.parent && row.parent === row.code && !items[row.parent];
    const ready = free.find((entry) => !entry.row.parent || items[entry.row.parent] || isOwnParent(entry));
    if (ready) return [ready, isOwnParent(ready)];
    const orphan = free.find(({ row }) => !first(row.parent));
    if (orphan) return [orphan, false];
    const leadsCycle = (entry) => {
      let member = first(entry.row.parent);
      for (let steps = waiting.length; member?.record > entry.record && steps > 0; steps--)
        member = first(member.row.parent ?? null);
      return member === entry;
    };
    const leader = free.find(leadsCycle);
    if (leader) return [leader, true];
    const parents = free.map(({ row }) => first(row.parent)).filter((entry) => !free.includes(entry));
    for (const entry of parents) entry.overtakes = true;
    return this.#next(waiting);
  }

  /** `later` are the peers that the row is saved without for now. `codes` are those of all rows. */
  #finishWithPeers(entry, later, codes) {
    const { code, peers } = entry.row;
    const { ifMissing, mode } = this.setting.peers;
    const isUnknown = peers?.some((peer) => !this.state.items[peer] && !codes.includes(peer));
    if (isUnknown && (ifMissing === 'reject' || ifMissing === 'skip'))
      return this.#count(entry, ifMissing === 'skip' ? 'skipped' : 'rejected');
    const now = peers?.filter((peer) => !later.includes(peer) && (this.state.items[peer] || ifMissing === 'create'));
    const outcome = this.#save(code, { ...entry.values, ...(now && { peers: now }) });
    this.#count(entry, outcome, true);
    if (outcome === 'rejected' || outcome === 'skipped' || !peers) return;
    const earlier = (mode === 'add' && this.latePeers.get(code)) || [];
    this.latePeers.set(code, [...earlier, ...peers.filter((peer) => later.includes(peer))]);
  }

  #linkLatePeers(isComing) {
    const { items } = this.state;
    for (const [code, peers] of this.latePeers) {
      if (peers.some(isComing)) continue;
      if (this.setting.peers.ifMissing === 'create') for (const peer of peers) items[peer] ??= newItem();
      items[code] = { ...items[code], peers: distinct([...items[code].peers, ...peers.filter((peer) => items[peer])]) };
      this.latePeers.delete(code);
    }
  }

  /** A new row is saved at once, and linked later. Any other waits for its peers, unless they wait for it. */
  #runWithPeers(waiting) {
    const { items } = this.state;
    const codes = waiting.map(({ row }) => row.code);
    const isComing = (code) => !items[code] && firstWith(waiting, code) !== undefined;
    const comingOf = ({ row }) => row.peers?.filter(isComing) ?? [];
    const isReady = (entry) =>
      isComing(entry.row.code) || (comingOf(entry).length === 0 && !this.latePeers.has(entry.row.code));
    for (let entry = this.#free(waiting).find(isReady); entry; entry = this.#free(waiting).find(isReady)) {
      this.#finishWithPeers(entry, comingOf(entry), codes);
      waiting.splice(waiting.indexOf(entry), 1);
      this.#linkLatePeers(isComing);
    }
    const later = waiting.flatMap(comingOf);
    for (const entry of waiting.splice(0)) this.#finishWithPeers(entry, later, codes);
    this.#linkLatePeers(isComing);
  }

  /** The codes that a row names and that are not stored, each with its field. */
  #gapsOf({ row }) {
    const named = ['parent', 'peers'].flatMap((field) => [row[field] ?? []].flat().map((code) => ({ field, code })));
    return named.filter(({ code }) => !this.state.items[code]);
  }

  /** Each gap has a `fate`: it is filled in `late`, or its relation's `ifMissing` applies. */
  #finishWithGaps(entry, gaps) {
    const { code, parent, peers } = entry.row;
    const codesOf = (field, ...fates) =>
      gaps.filter((gap) => gap.field === field && fates.includes(gap.fate)).map((gap) => gap.code);
    for (const field of this.setting.parentFirst ? ['parent', 'peers'] : ['peers', 'parent']) {
      if (codesOf(field, 'reject').length > 0) return this.#count(entry, 'rejected');
      if (codesOf(field, 'skip').length > 0) return this.#count(entry, 'skipped');
    }
    const outcome = this.#save(code, {
      ...entry.values,
      ...(parent !== undefined && { parent: codesOf('parent', 'late', 'null').length > 0 ? null : parent }),
      ...(peers && { peers: peers.filter((peer) => !codesOf('peers', 'late', 'null').includes(peer)) }),
    });
    this.#count(entry, outcome, true);
    if (outcome === 'rejected' || outcome === 'skipped') return;
    if (parent !== undefined) this.late.delete(code);
    if (codesOf('parent', 'late').length > 0) this.late.set(code, parent);
    if (!peers) return;
    const late = [
      ...((this.setting.peers.mode === 'add' && this.latePeers.get(code)) || []),
      ...codesOf('peers', 'late'),
    ];
    if (late.length > 0) this.latePeers.set(code, late);
    else this.latePeers.delete(code);
  }

  /** A row waits for its parent and its peers. When all rows wait, those that lose least go with gaps. */
  #runWithBoth(waiting) {
    const { setting, state } = this;
    const codes = waiting.map(({ row }) => row.code);
    const first = (code) => firstWith(waiting, code);
    const isEarly = ({ row }) => this.late.has(row.code) || this.latePeers.has(row.code);
    const nextReady = () => this.#free(waiting).find((entry) => this.#gapsOf(entry).length === 0 && !isEarly(entry));
    const finish = (entry, gaps) => this.#finishWithGaps(waiting.splice(waiting.indexOf(entry), 1)[0], gaps);
    const fillLate = () => {
      const fills = [
        () => this.#fillLate(waiting),
        () => this.#linkLatePeers((code) => !state.items[code] && first(code)),
      ];
      for (const fill of setting.parentFirst ? fills : fills.reverse()) fill();
    };
    const awaitedBy = ({ row }) => (state.items[row.parent] || row.parent === row.code ? undefined : first(row.parent));
    const planOf = (entry) => {
      const gaps = this.#gapsOf(entry).map(({ field, code }) => {
        const { ifMissing } = setting[field];
        const isLate = first(code) || (field === 'peers' && ifMissing !== 'create' && codes.includes(code));
        return { field, code, fate: isLate ? 'late' : ifMissing };
      });
      const isPartial = isEarly(entry) || (state.items[entry.row.code] && gaps.some(({ code }) => first(code)));
      return {
        entry,
        gaps,
        loss: isPartial ? 2 : gaps.some(({ fate }) => fate !== 'late' && fate !== 'create') ? 1 : 0,
      };
    };
    for (let filledAt = 0; waiting.length > 0; ) {
      while (nextReady()) finish(nextReady(), []);
      // Which rows keep their order is settled once, before the first goes with gaps.
      for (const entry of waiting) entry.emails ??= this.#emailsOf(entry, waiting);
      const free = this.#free(waiting);
      const leadsCycle = (entry) => {
        let member = awaitedBy(entry);
        for (let steps = waiting.length; free.includes(member) && member.record > entry.record && steps > 0; steps--)
          member = awaitedBy(member);
        return member === entry;
      };
      const unhindered = free.filter((entry) => !awaitedBy(entry));
      const plans = (unhindered.length > 0 ? unhindered : free.filter(leadsCycle)).map(planOf);
      if (plans.length === 0) for (const entry of free) awaitedBy(entry).overtakes = true;
      const least = Math.min(...plans.map(({ loss }) => loss));
      if (plans.length > 0 && least > 0 && filledAt !== waiting.length) {
        fillLate();
        filledAt = waiting.length;
      } else for (const { entry, gaps, loss } of plans) if (loss === least) finish(entry, gaps);
    }
    fillLate();
  }

  run(rows) {
    const waiting = [];
    for (const [at, row] of rows.entries()) {
      const entry = { row, record: at + 1, values: this.#prepare(row) };
      if (typeof entry.values === 'string') this.#count(entry, entry.values);
      else waiting.push(entry);
    }
    if (this.setting.peers && this.setting.parent) this.#runWithBoth(waiting);
    else if (this.setting.peers) this.#runWithPeers(waiting);
    while (waiting.length > 0) {
      const [entry, ahead] = this.#next(waiting);
      waiting.splice(waiting.indexOf(entry), 1);
      this.#finish(entry, ahead);
      this.#fillLate(waiting);
    }
    this.rejected.sort((a, b) => a - b);
  }

  /** Gives false if the run must fail. */
  restoreRejected(before, rows) {
    const { state, counts } = this;
    if (counts.inserted === 0) return false;
    const codes = distinct(this.rejected.map((record) => rows[record - 1].code));
    const kept = codes.filter((code) => before[code] && !state.items[code] && !this.#isTaken(before[code].email, code));
    for (const code of kept) state.items[code] = before[code];
    for (const code of kept) {
      const { parent, peers } = before[code];
      const left = { parent: state.items[parent] ? parent : null, peers: peers.filter((peer) => state.items[peer]) };
      state.items[code] = { ...before[code], ...left };
    }
    counts.deleted = Object.keys(before).length - kept.length;
    return true;
  }

  /** Gives false if the run must fail. */
  deleteUnseen(hasForeignKeys) {
    const { items } = this.state;
    if (this.seen.length === 0) return false;
    if (this.seen.includes(null)) return true;
    const { peers } = this.setting;
    const creating = ['parent', 'peers'].filter((field) => this.setting[field]?.ifMissing === 'create');
    const namedBy = (code) => creating.flatMap((field) => items[code]?.[field] ?? []);
    const named = new Set(this.seen.filter((code) => !items[code]?.gone));
    for (const code of named) {
      for (const other of namedBy(code)) named.add(other);
    }
    const staying = new Set([...this.seen, ...named]);
    for (const [code, item] of Object.entries(items)) {
      if (staying.has(code) || (item.gone && this.setting.softDelete)) continue;
      this.counts.deleted++;
      if (this.setting.softDelete) items[code] = { ...item, gone: true };
      else delete items[code];
    }
    for (const [code, item] of Object.entries(items)) {
      const left = item.peers.flatMap((peer) => (items[peer] ? peer : peers.inRow ? NO_PARENT : []));
      items[code] = { ...item, peers: left.sort() };
    }
    const orphans = Object.keys(items).filter((code) => items[code].parent !== null && !items[items[code].parent]);
    for (const code of orphans) items[code] = { ...items[code], parent: NO_PARENT };
    return orphans.length === 0 || !hasForeignKeys;
  }
}

/** The counts, the rejected records and the state that an import should give, or `fails`. */
export function rowByRowImport(setting, before, rows, hasForeignKeys) {
  const { mode } = setting;
  const work = new Import(setting, { ...before, items: mode === 'overwrite' ? {} : { ...before.items } });
  work.run(rows);
  if (mode === 'overwrite' && !work.restoreRejected(before.items, rows)) return { fails: true };
  if ((mode === 'sync' || mode === 'prune') && !work.deleteUnseen(hasForeignKeys)) return { fails: true };
  return { counts: work.counts, rejected: work.rejected, state: work.state };
}
