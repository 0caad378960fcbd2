import type { ColumnType } from '@rowpipe/core';
import { CoercionError, coercerFor, type Decoder, decodeInstant } from '../coercion/index.ts';
import type { ConnectOptions } from '../contracts/index.ts';
import type { SqlDialect } from '../sql/index.ts';

type EpochFormat = Exclude<ConnectOptions['timestampFormat'], 'iso8601' | undefined>;

const MILLISECONDS: Readonly<Record<EpochFormat, number>> = { unixepoch: 1000, 'unixepoch-ms': 1 };
/** The years 1 to 9999. */
const [EARLIEST, LATEST] = [-62_135_596_800_000, 253_402_300_799_999];

const isTime = (type: ColumnType | undefined): boolean => type?.kind === 'datetime' || type?.kind === 'instant';

/** A dialect whose datetime columns hold whole numbers since 1970, as Prisma's and Drizzle's do. */
export function withEpochTimes(dialect: SqlDialect, format: EpochFormat): SqlDialect {
  const unit = MILLISECONDS[format];
  /** A default of CURRENT_TIMESTAMP leaves text in such a column too. */
  const number = (sql: string): string =>
    `iif(typeof(${sql}) = 'text', round(unixepoch(${sql}, 'subsec') * ${1000 / unit}), ${sql})`;
  return {
    ...dialect,
    coerce(column, zones) {
      if (!isTime(column.type)) return dialect.coerce(column, zones);
      const coerce = coercerFor({ kind: 'instant', precision: unit === 1 ? 3 : 0 }, zones);
      return (value) => {
        if (typeof value === 'bigint' || Number.isSafeInteger(value)) return BigInt(value as number);
        const cell = coerce(value);
        return cell === null || cell instanceof CoercionError ? cell : BigInt(Date.parse(cell as string) / unit);
      };
    },
    decoder(type, notice) {
      const decode = dialect.decoder(type, notice) as (raw: unknown) => unknown;
      if (!isTime(type)) return decode as Decoder | undefined;
      return (raw: unknown) => {
        const time = typeof raw === 'bigint' ? Number(raw) * unit : Number.NaN;
        return time >= EARLIEST && time <= LATEST ? decodeInstant(new Date(time).toISOString()) : decode(raw);
      };
    },
    differs: (column, stored, fresh) =>
      isTime(column.type) ? `${number(stored)} is not ${fresh}` : dialect.differs(column, stored, fresh),
    later: (column, fresh, stored) =>
      isTime(column.type) ? `${number(fresh)} > ${number(stored)}` : dialect.later(column, fresh, stored),
  };
}
