import { type Child, h, type Tag } from './render.ts';

const ICONS = {
  upload: 'M12 16V4m-5 5 5-5 5 5M4 15v3a2 2 0 0 0 2 2h12a2 2 0 0 0 2-2v-3',
  download: 'M12 4v11m-5-5 5 5 5-5M5 20h14',
  file: 'M14 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V8zm0 0v5h5M9 13h6m-6 4h6',
  check: 'm5 12.5 4.5 4.5L19 7.5',
  alert: 'M12 8v5m0 3.5v.01M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0',
  plus: 'M12 5v14M5 12h14',
  minus: 'M5 12h14',
  pencil: 'm4 20 1-4L16.5 4.5l3 3L8 19z',
  left: 'm15 6-6 6 6 6',
  right: 'm9 6 6 6-6 6',
};

export type IconName = keyof typeof ICONS;

export const icon = (name: IconName): Tag =>
  h('svg.icon', { viewBox: '0 0 24 24', 'aria-hidden': true }, h('path', { d: ICONS[name] }));

/** A disabled button would lose the focus, so it is only marked as such. */
export function button(
  kind: string,
  label: Child,
  action: () => unknown,
  { disabled, ...props }: Tag['props'] = {},
): Tag {
  const onclick = (): void => void (disabled || action());
  return h(
    `button.${kind}`,
    { type: 'button', part: 'button', 'aria-disabled': disabled ? true : undefined, onclick, ...props },
    label,
  );
}

export const note = (tone: 'bad' | 'warn' | 'good', ...content: readonly Child[]): Tag =>
  h(
    `div.note.${tone}`,
    { role: tone === 'bad' ? 'alert' : 'status' },
    icon(tone === 'good' ? 'check' : 'alert'),
    h('div', content),
  );

/** Without a fraction it only shows that something is going on. */
export const progressBar = (label: string, fraction: number | undefined): Tag =>
  h('progress', {
    key: fraction === undefined,
    'aria-label': label,
    ...(fraction !== undefined && { value: fraction }),
  });

/** The element focuses it when the step changes. */
export const heading = (title: string, intro?: string): Tag =>
  h('header', h('h2', { tabindex: -1 }, title), intro !== undefined && h('p.muted', intro));

export const footer = (start: Child, ...end: readonly Child[]): Tag =>
  h('footer', h('div', start), h('div.actions', end));

export const table = (name: string, titles: Child, rows: Child, props: Tag['props'] = {}): Tag =>
  h(name, props, h('thead', h('tr', titles)), h('tbody', rows));

/** Text that is cut off after `most` characters. */
export const cut = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most)}…` : text);

export function byteSize(bytes: number, language: string): string {
  const power = Math.min(3, Math.max(1, Math.floor(Math.log2(bytes) / 10)));
  const unit = ['kilobyte', 'megabyte', 'gigabyte'][power - 1];
  return new Intl.NumberFormat(language, { style: 'unit', unit, maximumFractionDigits: 1 }).format(
    Math.max(0.1, bytes / 1024 ** power),
  );
}
