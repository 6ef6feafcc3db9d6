/** Reads a compiler's errors and warnings, and tells the new from the old. */
import { groupBy } from '../../base/collections.js';
import type { Output, Source } from './compiler.js';
import type { Mirror } from './mirror.js';
import { type Position, Positions } from './positions.js';

export interface CompilerMessage {
  /** `promoted` is a warning that the build makes an error, as with `-Werror`. */
  readonly severity: 'error' | 'promoted' | 'warning';
  readonly text: string;
  /** For a fault inside a macro, where the macro is used. */
  readonly at: Position | undefined;
  /** For such a fault, where it lies in the macro. */
  readonly inMacro?: Position | undefined;
}

/** A macro that a flag defines has no line. */
const LOCATED = /^(<[\w -]+>|.+?(?=:\d))(?::(\d+))?:(?:(\d+):)? (?:fatal )?(error|warning|note): (.*)$/;
const PROMOTED = /\[-Werror(?:[=,][^\]]+)?\]$/;

const positions = new WeakMap<Mirror, Positions>();

export function messagesOf(source: Source, mirror: Mirror, { ok, stderr, directory }: Output): CompilerMessage[] {
  if (!positions.has(mirror)) positions.set(mirror, new Positions(mirror));
  const lines = stderr.split(/\r?\n/);
  const messages: CompilerMessage[] = [];
  // The notes that follow a message at once are about its own position.
  let isOwnNote = false;
  for (const output of lines) {
    const [, shown, line = '0', column = '1', kind, said = ''] = LOCATED.exec(output) ?? [];
    if (shown === undefined) continue;
    const find = () => positions.get(mirror)!.find(shown, Number(line), Number(column), directory, source.path);
    if (kind !== 'note') {
      const text = said.replaceAll(mirror.top, '');
      const severity = kind === 'warning' ? kind : PROMOTED.test(text) ? 'promoted' : 'error';
      messages.push({ severity, text, at: find() });
      isOwnNote = true;
    } else if (isOwnNote && /^(in (expansion|definition) of|expanded from) macro/.test(said)) {
      const last = messages.pop()!;
      // GCC starts in the innermost macro and works outwards. Clang starts at the use.
      if (said.startsWith('in expansion'))
        messages.push({ ...last, at: find() ?? last.at, inMacro: last.inMacro ?? last.at });
      else messages.push({ ...last, inMacro: find() });
    } else isOwnNote = false;
  }
  if (ok || messages.some(({ severity }) => severity !== 'warning')) return messages;
  const text = lines.find((line) => /error/i.test(line))?.replaceAll(mirror.top, '') ?? 'the compiler failed';
  return [...messages, { severity: 'error', text, at: undefined }];
}

export const lacksHeader = ({ text }: CompilerMessage): boolean =>
  /No such file or directory|file not found/.test(text);

/** The warning's option, or else its wording without the names and types, which a migration changes. */
const kindOf = ({ text }: CompilerMessage): string =>
  /\[(-W[^\]]+)\]$/.exec(text.replace(/\[-Werror\]$/, ''))?.[1] ?? text.replace(/'[^']*'| [({]aka[^)}]*[)}]/g, '');

const fileOf = ({ at }: CompilerMessage): string | undefined => at?.place.file.path;

export const isSameMessage = (a: CompilerMessage, b: CompilerMessage): boolean =>
  kindOf(a) === kindOf(b) && fileOf(a) === fileOf(b) && a.at?.line === b.at?.line;

/**
 * The messages that only the migrated code draws. Each old warning excuses one of its kind afterwards: that on the same
 * line, or else the nearest. The nearest may be in another file, when the operator that drew it has moved into `add_T`.
 */
export function newMessages(before: readonly CompilerMessage[], after: readonly CompilerMessage[]): CompilerMessage[] {
  const keyOf = (message: CompilerMessage): string => `${kindOf(message)}\0${fileOf(message)}\0${message.at?.line}`;
  const unmatched = groupBy(before, keyOf);
  const added = new Set(after.filter((message) => !unmatched.get(keyOf(message))?.shift()));
  const addedByKind = groupBy([...added], kindOf);
  for (const old of [...unmatched.values()].flat()) {
    const distance = (other: CompilerMessage): number =>
      fileOf(other) === fileOf(old) ? Math.abs((other.at?.line ?? 0) - (old.at?.line ?? 0)) : Infinity;
    let nearest: CompilerMessage | undefined;
    for (const other of addedByKind.get(kindOf(old)) ?? [])
      if (added.has(other) && (!nearest || distance(other) < distance(nearest))) nearest = other;
    if (nearest) added.delete(nearest);
  }
  return [...added];
}
