import type { Facts } from '@rowpipe/core';

const STATUSES = {
  BAD_REQUEST: 400,
  FORBIDDEN: 403,
  CROSS_SITE: 403,
  NOT_FOUND: 404,
  METHOD_NOT_ALLOWED: 405,
  UPLOAD_STALLED: 408,
  ALREADY_COMMITTED: 409,
  REVISION_CHANGED: 409,
  NOT_CHECKED: 409,
  NOT_RETRYABLE: 409,
  FILE_TOO_LARGE: 413,
  UNPACKED_TOO_LARGE: 413,
  TOO_MANY_FIXES: 413,
  BODY_TOO_LARGE: 413,
  EMPTY_FILE: 422,
  UNREADABLE_FILE: 422,
  FIELDS_UNMATCHED: 422,
  KEY_REUSED: 422,
  BUSY: 429,
  TOO_MANY_UPLOADS: 429,
  INTERNAL_ERROR: 500,
} as const;

/** An answer other than success. Its message goes to the client, so it tells nothing of the server. */
export class Refusal extends Error {
  readonly code: keyof typeof STATUSES;
  readonly status: number;
  readonly facts: Facts | undefined;

  constructor(code: keyof typeof STATUSES, message: string, facts?: Facts) {
    super(message);
    this.code = code;
    this.status = STATUSES[code];
    this.facts = facts;
  }
}

export const badRequest = (message: string): Refusal => new Refusal('BAD_REQUEST', message);

export const forbidden = (): Refusal => new Refusal('FORBIDDEN', 'the request is not allowed');

/** The same for what does not exist and for what belongs to another scope. */
export const notFound = (what: string): Refusal => new Refusal('NOT_FOUND', `there is no such ${what}`);
