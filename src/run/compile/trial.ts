/** Compiles one unit after the migration, and before it only if the compiler then has something to say. */
import { isError } from '../../base/diagnostics/index.js';
import type { Attempt } from '../migrate/model.js';
import type { Compilers, Source } from './compiler.js';
import { isAboutMigratedType, leftMixes } from './findings.js';
import { isSameMessage, lacksHeader, type CompilerMessage, messagesOf, newMessages } from './messages.js';
import type { Mirror } from './mirror.js';

export interface Bench {
  readonly attempt: Attempt;
  readonly compilers: Compilers;
  readonly after: Mirror;
  /** Most runs never need this copy. */
  before(): Mirror;
}

export type Result =
  /** `added` is all that the compiler did not say before. */
  | { readonly compiled: true; readonly added: readonly CompilerMessage[] }
  /** The unit did not compile before the migration either. */
  | { readonly compiled: false; readonly reason: Pick<CompilerMessage, 'text' | 'at'> };

/** Where a compiler stops, short of the millions of errors that a broken table can give. */
const MOST_ERRORS = 500;

const stopsBuild = ({ severity }: CompilerMessage): boolean => severity !== 'warning';

/** Older compilers only warn of a call to an undeclared function. If we wrote that call, the linker would find no such function. */
const asLinkError = (message: CompilerMessage): CompilerMessage =>
  /implicit declaration of function|call to undeclared function/.test(message.text)
    ? { ...message, severity: 'error' }
    : message;

export async function tryUnit(bench: Bench, source: Source): Promise<Result> {
  const { attempt, compilers } = bench;
  const say = async (mirror: Mirror, errors: number): Promise<CompilerMessage[]> =>
    messagesOf(source, mirror, await compilers.run(source, mirror, ['-fsyntax-only'], errors));

  // Stop at the first error: a file for another platform has hundreds, before and after.
  let after = await say(bench.after, 1);
  if (after.length === 0) return { compiled: true, added: [] };
  const missing = after.find((message) => isError(message) && lacksHeader(message) && !message.at?.written);
  if (missing) return { compiled: false, reason: missing };
  let before = await say(bench.before(), 1);
  const obstacle = oldFault(attempt, before, after);
  if (obstacle) return { compiled: false, reason: obstacle };

  // The errors of mixes that were left for the compiler must not hide any other.
  const errors = leftMixes(attempt).length > 0 ? 0 : MOST_ERRORS;
  if (after.some(stopsBuild)) after = await say(bench.after, errors);
  if (before.some(stopsBuild)) before = await say(bench.before(), errors);
  const reason = oldFault(attempt, before, after) ?? (after.some(isError) ? await escape(bench, source) : undefined);
  if (reason) return { compiled: false, reason };

  const warnings = newMessages(
    before.filter((message) => !isError(message)),
    after.filter((message) => !isError(message)),
  );
  // An error hides the warnings around it, so in code that is being caught up only our own lines can be judged.
  const judged = warnings.filter((warning) => !before.some(isError) || stopsBuild(warning) || warning.at?.written);
  return { compiled: true, added: after.some(isError) ? after.filter(isError) : judged.map(asLinkError) };
}

/** An error that the original has too, other than one from using a migrated type as a scalar, which we must mend. */
function oldFault(
  attempt: Attempt,
  before: readonly CompilerMessage[],
  after: readonly CompilerMessage[],
): CompilerMessage | undefined {
  const first = after.find(isError);
  if (!first) return undefined;
  // A condition that fails hides its arm, and so causes the errors after it.
  if (/missing binary operator|function-like macro/.test(first.text) && isAboutMigratedType(attempt, first))
    return undefined;
  const old = before.filter((message) => isError(message) && !isAboutMigratedType(attempt, message));
  return attempt.migratedBefore.length === 0
    ? old[0]
    : old.find((message) => after.some((other) => isSameMessage(message, other)));
}

/** If the unit reads an original header in place of its copy, its errors say nothing about the migration. */
async function escape({ attempt, compilers, after }: Bench, source: Source) {
  const original = (await compilers.dependencies(source, after))?.find((path) => attempt.texts.has(path));
  if (original === undefined) return undefined;
  const text = `it reaches ${after.project.read(original)!.display} by a path that a scratch copy cannot take over`;
  return { text, at: undefined };
}
