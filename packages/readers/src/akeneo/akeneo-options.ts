import type { ApiOptions } from '@rowpipe/readers/rest';

export interface AkeneoReaderOptions extends ApiOptions {
  /** The connection's client id. */
  readonly clientId: string;
  /** The connection's secret. */
  readonly secret: string;
  /** The connection's user name. */
  readonly user: string;
  /** That user's password. */
  readonly password: string;
  /** What follows `/api/rest/v1/`, such as `categories` or `attributes/color/options`; `products` by default. */
  readonly resource?: string;
  /** Akeneo's filters, such as `{ enabled: [{ operator: '=', value: true }] }`. */
  readonly search?: Readonly<Record<string, unknown>>;
  /** The items in a page; 100 by default, which is the most that Akeneo allows. */
  readonly limit?: number;
}
