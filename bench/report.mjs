import { readFileSync, writeFileSync } from 'node:fs';
import { here } from './inputs.mjs';

const seconds = (value) => `${value.toPrecision(value < 10 ? 2 : 3)} s`;
const memory = (megabytes) => (megabytes ? `${Math.round(megabytes)} MB` : '');
const ratio = (value) => value.toFixed(2);

/** Whether a line keeps to its limits. Memory is limited to 200 MB unless it says otherwise. */
function misses({ ratio: time, most = Number.POSITIVE_INFINITY, memoryRatio, mostMemory, megabytes = 200, rowpipe }) {
  return [time > most && 'time', (rowpipe.megabytes > megabytes || memoryRatio > mostMemory) && 'memory'].filter(
    Boolean,
  );
}

export const HEADER = '| Work | rowpipe | Against | Ratio | Target | Others |\n| --- | --- | --- | --- | --- | --- |';

export function tableRow(line) {
  const { name, rowpipe, peers, most, mostMemory, memoryRatio, remark } = line;
  const [base, ...others] = peers;
  const both = ({ seconds: time, megabytes }) => [seconds(time), memory(megabytes)].filter(Boolean).join(', ');
  const missed = misses(line);
  const cells = [
    name,
    both(rowpipe),
    `${base.name}: ${mostMemory ? both(base) : seconds(base.seconds)}`,
    `**${ratio(line.ratio)}**${mostMemory ? `, memory ${ratio(memoryRatio)}` : ''}`,
    `${most ?? ''}${mostMemory ? `, memory ${mostMemory}` : ''}${missed.length > 0 ? ` (${missed.join(' and ')} missed)` : ''}`,
    remark ?? others.map((peer) => `${peer.name} ${seconds(peer.seconds)}`).join(', '),
  ];
  return `| ${cells.join(' | ').replaceAll('\\', '\\\\')} |`;
}

export const CHARTED = [
  'Importer into PostgreSQL',
  'Importer into MariaDB',
  'Importer into SQLite',
  'Relational import, a fifth of the rows',
  'PostgreSQL to CSV',
  'CSV to NDJSON',
];

/** Bars of seconds, to a scale of their own for each line. */
function chart(lines) {
  const parts = [];
  let y = 10;
  for (const { name, rowpipe, peers } of lines.filter((line) => CHARTED.includes(line.name))) {
    const bars = [{ ...rowpipe, name: 'rowpipe' }, ...peers].sort((a, b) => a.seconds - b.seconds);
    y += 22;
    parts.push(`<text x="10" y="${y}" font-weight="bold">${name}</text>`);
    for (const bar of bars) {
      const width = Math.round((440 * bar.seconds) / bars.at(-1).seconds);
      y += 19;
      parts.push(
        `<text x="200" y="${y}" text-anchor="end">${bar.name}</text>`,
        `<rect x="208" y="${y - 12}" width="${width}" height="14" fill="${bar.name === 'rowpipe' ? '#0969da' : '#afb8c1'}"/>`,
        `<text x="${214 + width}" y="${y}">${seconds(bar.seconds)}</text>`,
      );
    }
    y += 8;
  }
  const head = `<svg xmlns="http://www.w3.org/2000/svg" width="720" height="${y + 10}" font-family="sans-serif" font-size="13">`;
  return [
    head,
    '<title>Seconds for a million rows</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...parts,
    '</svg>\n',
  ].join('\n');
}

/** Replaces the docs page's chart, its table, and the caption above the table. */
export function writeDocs(lines, caption) {
  const page = here('../docs/benchmark.md');
  const table = [`${caption}\n`, HEADER, ...lines.map(tableRow)].join('\n');
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace(/^(One run of .*\n\n)?\| Work .*(\n\|.*)*/m, () => table),
  );
  writeFileSync(here('../docs/benchmark.svg'), chart(lines));
}
