import { program } from '../contenders.mjs';
import { postgres } from '../databases.mjs';
import { orders } from '../inputs.mjs';
import { copyInto, load } from '../jobs.mjs';

const against = (ms, most) => `${Math.round(ms)} ms (target ${most} ms${ms > most ? ', missed' : ''})`;

export const WEB = {
  // The time is the server's whole life without the upload itself, which depends on the network.
  'Committing an upload into PostgreSQL': async ({ rows }) => {
    const [db, csv] = [await postgres(), await orders(rows)];
    const job = load(db, csv);
    const check = async (printed) => {
      const { columnsMs, stallMs } = JSON.parse(printed);
      console.error(`Upload: columns after ${against(columnsMs, 1000)}, longest stall ${against(stallMs, 100)}`);
      await job.check();
    };
    const untimed = (printed) => JSON.parse(printed).uploadSeconds;
    return {
      ...{ most: 1.3, megabytes: 300, ...job },
      rowpipe: { command: program('upload', csv, db.url), check, untimed },
      peers: { 'rowpipe copy': { command: copyInto(db, csv) } },
    };
  },
};
