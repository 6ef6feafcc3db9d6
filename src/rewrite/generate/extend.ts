/** Adds what is missing to an existing block, and leaves every other byte of it alone. */
import { addedLines, type Block, type Key, MAY_ALIAS, MAY_ALIAS_PRELUDE, partsOf } from './block.js';
import type { ExistingBlock } from './existing.js';
import type { Edit } from '../../base/edit/apply.js';
import { afterTrailingComments, layoutAt } from './text.js';

/** Each new part follows the one that it would follow in a new block, so the order of runs leaves no trace. */
export function extend(existing: ExistingBlock, wanted: Block, additions: ReadonlySet<Key>): Edit[] {
  const {
    file: { text },
    region,
    parts,
  } = existing;
  const { indent, newline } = layoutAt(text, region.start);
  const patches: Edit[] = [];
  const insert = (at: number, added: string): void => {
    const earlier = patches.findIndex(({ start }) => start === at);
    if (earlier < 0) patches.push({ start: at, end: at, text: added });
    else patches[earlier] = { start: at, end: at, text: patches[earlier]!.text + added };
  };

  let anchor = text.indexOf('*/', region.start) + 2;
  for (const part of partsOf(wanted)) {
    if (!part.key) continue;
    const present = parts.get(part.key);
    if (present) {
      anchor = afterTrailingComments(text, present.end);
    } else if (additions.has(part.key)) {
      const at = part.key === 'guard end' ? afterTrailingComments(text, existing.statements.at(-1)!.end) : anchor;
      insert(
        at,
        addedLines(wanted, part)
          .map((line) => newline + indent + line)
          .join(''),
      );
    }
  }
  if (wanted.mayAlias && !existing.mayAlias) {
    const struct = parts.get('struct')!;
    insert(struct.start, MAY_ALIAS_PRELUDE.map((line) => line + newline + indent).join(''));
    insert(struct.tokens[1]!.end, ` ${MAY_ALIAS}`);
  }
  return patches;
}
