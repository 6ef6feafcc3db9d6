import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bytesOf, decode, displayText, looksBinary } from '../../src/project/encodings/encoding.js';
import { propertyRuns } from '../support/tools.js';

const read = (bytes: string) => decode(Buffer.from(bytes, 'latin1'));

describe('decoding', () => {
  it('loses no byte of any file', () => {
    const heads = fc.constantFrom('', '\xef\xbb\xbf', '\xff\xfe', '\xfe\xff', 'a\0b\0');
    const awkward = fc.constantFrom(0, 0x0a, 0x1a, 0x22, 0x5c, 0x41, 0x83, 0x95, 0xb0, 0xd8, 0xdc, 0xed);
    const body = fc.array(fc.oneof(awkward, fc.nat(255)), { maxLength: 30 });
    fc.assert(
      fc.property(heads, body, (head, rest) => {
        const bytes = Buffer.concat([Buffer.from(head, 'latin1'), Buffer.from(rest)]);
        const { text, storage } = decode(bytes);
        expect(bytesOf(text, storage).toString('hex')).toBe(bytes.toString('hex'));
      }),
      propertyRuns(3000),
    );
  });

  const source = 'int t; /* 20 °C 🌡 */\r\n';
  it.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${source}`)],
    ['UTF-16LE', Buffer.from(`\ufeff${source}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${source}`, 'utf16le').swap16()],
    ['UTF-16 without a mark', Buffer.from(source, 'utf16le')],
    ['a final Ctrl-Z', Buffer.from(`${source}\x1a`)],
    ['Ctrl-Z padding', Buffer.from(`${source}\x1a\x1a\0\0`)],
  ])('gives the text of a clean file for %s', (_, bytes) => {
    expect(decode(bytes).text).toBe(Buffer.from(source).toString('latin1'));
  });

  it.each([
    ['shift_jis', '// \x89\xb7\x93\x78\x95\x5c\n', '// 温度表\n'],
    ['shift_jis', '// \x95\x5c\n', '// 表\n'],
    ['shift_jis', 's = "\x83\x5c";', 's = "ソ";'],
    ['shift_jis', '// \xb1\x95\x5c\n', '// ｱ表\n'],
    ['gbk', '// \xce\xc2\xb6\xc8\x81\x5c\n', '// 温度乗\n'],
    ['gbk', 's = "\xd5\x5c";', 's = "誠";'],
    ['gbk', '// \xd5\x5c\n', '// 誠\n'],
  ])('masks the trail bytes of %s in %j', (encoding, bytes, shown) => {
    const file = read(bytes);
    expect(file.storage?.encoding).toBe(encoding);
    expect(file.text).not.toContain('\\');
    expect(displayText(file, file.text)).toBe(shown);
  });

  it.each([
    ['puts("caf\xe9\\n");', 'puts("café\\n");'],
    ['puts("20\xb0\\n"); /* Gr\xf6\xdfe */', 'puts("20°\\n"); /* Größe */'],
    ['puts("\\"\xe0\\"");', 'puts("\\"à\\"");'],
    ['/* don\x92t, 5 \x80 */', '/* don’t, 5 € */'],
    ['#define S "d\xe9j\xe0\\\n vu"', '#define S "déjà\\\n vu"'],
  ])('leaves Windows-1252 unmasked in %j', (bytes, shown) => {
    const file = read(bytes);
    expect(file.text).toBe(bytes);
    expect(displayText(file, file.text)).toBe(shown);
  });

  it('keeps a backslash that was doubled for a compiler that knows no Shift-JIS', () => {
    const line = 's = "\x89\xb7\x93\x78\x95\x5c\x5c";';
    expect(read(line).text).toBe(line);
  });

  it('tells binary data from text with a stray control character', () => {
    expect(looksBinary('\x7fELF\x02\x01\x01\0\0\0\0\0')).toBe(true);
    expect(looksBinary('int a; /* \0 \x07 */\f\n\x1b')).toBe(false);
  });
});
