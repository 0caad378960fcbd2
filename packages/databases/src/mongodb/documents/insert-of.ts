import type { Row } from '@rowpipe/core';
import type { Driver } from '../connection/driver.ts';
import type { Write } from './documents.ts';

/** The insert of an encoded document, which gets its id here if it has none or a null one. */
export function insertOf(document: Row, driver: Driver): Write & { kind: 'insert' } {
  const generatedId = document._id === undefined || document._id === null;
  if (generatedId) document._id = new driver.ObjectId();
  return { kind: 'insert', after: document, generatedId };
}
