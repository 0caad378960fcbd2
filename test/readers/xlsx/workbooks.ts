import { buffer } from 'node:stream/consumers';
import yauzl from 'yauzl';
import yazl from 'yazl';

const TRANSITIONAL = {
  main: 'http://schemas.openxmlformats.org/spreadsheetml/2006/main',
  relationships: 'http://schemas.openxmlformats.org/officeDocument/2006/relationships',
};
export const STRICT = {
  main: 'http://purl.oclc.org/ooxml/spreadsheetml/main',
  relationships: 'http://purl.oclc.org/ooxml/officeDocument/relationships',
};

const escapeXml = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');

/** A cell's XML. Text that starts with `<c` is taken as it is. */
function cell(value) {
  if (value === null) return '<c/>';
  if (typeof value === 'number') return `<c><v>${value}</v></c>`;
  return value.startsWith('<c') ? value : `<c t="inlineStr"><is><t>${escapeXml(value)}</t></is></c>`;
}

/** The XML of rows, each given as a list of cells or as XML. */
export const rowsXml = (rows) =>
  rows.map((row) => (typeof row === 'string' ? row : `<row>${row.map(cell).join('')}</row>`)).join('');

/** The parts of a workbook, by path. Style n + 1 has `formats[n]`, a code or the number of a built-in format. */
export function partsOf({
  rows = [],
  sheets = [{ name: 'Data', rows }],
  strings = [],
  formats = [],
  settings = '',
  namespaces = TRANSITIONAL,
}) {
  const relationships = (targets) =>
    `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${targets
      .map(
        ([type, path], at) => `<Relationship Id="r${at}" Type="${namespaces.relationships}/${type}" Target="${path}"/>`,
      )
      .join('')}</Relationships>`;
  const part = (root, content) =>
    `<?xml version="1.0"?>\r\n<${root} xmlns="${namespaces.main}" xmlns:r="${namespaces.relationships}">${content}</${root}>`;
  const tabs = sheets.map(
    ({ name, state = 'visible' }, at) => `<sheet name="${name}" state="${state}" r:id="r${at}"/>`,
  );
  const codes = formats.map((code, at) =>
    typeof code === 'string' ? `<numFmt numFmtId="${200 + at}" formatCode="${escapeXml(code)}"/>` : '',
  );
  const styles = formats.map((code, at) => `<xf numFmtId="${typeof code === 'string' ? 200 + at : code}"/>`);
  return {
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': part('workbook', `${settings}<sheets>${tabs.join('')}</sheets>`),
    'xl/_rels/workbook.xml.rels': relationships([
      ...sheets.map(({ type = 'worksheet' }, at) => [type, `worksheets/sheet${at + 1}.xml`]),
      ['styles', '/xl/styles.xml'],
      ['sharedStrings', 'sharedStrings.xml'],
    ]),
    'xl/styles.xml': part(
      'styleSheet',
      `<numFmts>${codes.join('')}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>` +
        `<cellXfs><xf numFmtId="0"/>${styles.join('')}</cellXfs>`,
    ),
    'xl/sharedStrings.xml': part('sst', strings.map((content) => `<si>${content}</si>`).join('')),
    ...Object.fromEntries(
      sheets.map((sheet, at) => [
        `xl/worksheets/sheet${at + 1}.xml`,
        part('worksheet', `<sheetData>${rowsXml(sheet.rows ?? [])}</sheetData>`),
      ]),
    ),
  };
}

export function zip(parts, options = {}) {
  const file = new yazl.ZipFile();
  for (const [path, content] of Object.entries(parts)) {
    file.addBuffer(Buffer.from(content), path, { mtime: new Date(2020, 0, 1), ...options });
  }
  file.end();
  return buffer(file.outputStream);
}

export const workbook = (description) => zip(partsOf(description));

/** The text of each part of a zip file. */
export async function unzip(bytes) {
  const file = await yauzl.fromBufferPromise(bytes);
  const parts = {};
  for await (const entry of file.eachEntry()) {
    parts[entry.fileName] = (await buffer(await file.openReadStreamPromise(entry))).toString();
  }
  return parts;
}
