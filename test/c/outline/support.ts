import { SourceStore } from '../../../src/c/lex/sources.js';
import { Outline } from '../../../src/c/outline/index.js';

/** The outline of one file of the project. */
export function outlined(text: string) {
  const sources = new SourceStore();
  const lexed = sources.tokensOf({ path: '/main.c', display: 'main.c', text, owned: true });
  const spell = (tokens: readonly number[]) => tokens.map((token) => sources.text(token)).join(' ');
  return { sources, lexed, spell, outline: Outline.of(sources) };
}
