/** What patterns can tell of a file's directives before anything is lexed. A directive in a comment counts too. */

/** The macro of the first `#ifndef` whose next line defines it as nothing, or as 1. */
export const guardOf = (text: string): string | undefined =>
  /^[ \t]*#[ \t]*ifndef[ \t]+(\w+).*\s*#[ \t]*define[ \t]+\1[ \t]*1?[ \t]*(\/[*/]|\r?$)/m.exec(text)?.[1];

export const definedMacros = (text: string): Set<string> =>
  new Set([...text.matchAll(/^[ \t]*#[ \t]*define[ \t]+(\w+)/gm)].map((match) => match[1]!));

/** How many `#if` groups the text leaves open. */
export const openConditionals = (text: string): number =>
  (text.match(/^[ \t]*#[ \t]*if/gm)?.length ?? 0) - (text.match(/^[ \t]*#[ \t]*endif/gm)?.length ?? 0);

/** The lines that lie in no `#if` group but the header's guard, without their comments, strings and macros. */
export function unconditionalText(text: string): string {
  const code = text.replace(/\/\*[^]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|\\\r?\n/g, ' ');
  const top = guardOf(text) === undefined ? 0 : 1;
  let depth = 0;
  const isKept = (line: string): boolean =>
    (depth += openConditionals(line)) <= top && !/^[ \t]*#[ \t]*define\b/.test(line);
  return code.split('\n').filter(isKept).join('\n');
}

/** `#define PORT "port.h"` counts as an include too, as an `#include PORT` most likely follows. */
const DIRECTIVE =
  /#[ \t]*(?:(?:include(?:_next)?|import)[ \t]*(["<])([^">\r\n]+)[">]|define[ \t]+\w+[ \t]+(["<])([^">\r\n]+\.(?:h|inc|def))[">])/g;

export interface Include {
  readonly name: string;
  readonly quoted: boolean;
  readonly offset: number;
}

export function includesIn(text: string, spell: (name: string) => string): Include[] {
  const found: Include[] = [];
  for (const match of text.matchAll(DIRECTIVE)) {
    let start = match.index;
    while (text[start - 1] === ' ' || text[start - 1] === '\t' || text[start - 1] === '\f') start--;
    if (start > 0 && !'\r\n/'.includes(text.charAt(start - 1))) continue;
    if (text.startsWith('//', start - 2)) continue;
    const name = spell(match[2] ?? match[4]!).replace(/\\+/g, '/');
    found.push({ name, quoted: (match[1] ?? match[3]) === '"', offset: match.index });
  }
  return found;
}
