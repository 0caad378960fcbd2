import { type ColumnType, trimDecimal } from '@rowpipe/core';
import { readNumber } from '@rowpipe/text/values';
import { type Coercer, CoercionError, type Decoder, textCoercer, thenCoerce, trimming } from '../coercion/index.ts';

type OtherType = Extract<ColumnType, { kind: 'other' }>;

/** `places` is there if the server's currency does not have two decimal places. */
export type MoneyType = OtherType & { readonly places?: number };

/** Empty text is a value of these types, as it is of `text`. */
const MAY_BE_EMPTY = 'hstore tsvector tsquery ltree varbit xml char int2vector oidvector refcursor'.split(' ');

/** The server would read `12,50` as 1250, and round. */
const moneyCoercer = ({ places = 2 }: MoneyType): Coercer =>
  trimming((value) => {
    const plain = readNumber(String(value), '.');
    const amount = plain && trimDecimal(plain);
    return amount === undefined || (amount.split('.')[1] ?? '').length > places
      ? new CoercionError(
          `is not an amount with a decimal point and ${places === 2 ? 'two' : places} places`,
          'NOT_A_NUMBER',
        )
      : amount;
  });

/** Such an amount comes in the server's own locale, with all its decimal places. */
export function moneyDecoder({ places }: MoneyType): Decoder | undefined {
  if (places === undefined) return undefined;
  return (raw: string) => {
    const digits = raw.replace(/\D/g, '');
    return `${/[-(]/.test(raw) ? '-' : ''}${places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits}`;
  };
}

/** For a source column of integers, as MySQL's BIT is: writes each in binary, as a cast would. */
function bitsCoercer(asText: Coercer, declared: string): Coercer {
  const length = Number(/^bit\((\d+)\)$/.exec(declared)?.[1] ?? 0);
  return (value) => {
    const whole = typeof value === 'boolean' || typeof value === 'bigint' || Number.isSafeInteger(value);
    return whole
      ? BigInt(value as number)
          .toString(2)
          .padStart(length, '0')
      : asText(value);
  };
}

/** The server would keep only the first byte. */
const oneByte = (text: string): string | CoercionError =>
  Buffer.byteLength(text) <= 1 || /^\\[0-3][0-7]{2}$/.test(text)
    ? text
    : new CoercionError('is longer than 1 byte', 'TOO_LONG', { max: 1, unit: 'bytes' });

/** For a type that only the server can read. It stops what the server would take, but change. */
export function otherCoercer(type: OtherType, declared: string, source: ColumnType | undefined): Coercer {
  const { name } = type;
  if (name === 'money') return moneyCoercer(type);
  const asText = MAY_BE_EMPTY.includes(name) ? textCoercer() : thenCoerce(textCoercer(), (text) => text || null);
  const fromNumbers = source?.kind === 'integer' || source?.kind === 'boolean';
  if (fromNumbers && (name === 'bit' || name === 'varbit')) return bitsCoercer(asText, declared);
  return name === 'char' ? thenCoerce(asText, oneByte) : asText;
}
