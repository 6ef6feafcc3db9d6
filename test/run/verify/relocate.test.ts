import { expect, it } from 'vitest';
import { Relocator } from '../../../src/run/test/relocate.js';

const relocated = (top: string, text: string) => new Relocator(top, '/copy').relocated(text);

it.each([
  'TOP = @',
  'cd @/build && cc -I@/inc -Wl,-rpath,@ "@/a.c" >@/log',
  'CMAKE_HOME_DIRECTORY:INTERNAL=@',
  `-DDATA=\\"@/data\\" '-I@' \${TOP:-@} PATH=/bin:@/bin`,
  'first\n@/a.o: @/a.c',
])('finds the checkout in %j', (text) => {
  expect(relocated('/no-such-src', text.replaceAll('@', '/no-such-src'))).toBe(
    text.replaceAll('@', '/copy/no-such-src'),
  );
});

it.each(['$(TOP)@/a.c', '"$top"@', '${TOP}@', '..@', 'lib@', '@2/a.c', '@.old', '*@'])('leaves %j alone', (pattern) => {
  const text = pattern.replaceAll('@', '/no-such-src');
  expect(relocated('/no-such-src', text)).toBe(text);
});

it('keeps the escapes of a path with a blank', () => {
  expect(relocated('/my src', 'a: /my\\ src/a.c /my$ src "/my src"')).toBe(
    'a: /copy/my\\ src/a.c /copy/my$ src "/copy/my src"',
  );
});
