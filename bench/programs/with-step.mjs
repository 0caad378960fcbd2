// A load in which every row is made and passes a step: with-step.mjs FILE URL
import { connect, csvReader, from, sqlSaver } from 'rowpipe';

const [file, url] = process.argv.slice(2);
const db = await connect(url);
await from(csvReader(file))
  .filter((row) => row.sku !== null)
  .to(sqlSaver(db, 'orders'));
await db.close();
