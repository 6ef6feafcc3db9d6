/** Finds the ways in which one build of the migrated project differs from the original. */
import { type Project, SECTION } from './generate.js';
import { type Message, ownerOf } from './messages.js';
import type { Result } from './toolchain.js';

/** The message of the assertion that the type has the right form. */
export const WRONG_FORM = 'the type has the wrong form';

export interface Difference {
  readonly kind: 'broken-build' | 'changed-result' | 'new-warning' | 'wrong-form';
  readonly feature?: string;
  readonly detail: string;
  readonly message?: Message;
}

function fromMessage(kind: Difference['kind'], message: Message, project: Project): Difference {
  const [place] = message.places;
  const detail = `${place ? `${place.path}:${place.line}: ` : ''}${message.text}`;
  return { kind, feature: ownerOf(message.places, project), detail, message };
}

/** Every error, up to the first in the syntax: those after it may be mere consequences. */
export function errorsOf({ log, output }: Result, messages: readonly Message[], project: Project): Difference[] {
  const errors = messages.filter(({ severity }) => severity === 'error');
  if (errors.length === 0)
    return output === undefined || log.includes('link error') ? [{ kind: 'broken-build', detail: log.trim() }] : [];
  const firstInSyntax = errors.findIndex(({ text }) => /^(expected|extraneous|unterminated)/.test(text));
  return errors
    .slice(0, firstInSyntax + 1 || undefined)
    .map((error) => fromMessage(error.text.includes(WRONG_FORM) ? 'wrong-form' : 'broken-build', error, project));
}

/** Warnings are the same if they are of one kind and in one feature, since their words name the types. */
export function newWarnings(before: readonly Message[], after: readonly Message[], project: Project): Difference[] {
  const keyOf = ({ text, places }: Message) => `${/\[-W.*\]/.exec(text)?.[0] ?? text} ${ownerOf(places, project)}`;
  const unmatched = before.map(keyOf);
  return after.flatMap((warning) => {
    const match = unmatched.indexOf(keyOf(warning));
    if (match < 0) return [fromMessage('new-warning', warning, project)];
    unmatched.splice(match, 1);
    return [];
  });
}

/** For each feature, the first line that it prints otherwise. */
export function changedResults(before: string, after: string): Difference[] {
  const [expected, actual] = [before, after].map((output) =>
    output.split(new RegExp(`^${SECTION}`, 'm')).map((section) => section.split('\n')),
  );
  // A program that crashes has fewer sections, and the last of them shows the crash.
  return actual.flatMap((lines, i): Difference[] => {
    const wanted = expected[i] ?? [];
    const at = [...lines, undefined].findIndex((line, n) => line !== wanted[n]);
    if (at < 0) return [];
    return [{ kind: 'changed-result', feature: wanted[0], detail: `"${wanted[at]}" became "${lines[at]}"` }];
  });
}
