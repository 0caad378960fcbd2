export { escapeHtml } from './escape-html.ts';
export { HTML_SAVER_OPTIONS, type HtmlSaverOptions, htmlSaver } from './html-saver.ts';
