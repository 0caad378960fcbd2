import assert from 'node:assert/strict';
import { program } from '../contenders.mjs';
import { postgres } from '../databases.mjs';
import { orders } from '../inputs.mjs';
import { copyInto, load } from '../jobs.mjs';

const [MOST_COLUMNS_MS, MOST_STALL_MS] = [1000, 100];

export const WEB = {
  // The time is the server's whole life without the upload itself, which depends on the network.
  'Committing an upload into PostgreSQL': async ({ rows }) => {
    const [db, csv] = [await postgres(), await orders(rows)];
    const job = load(db, csv);
    const check = async (printed) => {
      const { columnsMs, stallMs } = JSON.parse(printed);
      console.error(
        `Upload: columns ${Math.round(columnsMs)} ms after arriving, longest stall ${Math.round(stallMs)} ms`,
      );
      await job.check();
      assert(columnsMs <= MOST_COLUMNS_MS, `the columns took more than ${MOST_COLUMNS_MS} ms`);
      assert(stallMs <= MOST_STALL_MS, `the event loop stalled for more than ${MOST_STALL_MS} ms`);
    };
    const untimed = (printed) => JSON.parse(printed).uploadSeconds;
    return {
      ...{ most: 1.3, megabytes: 300, ...job },
      rowpipe: { command: program('upload', csv, db.url), check, untimed },
      peers: { 'rowpipe copy': { command: copyInto(db, csv) } },
    };
  },
};
