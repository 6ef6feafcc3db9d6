/** Decides whether strongify named the place where a build goes wrong. A place elsewhere excuses nothing. */
import type { Plan } from '../../../src/index.js';
import type { Project } from './generate.js';
import { type Message, ownerOf, type Place } from './messages.js';

const WARNS_OF_BUILD = ['will-not-compile', 'configuration-left'];
const WARNS_OF_RESULT = /may compute otherwise|not read/;

/** A listed place or a warning is at the very line of the message, or in a statement that an `#if` splits over both. */
export function namesMessage(plan: Plan, { severity, places }: Message, project: Project): boolean {
  const warned = (ids: string[]) => plan.diagnostics.filter(({ id }) => ids.includes(id));
  const named = severity === 'warning' ? warned(['new-warning']) : [...plan.unanalysed, ...warned(WARNS_OF_BUILD)];
  const startOf = (place: Place) =>
    `${place.path}:${statementStart(project.files[place.path]?.text ?? '', place.line)}`;
  return named.some(({ location }) => location && places.map(startOf).includes(startOf(location)));
}

/** A wrong result has no line of its own. So the place lies in the few lines of its feature, and says what may happen. */
export function namesResult(plan: Plan, feature: string | undefined, project: Project): boolean {
  const named = [
    ...plan.unanalysed.map(({ reason, location }) => ({ message: reason, location })),
    ...plan.diagnostics.filter(({ severity }) => severity === 'warning'),
  ];
  return named.some(
    ({ message, location }) =>
      feature && location && WARNS_OF_RESULT.test(message) && ownerOf([location], project) === feature,
  );
}

/** The generator ends a line with each statement, unless a conditional directive splits it. */
function statementStart(text: string, line: number): number {
  const lines = text.split('\n');
  const isConditional = (each: string) => /^#(if|else|endif)/.test(each);
  if (lines[line - 1]?.startsWith('#') && !isConditional(lines[line - 1])) return line;
  let start = line;
  for (let above = line - 1; above >= 1; above--) {
    if (isConditional(lines[above - 1])) continue;
    if (/^#|^$|[;{}]$/.test(lines[above - 1])) break;
    start = above;
  }
  return start;
}
