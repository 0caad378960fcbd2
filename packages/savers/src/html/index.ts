export { escapeHtml } from './escape-html.ts';
export { type HtmlSaverOptions, htmlSaver } from './html-saver.ts';
