import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { decodeText } from './decode-text.ts';

async function decode(bytes, options = {}, size = 1 << 20) {
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
  const notices = [];
  let text = '';
  const context = { notice: (message) => notices.push(message) };
  for await (const piece of decodeText({ name: 'in.csv', chunks: chunks() }, options, context)) text += piece;
  return { text, notices };
}

const MIXED = 'a,é\r\n語,😀\n';

describe('Unicode', () => {
  it.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le'])('reads %s by its mark, a byte at a time', async (encoding) => {
    expect((await decode(iconv.encode(`\ufeff${MIXED}`, encoding), {}, 1)).text).toBe(MIXED);
  });

  it.each(['utf-16le', 'utf-16be'])('reads %s without a mark, in any script', async (encoding) => {
    for (const text of ['a,b\n1,2\n', 'имя,город\nАда,Омск\n', '名前,住所\n上田,東京\n']) {
      expect((await decode(iconv.encode(text, encoding))).text).toBe(text);
    }
  });

  it('does not take stray NULs for UTF-16, and keeps a U+FFFD that the file has', async () => {
    const text = 'id,name\n1,a\0b\0\n2,\ufffd\n';
    expect(await decode(Buffer.from(text))).toEqual({ text, notices: [] });
  });

  it('lets a mark overrule the option, with a notice', async () => {
    const { text, notices } = await decode(Buffer.from('\ufeffé'), { encoding: 'latin1' });
    expect([text, notices.length]).toEqual(['é', 1]);
  });
});

describe('code pages', () => {
  const SAMPLES = [
    ['windows-1252', 'Chloé,São João,Müller,5 €,“ok”,© 2026,20 m²,Ærø,¿Qué?'],
    ['windows-1252', 'é'],
    ['windows-1252', 'Crème brûlée,10°C,£5,1½ in,Acme™,d’été,Größe,Þórður'],
    ['windows-1250', 'Łódź,Michał Wałęsa,Dąbrowa Górnicza,książka'],
    ['windows-1250', 'Jiří Dvořák,Příliš žluťoučký kůň,České Budějovice'],
    ['windows-1254', 'Işık Çağlar,Eskişehir,Yılmaz,Doğan,Şanlıurfa'],
    ['macintosh', 'Chloé,Müller,Zürich,café crème'],
    ['windows-1251', 'Иван Петров,Москва,Анна Смирнова,Новосибирск'],
    ['windows-1253', 'Γιώργος Παπαδόπουλος,Αθήνα,Θεσσαλονίκη,και το της'],
    ['shift_jis', '山田太郎,東京都,ありがとうございます,これはテストです'],
    ['euc-kr', '김민준,서울특별시,이것은 시험입니다,대한민국의 수도'],
    ['gb18030', '张伟,北京市,这是一个中文的测试,我们在上海工作'],
  ];

  it.each(SAMPLES)('detects %s in %s, with a notice', async (encoding, line) => {
    const text = `id,name\n${line}\n`;
    for (const size of [1, 1000]) {
      expect(await decode(iconv.encode(text, encoding), {}, size)).toEqual({
        text,
        notices: [expect.stringContaining(encoding)],
      });
    }
  });

  it('decodes a first accent that comes after megabytes of ASCII', async () => {
    const { text } = await decode(Buffer.from(`${'plain,row\n'.repeat(300_000)}café,x\n`, 'latin1'));
    expect(text.slice(-17)).toBe('plain,row\ncafé,x\n');
  });

  it('asks for the encoding when several fit equally', async () => {
    await expect(decode(iconv.encode('a\n北京\n', 'gbk'))).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT', line: 2 });
  });
});

describe('bytes that cannot be decoded', () => {
  const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

  it.each([
    ['Latin-1 after UTF-8', bytesOf('é,è\r\nb\r\nc', [0xe9], '\n'), {}, 3],
    ['a character cut short', bytesOf('é,è\n', [0xe2, 0x82]), {}, 2],
    ['Latin-1 declared as UTF-8', bytesOf('a\n', [0xe9], 'x'), { encoding: 'utf8' }, 2],
    ['half a surrogate pair', Buffer.from('\ufeffa\n\ud800b', 'utf16le'), {}, 2],
    ['a gap in a code page', bytesOf('a\n', [0x81]), { encoding: 'windows-1252' }, 2],
  ])('are an error with their line: %s', async (_what, bytes, options, line) => {
    for (const size of [1, 1000]) {
      await expect(decode(bytes, options, size)).rejects.toMatchObject({ code: 'MALFORMED_INPUT', line });
    }
  });
});
