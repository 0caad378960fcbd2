import { addPackedType, isPlainObject, loadPackage, pack, unpack } from '@rowpipe/core';
import { displayText } from '@rowpipe/text/json';

const BSON_TAG = '"\\u0001":["bson"';

const escaped = (sign: string): string => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Only what `pack` refuses, such as an instance of a user's class, becomes text. */
function packable(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(packable);
  if (isPlainObject(value))
    return Object.fromEntries(Object.entries(value).map(([name, one]) => [name, packable(one)]));
  try {
    pack(value);
    return value;
  } catch {
    return displayText(value);
  }
}

/** A value packed as one line of ASCII, which a column of any character set holds and which can be cut anywhere. */
export function storedText(value: unknown): string {
  let text: string;
  try {
    text = pack(value);
  } catch {
    text = pack(packable(value));
  }
  return text.replace(/[\u007f-\uffff]/g, escaped);
}

export async function storedValue<T>(text: string): Promise<T> {
  try {
    return unpack<T>(text);
  } catch (error) {
    if (!text.includes(BSON_TAG)) throw error;
  }
  // This process has not connected to MongoDB, which is what teaches `unpack` its values.
  const { EJSON, BSONValue } = (await loadPackage('mongodb', () => import('mongodb'))).BSON;
  addPackedType({
    tag: 'bson',
    is: (value) => value instanceof BSONValue,
    pack: (value) => EJSON.stringify(value, { relaxed: false }),
    unpack: (json) => EJSON.parse(json, { relaxed: false }),
  });
  return unpack<T>(text);
}
