/** The commit message of each patch in a series. */
import { dirname, relative } from 'node:path';
import { commonFolder, displayPath } from '../../base/system/paths.js';
import { asCharacters } from '../../project/encodings/encoding.js';
import { isSource } from '../../project/files/languages.js';
import { SCALAR_SWITCH, STRUCT_SWITCH } from '../../project/files/markers.js';
import type { Division } from './divide.js';

export interface Message {
  readonly subject: string;
  readonly body: string;
}

const WIDTH = 72;

function wrapped(...paragraphs: string[]): string {
  const line = new RegExp(String.raw`(?=\S)(?:.{1,${WIDTH}}(?= |$)|\S+)`, 'g');
  return paragraphs.map((paragraph) => paragraph.match(line)!.join('\n')).join('\n\n');
}

const listed = (names: readonly string[]): string =>
  names.length > 1 ? `${names.slice(0, -1).join(', ')} and ${names.at(-1)}` : names[0]!;

/** The first that fits on a line, or else the last. */
const fitting = (...subjects: string[]): string => subjects.find(({ length }) => length <= WIDTH) ?? subjects.at(-1)!;

/** The words that differ between one type and several. */
function wordsFor(types: readonly string[]) {
  const names = types.map(asCharacters);
  const one = names.length === 1;
  return {
    all: listed(names),
    few: names.length > 2 ? `${names[0]} and ${names.length - 1} other types` : listed(names),
    fewest: one ? names[0]! : `${names[0]} etc.`,
    ...(one
      ? { is: 'is', it: 'it', its: 'its', struct: 'a struct' }
      : { is: 'are', it: 'them', its: 'their', struct: 'structs' }),
  };
}

export function blocksMessage(types: readonly string[]): Message {
  const { all, few, is, it, its, struct } = wordsFor(types);
  return {
    subject: fitting(
      `Add the conversions and operations of ${all}`,
      `Add the operations of ${all}`,
      `Add the operations of ${few}`,
    ),
    body: wrapped(
      `A typedef makes no new type, so the compiler accepts any value of the same base in the place of ${all}. ` +
        `This prepares ${it} to become ${struct} with one member, which the compiler does keep apart.`,
      `${all} ${is} unchanged unless ${STRUCT_SWITCH} is defined, so nothing changes in the build. The next patches ` +
        `move the code over to ${its} operations, a part at a time.`,
      'The code between the "strongify" comments is generated.',
    ),
  };
}

/** The ways to say where a patch lies, from the most to the least exact: its folder, and what it changes in that. */
function placesOf(root: string, paths: readonly string[]): { folder: string; places: string[] } {
  const sources = paths.filter(isSource);
  const named = sources.length > 0 ? sources : paths;
  const top = commonFolder(named.map((path) => dirname(path)));
  const names = [...new Set(named.map((path) => relative(top, path).replace(/[\\/].*/, '/')))];
  const several = sources.length > 0 ? `${names[0]} and ${names.length - 1} more` : 'the headers';
  const places = [...(names.length <= 3 ? [listed(names)] : []), ...(names.length > 1 ? [several] : [])];
  return { folder: displayPath(root, top), places };
}

/** `position` counts from 1 among the patches that change the same files, and is given if there are several. */
export function usesMessage(
  types: readonly string[],
  root: string,
  { portions }: Division,
  position?: readonly [at: number, of: number],
): Message {
  const { all, few, fewest, is, its } = wordsFor(types);
  const { folder, places } = placesOf(root, [...portions.keys()].sort());
  const verbs =
    folder === '.' ? ['Use the operations of', 'Convert'] : [`${folder}: use the operations of`, `${folder}: convert`];
  const count = position ? ` (${position.join(' of ')})` : '';
  const subjects = [all, few, fewest].flatMap((what) => [
    ...verbs.flatMap((verb) => places.map((place) => `${verb} ${what} in ${place}${count}`)),
    ...(folder === '.' ? [] : [`${verbs[1]} ${what}${count}`]),
  ]);
  return {
    subject: fitting(...subjects),
    body: wrapped(
      `Write the uses of ${all} with ${its} conversions and operations, so that this code also compiles with ` +
        `${STRUCT_SWITCH} defined. ${all} ${is} still unchanged by default, and so is the behaviour.`,
      'The change is mechanical, and was made with strongify.',
    ),
  };
}

export function switchMessage(types: readonly string[]): Message {
  const { all, few, it, struct } = wordsFor(types);
  return {
    subject: fitting(`Make ${all} ${struct} by default`, `Make ${few} ${struct} by default`),
    body: wrapped(
      `All the uses of ${all} are converted, so the compiler can now reject a value of any other type in their place.`,
      `Code outside this tree must be converted too, or define ${SCALAR_SWITCH}, which turns ${it} back. All the ` +
        'files of one program must agree on that.',
    ),
  };
}
