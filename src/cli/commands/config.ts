/** Reads strongify.json from the current folder. */
import { resolve } from 'node:path';
import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { isInside, realPath, resolved, upFrom } from '../../base/system/paths.js';
import { failure } from '../../run/api/diagnostics.js';
import { locate } from '../../run/api/locate.js';
import { asBytes, readCharacters } from '../../project/encodings/encoding.js';
import { SETTINGS_FILE as NAME } from '../../project/files/own-files.js';
import { conflictIn, OPTIONS_ONLY, problemWith, RULES, type Settings } from './settings.js';

const CAUSES: Readonly<Record<string, string>> = {
  InvalidCommentToken: 'JSON has no comments',
  InvalidSymbol: 'a key or a string goes in double quotes',
  InvalidEscapeCharacter: 'a backslash in a string must be doubled; in a path, / will do',
  InvalidUnicode: 'a backslash in a string must be doubled; in a path, / will do',
  InvalidCharacter: 'a string cannot hold a tab or another control character',
  UnexpectedEndOfString: 'this string is not closed',
  PropertyNameExpected: 'a key is missing',
  ValueExpected: 'a value is missing',
  ColonExpected: 'a colon is missing',
  CommaExpected: 'a comma is missing before this',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'the settings have ended before this',
};

interface Fault {
  readonly message: string;
  readonly offset: number;
}

function syntaxFault(text: string, { error, offset }: ParseError): Fault {
  const before = text.slice(0, offset).trimEnd();
  if (before.endsWith(',') && /[\]}]/.test(text.charAt(offset)))
    return {
      message: `this is not JSON: no comma may come before a closing ${text[offset]}`,
      offset: before.length - 1,
    };
  return { message: `this is not JSON: ${CAUSES[printParseErrorCode(error)] ?? 'this is no valid value'}`, offset };
}

/** The real path of the nearest folder that exists, on the way up from this one. */
const leadsTo = (path: string): string => upFrom(path).flatMap((folder) => realPath(folder) ?? [])[0] ?? path;

/** A wrong item of a list is shown on its own line. */
function settingFault(key: string, value: unknown, { offset, children }: Node): Fault | undefined {
  if (OPTIONS_ONLY.has(key))
    return { message: `"${key}" is a command to run, so it is taken only from the option --${key}`, offset };
  const rule = RULES.get(key);
  if (!rule) return { message: `unknown key "${key}"; ${hintFor(key)}`, offset };
  const problem = problemWith(value, rule);
  // The file may have come with the checkout, so it does not choose a place outside it to write to.
  if (!problem && key === 'series' && !isInside(resolved('.'), leadsTo(resolve(value as string))))
    return {
      message: '"series" must lie in the project; only the option --series may name a folder elsewhere',
      offset,
    };
  if (!problem) return undefined;
  const item = Array.isArray(value) && rule.items ? value.findIndex((each) => problemWith(each, rule.items!)) : -1;
  return { message: `"${key}" ${problem}`, offset: children?.[1]?.children?.[item]?.offset ?? offset };
}

function faultIn(text: string): Fault | undefined {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { disallowComments: true });
  if (errors[0]) return syntaxFault(text, errors[0]);
  if (tree?.type !== 'object') return { message: 'the settings must be an object', offset: tree?.offset ?? 0 };
  const nodes = new Map(tree.children!.map((node) => [node.children![0]!.value as string, node]));
  const settings = JSON.parse(text) as Settings & Record<string, unknown>;
  const clash = conflictIn(settings);
  return (
    [...nodes].flatMap(([key, node]) => settingFault(key, settings[key], node) ?? [])[0] ??
    (clash && { message: `"${clash[0]}" cannot be used with "${clash[1]}"`, offset: nodes.get(clash[0])!.offset })
  );
}

export function readConfig(): Settings {
  let text: string;
  try {
    text = readCharacters(NAME);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return {};
    throw failure('bad-config', `${NAME} cannot be read: ${(error as Error).message}`);
  }

  const fault = faultIn(text);
  if (fault) {
    const file = { path: NAME, display: NAME, text: asBytes(text) };
    throw failure('bad-config', fault.message, locate({ file, offset: asBytes(text.slice(0, fault.offset)).length }));
  }
  const { $schema, cc, flags, ...settings } = JSON.parse(text) as Settings & { $schema?: string };
  return { ...settings, ...(flags && { flags: flags.flatMap(separated) }), ...(cc !== undefined && { projectCc: cc }) };
}

/** Blanks before what can only be another flag, unless they lie in a quoted value. */
const BEFORE_FLAG =
  /\s+(?=-(?:[DIUOWfm]\S|[DIU]\s|std=|i[a-z]{4}|p[a-z]{5}|g\d?(?:\s|$)|-[a-z]))(?=(?:[^"]*"[^"]*")*[^"]*$)/;
const WITH_OPERAND = /^(-(?:[DIU]|i[a-z]+|target))\s+(.+)$/s;

/** `"-Iinclude -DNDEBUG"` is two flags, and `"-include config.h"` two words. `"-DGREETING=good day"` is one. */
function separated(flag: string): string[] {
  return flag.split(BEFORE_FLAG).flatMap((part) => WITH_OPERAND.exec(part)?.slice(1) ?? part);
}

/** The usual slips are the option's own spelling, a plural too many or too few, and two letters swapped. */
function hintFor(key: string): string {
  const letters = (name: string) => [...name.toLowerCase().replace(/[-_]|s$/g, '')].sort().join('');
  const keys = [...RULES.keys()].filter((known) => known !== '$schema');
  const near = keys.find((known) => letters(known) === letters(key));
  return near ? `did you mean "${near}"?` : `the keys are ${keys.join(', ')}`;
}
