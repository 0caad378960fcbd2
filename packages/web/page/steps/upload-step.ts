import type { ImporterDetails } from '../../src/api/views.ts';
import { sendFile, sendText } from '../actions/upload-actions.ts';
import type { Session } from '../session.ts';
import type { State } from '../state.ts';
import { button, byteSize, footer, heading, icon, progressBar } from '../view/parts.ts';
import { type Child, h, type Tag } from '../view/render.ts';

function sendingView({ t }: Session, { name, fraction, stop }: NonNullable<State['sending']>): Tag {
  const label = t('upload.sending', { name });
  return h(
    'div.drop',
    { key: 'sending' },
    h('span.disc', icon('file')),
    h('p.lead', { role: 'status' }, label),
    progressBar(label, fraction < 1 ? fraction : undefined),
    button('quiet', t('cancel'), () => stop.abort()),
  );
}

function pasteView(session: Session): Tag {
  const { t } = session;
  const onsubmit = (event: SubmitEvent): void => {
    event.preventDefault();
    sendText(session, (event.currentTarget as HTMLFormElement).querySelector('textarea')?.value ?? '');
  };
  const mounted = (area: HTMLElement): void => area.focus();
  return h(
    'form.paste',
    { onsubmit },
    h('label.control', t('upload.pasteLabel'), h('textarea', { rows: 8, required: true, wrap: 'off', mounted })),
    footer(
      button('quiet', t('cancel'), () => session.set({ pasting: false })),
      h('button.primary', t('continue')),
    ),
  );
}

function dropView(session: Session, { maxUploadSize }: ImporterDetails): Tag {
  const { t, state, translator } = session;
  const take = (file: File | undefined): unknown => file && sendFile(session, file);
  const drag = (event: DragEvent): void => {
    event.preventDefault();
    const dragging = event.type === 'dragover';
    if (dragging !== state.dragging) session.set({ dragging });
    if (event.type === 'drop') take(event.dataTransfer?.files[0]);
  };
  const onchange = (event: Event): void => {
    const input = event.currentTarget as HTMLInputElement;
    take(input.files?.[0]);
    input.value = '';
  };
  const onpaste = ({ clipboardData }: ClipboardEvent): void => {
    const text = clipboardData?.getData('text/plain');
    if (text) sendText(session, text);
    else take(clipboardData?.files[0]);
  };
  return h(
    'div.drop',
    {
      class: state.dragging && 'over',
      part: 'dropzone',
      tabindex: -1,
      ondragover: drag,
      ondragleave: drag,
      ondrop: drag,
      onpaste,
    },
    h('span.disc', icon('upload')),
    h('p.lead', t('upload.drop')),
    h('p.muted', t('upload.formats', { size: byteSize(maxUploadSize, translator.language) })),
    h(
      'div.actions',
      h('label.primary', { part: 'button' }, t('upload.choose'), h('input.hidden', { type: 'file', onchange })),
      button('plain', t('upload.paste'), () => session.set({ pasting: true })),
    ),
  );
}

/** Buttons that save what a route gives, as Excel or CSV. */
export function downloads(session: Session, label: string, path: string): Tag {
  const save = (format: string): unknown =>
    session.attempt(() => session.client.download(`${path}format=${format}`), false);
  return h(
    'div.downloads',
    { role: 'group', 'aria-label': label },
    h('span.muted', label),
    button('link', [icon('download'), 'Excel'], () => save('xlsx')),
    button('link', [icon('download'), 'CSV'], () => save('csv')),
  );
}

export function uploadStep(session: Session, importer: ImporterDetails): Child {
  const { t, state } = session;
  const fields = importer.fields.map(({ label, description, required }) =>
    h('li.chip', { title: description }, label, required && h('small', t('field.required'))),
  );
  return [
    heading(t('upload.title', { label: importer.label }), t('upload.intro')),
    state.sending
      ? sendingView(session, state.sending)
      : state.pasting
        ? pasteView(session)
        : dropView(session, importer),
    h(
      'section',
      h(
        'div.spread',
        h('h3', t('upload.fields')),
        downloads(session, t('upload.template'), `${session.path}/template?`),
      ),
      h('ul.chips', fields),
    ),
  ];
}
