/** Reads a compiler's errors and warnings, and tells the new from the old. */
import { resolve } from 'node:path';
import type { Place } from '../diagnostics/index.js';
import type { Project } from '../project/model.js';
import { displayPath } from '../project/paths.js';
import type { Output } from './compiler.js';
import { type Mirror, resolved } from './mirror.js';

export interface Message {
  readonly severity: 'error' | 'warning';
  readonly text: string;
  readonly place: Place | undefined;
  readonly line: number;
  /** The source line, without its indentation. */
  readonly source: string;
}

const LOCATED = /^(.+?):(\d+):(?:(\d+):)? (?:fatal )?(error|warning): (.*)$/;

export function messagesOf(project: Project, mirror: Mirror, { ok, stderr, directory }: Output): Message[] {
  const files = new Map<string, { file: Place['file']; starts: number[] } | undefined>();
  const open = (shown: string) => {
    const real = resolved(resolve(directory, shown));
    const path = mirror.originalOf(real) ?? real;
    const text = mirror.textOf(path) ?? project.read(path)?.text;
    if (text === undefined) return undefined;
    const starts = [0, ...[...text.matchAll(/\r\n?|\n/g)].map((match) => match.index + match[0].length)];
    return { file: { ...project.read(path), path, display: displayPath(project.root, path), text }, starts };
  };

  const messages = stderr.split(/\r?\n/).flatMap((output): Message[] => {
    const [, shown, number, column = '1', severity, text = ''] = LOCATED.exec(output) ?? [];
    if (shown === undefined || shown.startsWith('<')) return [];
    if (!files.has(shown)) files.set(shown, open(shown));
    const { file, starts } = files.get(shown) ?? {};
    const line = Number(number);
    const start = starts?.[line - 1];
    const source = start === undefined ? '' : file!.text.slice(start, starts![line]).trimEnd();
    const place =
      start === undefined ? undefined : { file: file!, offset: start + Math.min(Number(column) - 1, source.length) };
    return [{ severity: severity === 'error' ? 'error' : 'warning', text, place, line, source: source.trim() }];
  });
  if (ok || messages.some(({ severity }) => severity === 'error')) return messages;
  const text = stderr.split(/\r?\n/).find((line) => /error/i.test(line)) ?? 'the compiler failed';
  return [...messages, { severity: 'error', text, place: undefined, line: 0, source: '' }];
}

/** The warning's option, or else its wording without the names and types, which a migration changes. */
const kindOf = ({ text }: Message): string =>
  /\[(-W[^\]]+)\]$/.exec(text)?.[1] ?? text.replace(/'[^']*'| [({]aka[^)}]*[)}]/g, '');

/**
 * An old warning accounts for one of its kind afterwards: on a line that reads the same, or else the nearest,
 * which may be in another file when the operation that drew it has moved into a function.
 */
export function newMessages(before: readonly Message[], after: readonly Message[]): Message[] {
  const keyOf = (message: Message): string => `${kindOf(message)}\0${message.place?.file.path}\0${message.source}`;
  const unmatched = new Map<string, Message[]>();
  for (const message of before)
    if (!unmatched.get(keyOf(message))?.push(message)) unmatched.set(keyOf(message), [message]);
  const added = new Map(
    after.filter((message) => !unmatched.get(keyOf(message))?.shift()).map((message) => [message, kindOf(message)]),
  );
  for (const old of [...unmatched.values()].flat()) {
    const kind = kindOf(old);
    const distance = (other: Message): number =>
      other.place?.file.path === old.place?.file.path ? Math.abs(other.line - old.line) : Infinity;
    let nearest: Message | undefined;
    for (const [other, otherKind] of added)
      if (otherKind === kind && (!nearest || distance(other) < distance(nearest))) nearest = other;
    if (nearest) added.delete(nearest);
  }
  return [...added.keys()];
}
