/** Reads what a compiler said, and traces each message to the lines of the project as it was before the migration. */
import { relative } from 'node:path';
import { diffArrays } from 'diff';
import type { Project } from './generate.js';

/** A line of the original project, counted from 1. */
export interface Place {
  readonly path: string;
  readonly line: number;
}

export interface Message {
  readonly severity: 'error' | 'warning';
  readonly text: string;
  /** Its own line, and those of the macros that it came through. */
  readonly places: Place[];
}

export type Texts = Readonly<Record<string, string>>;

const MESSAGE = /^(.+?):(\d+):\d+: (?:fatal )?(error|warning|note): (.*)/;
const EXPANSION = /^(in expansion of|in definition of|expanded from) macro/;

/** `texts` are the files that were compiled, which lie in `tree`. */
export function messagesIn(log: string, tree: string, texts: Texts, project: Project): Message[] {
  const messages: Message[] = [];
  for (const line of log.split('\n')) {
    const [, file, number, severity, text] = MESSAGE.exec(line) ?? [];
    if (!file) continue;
    const path = relative(tree, file);
    const original = project.files[path]?.text;
    const places = original ? originsOf(original, texts[path], Number(number)).map((line) => ({ path, line })) : [];
    if (severity === 'error' || severity === 'warning') messages.push({ severity, text, places });
    else if (EXPANSION.test(text)) messages.at(-1)?.places.push(...places);
  }
  return messages;
}

/** The lines of `before` that became this line of `after`. A line that was only added has none. */
export function originsOf(before: string, after: string, line: number): number[] {
  let [old, now, removed] = [1, 1, 0];
  for (const change of diffArrays(before.split('\n'), after.split('\n'))) {
    const { count } = change;
    if (!change.removed && line < now + count) {
      if (!change.added) return [old + line - now];
      if (removed === count) return [old - removed + line - now];
      return Array.from({ length: removed }, (_, i) => old - removed + i);
    }
    if (!change.added) old += count;
    if (!change.removed) now += count;
    removed = change.removed ? count : 0;
  }
  return [];
}

/** The feature that wrote the first of these lines that any did. */
export const ownerOf = (places: readonly Place[], { files }: Project): string | undefined =>
  places.map(({ path, line }) => files[path]?.owners[line - 1]).find(Boolean);
