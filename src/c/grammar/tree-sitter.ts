/** Parses C with tree-sitter-c, whose native code is loaded only when it is first needed. */
import { createRequire } from 'node:module';
import type Parser from 'tree-sitter';

/** The binding rejects a text that is longer than its buffer, so it gets a part at a time. */
const CHUNK = 8192;

let parser: Parser | undefined;

function load(): Parser {
  const require = createRequire(import.meta.url);
  const TreeSitter = require('tree-sitter') as typeof Parser;
  const { name, language } = require('tree-sitter-c') as Parser.Language;
  const loaded = new TreeSitter();
  // Without node types the binding skips building a class for each, which a cursor never uses.
  loaded.setLanguage({ name, language, nodeTypeInfo: [] });
  return loaded;
}

/** The tree's native memory, about 130 bytes a token, is freed only when the event loop turns. */
export function parseC(text: string): Parser.Tree {
  return (parser ??= load()).parse((offset) => text.slice(offset, offset + CHUNK));
}
