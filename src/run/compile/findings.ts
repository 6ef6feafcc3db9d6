/** What a compiler's new message means for the migration, and how it is told. */
import { type Diagnostic, diagnostic, type DiagnosticId } from '../../base/diagnostics/index.js';
import type { Attempt } from '../migrate/model.js';
import type { CompilerMessage } from './messages.js';
import type { Position } from './positions.js';

/** Enough to show what went wrong in one unit. */
export const MOST_SHOWN = 20;

/** The diagnostic lies at the line of the original, and quotes the line that we wrote. */
export function asDiagnostic(
  id: DiagnosticId,
  lead: string,
  { text, at, inMacro }: CompilerMessage,
  severity?: Diagnostic['severity'],
): Diagnostic {
  const quote = (position: Position | undefined): string =>
    position?.written ? `; we wrote \`${position.written}\`` : '';
  const related = inMacro ? [{ place: inMacro.place, message: `in this macro${quote(inMacro)}` }] : [];
  return diagnostic(id, `${lead}: ${text}${quote(at)}`, at?.place, { related, ...(severity && { severity }) });
}

export const leftMixes = ({ mixes }: Pick<Attempt, 'mixes'>): Attempt['mixes'] =>
  mixes.filter(({ choice }) => choice.kind === 'leave');

/** Whether it lies in a statement with a mix that the user left for the compiler to reject. */
export function isAtLeftMix(attempt: Pick<Attempt, 'mixes'>, { at, inMacro }: CompilerMessage): boolean {
  return leftMixes(attempt).some(({ place: mix }) =>
    [at, inMacro].some((position) => {
      if (position?.place.file.path !== mix.file.path) return false;
      const [from, to] = [mix.offset, position.place.offset].sort((a, b) => a - b);
      return !mix.file.text.slice(from, to).includes(';');
    }),
  );
}

export const leftMixWarning = (message: CompilerMessage): Diagnostic =>
  asDiagnostic('new-error', 'the compiler rejects a mix that was left for it', message, 'warning');

/** What GCC says of a struct in the place of a scalar, where it names no type. Clang always names it. */
const OF_A_STRUCT =
  /struct type value|aggregate value|non-scalar type|wrong type argument|invalid (operands|initializer)|not an integer|incompatible types?\b|type mismatch in conditional|cannot convert to a pointer/;
const OF_A_MISSING_NAME = /unknown type name|undeclared|No such file|file not found|#error/;

/** Whether the position lies in a `#define` that calls a function of one of these types, as `#define LIMIT T_(100)` does. */
function isInMigratedMacro(position: Position | undefined, types: readonly string[]): boolean {
  if (!position) return false;
  const { file, offset } = position.place;
  let start = file.text.lastIndexOf('\n', offset);
  while (/\\\r?$/.test(file.text.slice(Math.max(0, start - 2), Math.max(0, start))))
    start = file.text.lastIndexOf('\n', start - 1);
  const [definition = ''] = /^[ \t]*#[ \t]*define(?:\\\r?\n|.)*/.exec(file.text.slice(start + 1)) ?? [];
  const stems = types.map((type) => type.replace(/_(t|T|type)$/, ''));
  const isGenerated = (name: string): boolean =>
    types.some((type) => name.endsWith(`_${type}`)) || stems.some((stem) => name.startsWith(`${stem}_`));
  return (definition.match(/\w+(?= ?\()/g) ?? []).some(isGenerated);
}

/** What a compiler says of a call where only a constant may stand, or of a function whose block is not included. */
const OF_A_CALL =
  /constant|pasting|missing binary operator|function-like macro|variably modified|variable-sized|implicit decl|undeclared function/;

/** Whether an error may come of code that was written for the weak form of a type that is now a struct. */
export function isAboutMigratedType(
  { migratedBefore }: Pick<Attempt, 'migratedBefore'>,
  { text, at, inMacro }: CompilerMessage,
): boolean {
  if (OF_A_CALL.test(text) && [at, inMacro].some((each) => isInMigratedMacro(each, migratedBefore))) return true;
  if (migratedBefore.length === 0 || OF_A_MISSING_NAME.test(text)) return false;
  const words: readonly string[] = text.match(/(?<=')[^']+(?=')/g)?.flatMap((type) => type.split(/[\s*()[\],]+/)) ?? [];
  return OF_A_STRUCT.test(text) || migratedBefore.some((name) => words.includes(name));
}

/** A header's message comes once for each build that includes it. Keeps the first error, or else the first warning. */
export function gravestOfEach(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const found = new Map<string, Diagnostic>();
  for (const one of diagnostics) {
    const { place, message, severity } = one;
    const key = place ? `${place.file.path}:${place.offset}${message.slice(message.indexOf(': '))}` : message;
    if (!found.has(key) || (severity === 'error' && found.get(key)!.severity !== 'error')) found.set(key, one);
  }
  return [...found.values()];
}
