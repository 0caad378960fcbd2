import { program } from '../contenders.mjs';
import { postgres } from '../databases.mjs';
import { orders } from '../inputs.mjs';
import { copyInto, load } from '../jobs.mjs';

const against = (ms, most) => `${Math.round(ms)} ms (target ${most} ms${ms > most ? ', missed' : ''})`;

/** The worst figures of all runs. */
function remark(outputs) {
  const worst = (name) => Math.max(...outputs.map((printed) => JSON.parse(printed)[name]));
  return `Columns after ${against(worst('columnsMs'), 1000)}; longest stall ${against(worst('stallMs'), 100)}`;
}

export const WEB = {
  // The time is the server's whole life without the upload itself, which depends on the network.
  'Committing an upload into PostgreSQL': async ({ rows }) => {
    const [db, csv] = [await postgres(), await orders(rows)];
    const job = load(db, csv);
    const untimed = (printed) => JSON.parse(printed).uploadSeconds;
    return {
      ...{ most: 1.3, megabytes: 300, ...job, remark },
      rowpipe: { command: program('upload', csv, db.url), untimed },
      peers: { 'rowpipe copy': { command: copyInto(db, csv) } },
    };
  },
};
