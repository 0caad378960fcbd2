import type { Row } from '@rowpipe/core';
import { checkOptions, invalidOption, is } from '@rowpipe/core';
import { type Disk, LOCATION_OPTIONS } from '@rowpipe/files/disks';
import { checkedHttpUrl, HTTP_OPTIONS, type HttpOptions, isAddress } from '@rowpipe/files/http';

export interface DownloadOptions extends HttpOptions {
  /** The field that holds an address, or a list of them. */
  readonly from: string;
  /** The folder to store the files in: a path or a URL. */
  readonly to: string | URL;
  /** The disk that `to` is on, or its name. */
  readonly disk?: Disk | string;
  /** The field that gets the stored file's name; by default `from`. */
  readonly as?: string;
  /** Gives a file's name from its row, its address and its place among the row's addresses, from 0. */
  readonly name?: (row: Readonly<Row>, address: string, index: number) => string;
  /** What stands between several addresses in one text. The names are joined by it too. */
  readonly separator?: string;
  /** What relative addresses start from. Its origin is trusted even if it is private, and alone gets `headers`. */
  readonly baseUrl?: string | URL;
  /** How many files are fetched at once; 8 by default. */
  readonly concurrency?: number;
  /** The most bytes in a file; 100 MiB by default. */
  readonly maxFileSize?: number;
  /** Fetches a file again although an earlier run has stored it. By default only with `name`. */
  readonly overwrite?: boolean;
  /** The private hosts that addresses may lead to, as `host` or `host:port`; `true` for all. */
  readonly allowPrivateHosts?: boolean | readonly string[];
  /** A folder whose files addresses may name, by path or `file:` URL. Without it they may name none. */
  readonly allowLocalFolder?: string;
}

const isHost = is.check(
  'a host, with or without a port',
  (host) => typeof host === 'string' && !/[/@?#*]/.test(host) && URL.canParse(`http://${host}`),
);

export function checkDownloadOptions(options: DownloadOptions): void {
  checkOptions('download', options, {
    ...HTTP_OPTIONS,
    from: is.required(is.name),
    to: is.required(is.check("a folder's path or URL", (to) => to !== '' && isAddress.accepts(to))),
    disk: LOCATION_OPTIONS.disk,
    as: is.name,
    name: is.function,
    separator: is.name,
    baseUrl: isAddress,
    concurrency: is.integer(1),
    maxFileSize: is.integer(1),
    overwrite: is.boolean,
    allowPrivateHosts: is.either(is.boolean, is.listOf(isHost)),
    allowLocalFolder: is.name,
  });
  if (options.baseUrl !== undefined) checkedHttpUrl('download', 'baseUrl', options.baseUrl);
  else if (options.headers)
    throw invalidOption('download', 'headers need baseUrl', 'They are sent only to its origin.');
}
