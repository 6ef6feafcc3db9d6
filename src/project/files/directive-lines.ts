/** What patterns can tell of a file's directives before anything is lexed. A directive in a comment counts too. */

/** The macro of the first `#ifndef` whose next line defines it as nothing, or as 1. */
export const guardOf = (text: string): string | undefined =>
  /^[ \t]*#[ \t]*ifndef[ \t]+(\w+).*\s*#[ \t]*define[ \t]+\1[ \t]*1?[ \t]*(\/[*/]|\r?$)/m.exec(text)?.[1];

export const definedMacros = (text: string): Set<string> =>
  new Set([...text.matchAll(/^[ \t]*#[ \t]*define[ \t]+(\w+)/gm)].map((match) => match[1]!));

/** How many `#if` groups the text leaves open. */
export const openConditionals = (text: string): number =>
  (text.match(/^[ \t]*#[ \t]*if/gm)?.length ?? 0) - (text.match(/^[ \t]*#[ \t]*endif/gm)?.length ?? 0);
