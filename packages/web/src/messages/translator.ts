import type { ENGLISH } from './english.ts';

/** Text with `{placeholders}`, or its forms by the plural category of `{count}`. */
export type Message = string | Readonly<Partial<Record<Intl.LDMLPluralRule, string>> & { other: string }>;

/** The page's texts. `problem.` and a `reasonCode` of the application's own may be added. */
export type Messages = Readonly<Record<keyof typeof ENGLISH, Message>> & {
  readonly [key: `problem.${string}`]: Message;
};

export type Values = Readonly<Record<string, unknown>>;

const MOST_LISTED = 8;

export class Translator {
  readonly language: string;
  readonly #messages: Readonly<Record<string, Message | undefined>>;
  readonly #numbers: Intl.NumberFormat;
  readonly #plurals: Intl.PluralRules;

  constructor(language: string, messages: Partial<Messages>) {
    this.language = language;
    this.#messages = messages;
    this.#numbers = new Intl.NumberFormat(language, { maximumFractionDigits: 20 });
    this.#plurals = new Intl.PluralRules(language);
  }

  readonly text = (key: keyof typeof ENGLISH, values?: Values): string => this.find(key, values) ?? key;

  /** Nothing if there is no such message, or a value that it needs is missing. */
  find(key: string, values: Values = {}): string | undefined {
    const message = this.#messages[key];
    const form =
      typeof message === 'object' ? (message[this.#plurals.select(Number(values.count))] ?? message.other) : message;
    let complete = true;
    const text = form?.replace(/\{(\w+)\}/g, (_, name: string) => {
      complete &&= values[name] !== undefined;
      return this.show(values[name]);
    });
    return complete ? text : undefined;
  }

  show(value: unknown): string {
    if (!Array.isArray(value)) return typeof value === 'number' ? this.#numbers.format(value) : String(value);
    return [...value.slice(0, MOST_LISTED), ...(value.length > MOST_LISTED ? ['…'] : [])].join(', ');
  }
}
