import { InvalidArgumentError } from 'commander';
import type { FlagGroup } from './flag-group.ts';
import { parse } from './flag-values.ts';

/** An integer becomes a number, which MongoDB and a new table tell from text. A text column takes it as its digits. */
function scope(text: string, previous: Readonly<Record<string, unknown>> = {}): Record<string, unknown> {
  const [[name, value]] = Object.entries(parse.pair(text));
  if (Object.hasOwn(previous, name)) throw new InvalidArgumentError(`A scope has one value for ${name}.`);
  return { ...previous, [name]: /^(0|-?[1-9]\d{0,14})$/.test(String(value)) ? Number(value) : value };
}

export const SCOPE_FLAGS: FlagGroup = {
  heading: 'Tenants',
  flags: [
    { flag: '--scope <column=value>', help: 'keep to the rows with this value, such as tenant_id=7', parse: scope },
  ],
};

export const RUN_SCOPE_FLAGS: FlagGroup = {
  heading: 'Tenants',
  flags: [{ flag: '--scope <column=value>', help: 'only runs that had this scope', parse: scope }],
};
