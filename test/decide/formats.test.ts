import { expect, it } from 'vitest';
import { placed } from '../rewrite/support.js';

const CHECKED = '__attribute__((format(printf, 2, 4)))';

it.each([
  [`${CHECKED} void say(const char *, const char *, int, ...);`, 'say("", text, 1)', true],
  [`${CHECKED} void say(const char *, const char *, const char *, ...);`, 'say(text, "", text)', false],
  [`#ifdef CHECK\n${CHECKED}\n#endif\nvoid say(int, const char *, int, ...);`, 'say(0, text, 1)', true],
  ['void say(const char *, ...);', 'say(text)', false],
  ['void (*say)(int, const char *, ...);', 'say(0, text)', true],
  ['int snprintf(char *, int, const char *, ...);', 'snprintf(0, 0, text)', true],
  ['int sscanf(const char *, const char *, ...);', 'sscanf(text, "")', false],
])('after %j, %s needs its constant to keep the base: %j', (declaration, call, expected) => {
  const { text } = placed(`typedef const char *T;\nconst T text = "";\n${declaration}\nvoid f(void) { ${call}; }\n`);
  expect(text.includes('const T_raw text')).toBe(expected);
});
