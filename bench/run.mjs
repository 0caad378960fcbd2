// npm run bench -- [--only REGEX] [--rows N] [--runs N] [--quick] [--write]
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { installNodePeers } from './contenders.mjs';
import { Missing, stopServers } from './databases.mjs';
import { here } from './inputs.mjs';
import { DATABASES } from './lines/databases.mjs';
import { FILES } from './lines/files.mjs';
import { GROWTH } from './lines/growth.mjs';
import { QUEUE } from './lines/queue.mjs';
import { measure, median } from './measure.mjs';
import { HEADER, tableRow, writeDocs } from './report.mjs';

const LINES = { ...DATABASES, ...FILES, ...GROWTH, ...QUEUE };
/** The latest result of each line, so that the docs can be renewed a few lines at a time. */
const RESULTS = here('../.cache/bench/results.json');

const text = (initial) => ({ type: 'string', default: initial });
const { values: flags } = parseArgs({
  options: {
    only: text(''),
    rows: text('1000000'),
    runs: text('3'),
    quick: { type: 'boolean' },
    write: { type: 'boolean' },
  },
});

/** Gives nothing, and says why, for what this machine lacks. */
async function ifPresent(name, make) {
  try {
    return typeof make === 'function' ? await make() : make;
  } catch (error) {
    if (!(error instanceof Missing)) throw error;
    console.error(`Leaving out ${name}: ${error.message}`);
    return undefined;
  }
}

/** Runs the contenders in turn, round after round. The first peer is the one that the ratio is to. */
async function runLine(name, { rowpipe, peers, before, check, runs = Number(flags.runs), ...limits }, folder) {
  const contenders = [['rowpipe', rowpipe], ...Object.entries(peers).slice(0, flags.quick ? 1 : undefined)];
  const results = contenders.map(() => []);
  for (let round = 0; round < runs; round++) {
    for (const [at, [peer, make]] of contenders.entries()) {
      if (round > 0 && (results[at][0]?.once ?? true)) continue;
      const contender = await ifPresent(peer, make);
      if (!contender) continue;
      await (contender.before ?? before)?.();
      const result = measure(contender, folder);
      await (contender.check ?? check)(result.printed);
      results[at].push({ ...result, once: contender.once ?? false });
    }
  }
  const [ours, base] = results;
  if (base.length === 0) return undefined;
  const [summary, ...others] = results.flatMap((all, at) =>
    all.length === 0
      ? []
      : {
          name: contenders[at][0],
          seconds: median(all.map(({ seconds }) => seconds)),
          megabytes: Math.max(...all.map(({ megabytes }) => megabytes)),
        },
  );
  const ratio = median(ours.map(({ seconds }, round) => seconds / (base[round] ?? base[0]).seconds));
  return {
    name,
    ...limits,
    rowpipe: summary,
    peers: others,
    ratio,
    memoryRatio: summary.megabytes / others[0].megabytes,
  };
}

installNodePeers();
const folder = mkdtempSync(join(tmpdir(), 'rowpipe-bench-'));
const latest = existsSync(RESULTS) ? JSON.parse(readFileSync(RESULTS, 'utf8')) : {};
console.log(
  `${Number(flags.rows).toLocaleString('en')} rows, Node ${process.version}, ${cpus().length} cores (${cpus()[0].model})\n\n${HEADER}`,
);
try {
  for (const [name, define] of Object.entries(LINES)) {
    if (!new RegExp(flags.only, 'i').test(name)) continue;
    const job = await ifPresent(name, () => define({ rows: Number(flags.rows), folder }));
    const line = job && (await runLine(name, job, folder));
    await stopServers();
    if (!line) continue;
    console.log(tableRow(line));
    if (!flags.write) continue;
    latest[name] = line;
    mkdirSync(dirname(RESULTS), { recursive: true });
    writeFileSync(RESULTS, JSON.stringify(latest));
    writeDocs(Object.keys(LINES).flatMap((one) => latest[one] ?? []));
  }
} finally {
  await stopServers();
  rmSync(folder, { recursive: true, force: true });
}
