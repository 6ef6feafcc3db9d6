/** Reads strongify.json from the current folder. */
import { readFileSync } from 'node:fs';
import { failure } from '../api/diagnostics.js';
import { locate } from '../api/locate.js';
import { decode, displayText } from '../project/encoding.js';
import { conflictingMode, OPTIONS_ONLY, problemWith, RULES, type Settings } from './settings.js';

const NAME = 'strongify.json';

export function readConfig(): Settings {
  let text: string;
  try {
    const file = decode(readFileSync(NAME));
    text = displayText(file, file.text);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return {};
    throw failure('bad-config', `${NAME} cannot be read: ${(error as Error).message}`);
  }

  const bad = (message: string, index: number) => {
    const file = { path: NAME, display: NAME, text: Buffer.from(text).toString('latin1') };
    return failure('bad-config', message, locate({ file, offset: Buffer.byteLength(text.slice(0, index)) }));
  };
  const indexOf = (key: string) =>
    [...text.matchAll(/("[^"]*")\s*:/g)].find((match) => match[1] === `"${key}"`)?.index ?? 0;

  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const reason = message.replace(/ in JSON at position.*|, (\.\.\.)?".*/s, '');
    throw bad(`this is not JSON: ${reason}`, Number(/at position (\d+)/.exec(message)?.[1] ?? 0));
  }
  if (typeof parsed !== 'object' || parsed === null || Array.isArray(parsed))
    throw bad('the settings must be an object', 0);

  for (const [key, value] of Object.entries(parsed)) {
    if (OPTIONS_ONLY.has(key))
      throw bad(`"${key}" is a command to run, so it is taken only from the option --${key}`, indexOf(key));
    const rule = RULES.get(key);
    if (!rule) throw bad(`unknown key "${key}"; ${hintFor(key)}`, indexOf(key));
    const problem = problemWith(value, rule);
    if (problem) throw bad(`"${key}" ${problem}`, indexOf(key));
  }
  const { $schema, cc, ...settings } = parsed as Settings & { $schema?: string };
  const other = conflictingMode(settings);
  if (other) throw bad(`"write" cannot be used with "${other}"`, indexOf('write'));
  return { ...settings, ...(cc !== undefined && { projectCc: cc }) };
}

/** The usual slips are the option's own spelling, a plural too many or too few, and two letters swapped. */
function hintFor(key: string): string {
  const letters = (name: string) => [...name.toLowerCase().replace(/[-_]|s$/g, '')].sort().join('');
  const keys = [...RULES.keys()].filter((known) => known !== '$schema');
  const near = keys.find((known) => letters(known) === letters(key));
  return near ? `did you mean "${near}"?` : `the keys are ${keys.join(', ')}`;
}
