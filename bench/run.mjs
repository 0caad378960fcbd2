// npm run bench -- [--all] [--write]
// npm run bench -- [--all] [--only REGEX] [--rows N] [--runs N] [--quick]
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { installNodePeers } from './contenders.mjs';
import { Missing, stopServers } from './databases.mjs';
import { EXPORTS, MORE_EXPORTS } from './lines/exports.mjs';
import { FILES, MORE_FILES } from './lines/files.mjs';
import { GROWTH } from './lines/growth.mjs';
import { IMPORTS, MORE_IMPORTS } from './lines/imports.mjs';
import { QUEUE } from './lines/queue.mjs';
import { MORE_REJECTS, REJECTS } from './lines/rejects.mjs';
import { WEB } from './lines/web.mjs';
import { WHOLE_DATABASES } from './lines/whole-databases.mjs';
import { measure, median } from './measure.mjs';
import { CHARTED, HEADER, tableRow, writeDocs } from './report.mjs';

const LINES = { ...IMPORTS, ...REJECTS, ...EXPORTS, ...WHOLE_DATABASES, ...FILES, ...WEB };
const MORE_LINES = { ...MORE_IMPORTS, ...MORE_REJECTS, ...MORE_EXPORTS, ...MORE_FILES, ...GROWTH, ...QUEUE };
/** For a line that names no number of its own. Five for every line would take most of an hour. */
const pairsFor = (name) => (CHARTED.includes(name) ? 5 : 1);

const [text, flag] = [{ type: 'string' }, { type: 'boolean' }];
const { values: flags } = parseArgs({
  options: { only: text, rows: text, runs: text, quick: flag, all: flag, write: flag },
});
const rows = Number(flags.rows ?? 1_000_000);
const chosen = Object.entries({ ...LINES, ...(flags.all && MORE_LINES) }).filter(([name]) =>
  new RegExp(flags.only ?? '', 'i').test(name),
);

function refuse(reason) {
  console.error(reason);
  process.exit(2);
}

if (flags.write && ['only', 'rows', 'runs', 'quick'].some((name) => name in flags))
  refuse('--write publishes one whole run, so it goes with no flag but --all.');
if (!(rows > 0 && rows % 100 === 0)) refuse('--rows must be a multiple of 100.');
if (!/^[1-9]\d*$/.test(flags.runs ?? 1)) refuse('--runs must be a whole number, 1 or more.');
if (chosen.length === 0) refuse(`No line matches ${flags.only}.${flags.all ? '' : ' Some lines need --all.'}`);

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
async function runLine(name, { rowpipe, peers, slowPeers, before, check, remark, pairs, ...limits }, folder) {
  const against = Object.entries({ ...peers, ...(flags.all && slowPeers) });
  const contenders = [['rowpipe', rowpipe], ...against.slice(0, flags.quick ? 1 : undefined)];
  const results = contenders.map(() => []);
  for (let round = 0; round < Number(flags.runs ?? pairs ?? pairsFor(name)); round++) {
    for (const [at, [peer, make]] of contenders.entries()) {
      if (round > 0 && (results[at][0]?.once ?? true)) continue;
      const contender = await ifPresent(peer, make);
      if (!contender) continue;
      await (contender.before ?? before)?.();
      const result = measure(contender, folder);
      result.seconds -= contender.untimed?.(result.printed) ?? 0;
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
  const ratio = median(ours.map(({ seconds }, round) => seconds / base[round].seconds));
  return {
    name,
    ...limits,
    rowpipe: summary,
    peers: others,
    ratio,
    remark: remark?.(ours.map(({ printed }) => printed)),
    memoryRatio: summary.megabytes / others[0].megabytes,
  };
}

installNodePeers();
const folder = mkdtempSync(join(tmpdir(), 'rowpipe-bench-'));
const setting = `${rows.toLocaleString('en')} rows, Node ${process.version}, ${cpus().length} cores (${cpus()[0].model})`;
console.log(`${setting}\n\n${HEADER}`);
const lines = [];
try {
  for (const [name, define] of chosen) {
    try {
      const job = await ifPresent(name, () => define({ rows, folder }));
      const line = job && (await runLine(name, job, folder));
      if (!line) continue;
      lines.push(line);
      console.log(tableRow(line));
    } catch (error) {
      console.error(`${name} failed: ${error.message}`);
      process.exitCode = 1;
    }
  }
} finally {
  await stopServers();
  rmSync(folder, { recursive: true, force: true });
}

if (flags.write) {
  if (lines.length < chosen.length) refuse('Some lines have no result, so the docs stay as they are.');
  const command = `npm run bench -- ${flags.all ? '--all ' : ''}--write`;
  writeDocs(lines, `One run of \`${command}\`, in ${Math.round(process.uptime() / 60)} minutes: ${setting}.`);
}
