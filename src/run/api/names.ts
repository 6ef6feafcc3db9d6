/** A source is held as bytes, and so are the names in it. The library takes and gives characters. */
import { isUtf8 } from 'node:buffer';
import { asBytes } from '../../project/encodings/encoding.js';
import type { Project } from '../../project/model.js';
import type { MixChoice, PlanOptions } from './types.js';

const NOT_ASCII = /[^\0-\x7f]/;

/** Decodes the C names in a message, which are UTF-8 bytes. Paths and a compiler's words are decoded already. */
export function readable(text: string): string {
  return text.replace(/(?:[\xc2-\xf4][\x80-\xbf]+)+/g, (run) => {
    const bytes = Buffer.from(run, 'latin1');
    return isUtf8(bytes) ? bytes.toString() : run;
  });
}

/** The keys whose strings hold no name of a source, or are decoded already. */
const AS_THEY_ARE = new Set(['root', 'files', 'series', 'sources', 'key', 'location', 'context', 'path', 'skipped']);

/** The same data, with every name and message in it readable. */
export function withReadableNames<Data>(data: Data): Data {
  if (typeof data === 'string') return readable(data) as Data;
  if (Array.isArray(data)) return data.map(withReadableNames) as Data;
  if (typeof data !== 'object' || data === null) return data;
  const entries = Object.entries(data).map(([key, value]) => [
    key,
    AS_THEY_ARE.has(key) ? value : withReadableNames(value),
  ]);
  return Object.fromEntries(entries) as Data;
}

/** Gives the bytes that the sources use for a name: UTF-8, unless the project is saved in Latin-1 or the like. */
function speller(project: Project): (name: string) => string {
  const isSaved = (name: string): boolean =>
    project.files.some((path) => {
      const file = project.read(path);
      return file?.storage?.encoding === 'windows-1252' && file.text.includes(name);
    });
  return (name) => (!NOT_ASCII.test(name) || isSaved(name) ? name : asBytes(name));
}

/** The same options, with each name as the project's sources spell it. */
export function withSourceNames(options: Partial<PlanOptions>, project: Project): Partial<PlanOptions> {
  const spell = speller(project);
  const choice = (given: MixChoice): MixChoice =>
    given.kind === 'convert' ? { ...given, through: spell(given.through) } : given;
  const { types = [], compatible = [], convert = [], introduce = [], role = {}, choices = {} } = options;
  return {
    ...options,
    types: types.map(spell),
    compatible: compatible.map(([a, b]) => [spell(a), spell(b)]),
    convert: convert.map(({ from, to, through }) => ({ from: spell(from), to: spell(to), through: spell(through) })),
    introduce: introduce.map((seed) => ({ ...seed, type: spell(seed.type), declaration: spell(seed.declaration) })),
    role: Object.fromEntries(
      Object.entries(role).map(([name, text]) => [spell(name), text.split(':').map(spell).join(':')]),
    ),
    choices: Object.fromEntries(Object.entries(choices).map(([key, given]) => [key, choice(given)])),
  };
}
