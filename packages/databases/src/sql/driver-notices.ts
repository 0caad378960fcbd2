import type { NoticeDetails, RunContext } from '@rowpipe/core';

/** Something that `connect` found out. It has no report of its own, so each run that uses the database reports it. */
export interface DriverNotice extends NoticeDetails {
  readonly message: string;
}

/** Only the name is shown, since the value may be a secret. */
export const unknownParameter = (name: string): DriverNotice => ({
  message: `the database URL's parameter "${name}" is not supported, and is ignored`,
  code: 'URL_PARAMETER_IGNORED',
  facts: { parameter: name },
});

export function reportNotices(notices: readonly DriverNotice[] | undefined, notice: RunContext['notice']): void {
  for (const { message, ...about } of notices ?? []) notice(message, undefined, about);
}
