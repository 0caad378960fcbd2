import { ENGLISH } from './english.ts';
import { GERMAN } from './german.ts';
import type { Messages } from './translator.ts';

type ByLanguage = Readonly<Record<string, Partial<Messages>>>;

const BUILT_IN: ByLanguage = { en: ENGLISH, de: GERMAN };

function localeOf(tag: string | null): Intl.Locale {
  try {
    return new Intl.Locale(tag ?? 'en');
  } catch {
    return new Intl.Locale('en');
  }
}

/** The messages of `de-AT` are those given for it, or else for `de`, or else the built-in German or English ones. */
export function messagesFor(tag: string | null, given: ByLanguage): { language: string; messages: Partial<Messages> } {
  const { baseName, language } = localeOf(tag);
  const layers = [BUILT_IN[language], given[language], given[baseName]].filter((layer) => layer !== undefined);
  return {
    language: layers.length > 0 ? baseName : 'en',
    messages: Object.assign({}, ENGLISH, language in BUILT_IN ? {} : given.en, ...layers),
  };
}
