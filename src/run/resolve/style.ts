/** Tells from a migrated project the options that it was migrated with. */
import type { Project } from '../../project/model.js';
import { generatedRegions } from '../../project/files/markers.js';
import { readBlock } from '../../rewrite/generate/blocks/existing.js';
import { isVariantOf, usualName } from '../../rewrite/generate/blueprints/names.js';
import { GENERATOR } from '../../rewrite/generate/macro-form/header.js';
import type { Style } from '../../rewrite/generate/model.js';

const NAMINGS = ['operation-first', 'type-first', 'stem'] as const;

function regionsIn(project: Project) {
  return project.files.flatMap((path) => {
    const file = project.read(path)!;
    return generatedRegions(file.text).map((region) => ({ file, region }));
  });
}

export const blocksIn = (project: Project) =>
  regionsIn(project).flatMap(({ file, region }) => readBlock(file, region) ?? []);

/** The functions that give a value one of the types. */
export const wrapsIn = (project: Project, types: readonly string[]): string[] => [
  ...types.map((type) => usualName(type, 'wrap', 'operation-first')),
  ...blocksIn(project).flatMap(({ names }) => [names.wrap ?? [], names.typed ?? []].flat()),
];

/** The style in which to migrate `types` in `base`. No block records how its uses unwrap, so that is as asked. */
export function styleOf(strong: Project, base: Project, types: readonly string[], asked: Style): Style {
  const blocks = blocksIn(strong).filter(({ region }) => types.includes(region.subject));
  const roles = new Map(blocks.flatMap(({ region, role }) => (role ? [[region.subject, role]] : [])));
  const [block] = blocks;
  if (new Set(blocks.map(({ region }) => region.subject)).size < types.length) {
    const header = regionsIn(strong).find(({ region }) => region.subject === GENERATOR)?.file.text;
    const naming = /name\s*##\s*_add/.test(header ?? '') ? 'type-first' : 'operation-first';
    if (header !== undefined) return { ...asked, emit: 'macro', naming, roles };
  }
  if (!block) return asked;
  const { region, names, file, scalar } = block;
  const fits = (naming: Style['naming']): boolean =>
    (['wrap', 'unwrap'] as const).every((kind) =>
      isVariantOf(names[kind] ?? '', usualName(region.subject, kind, naming)),
    );
  return {
    ...asked,
    roles,
    naming: NAMINGS.find(fits) ?? asked.naming,
    emit: base.read(file.path) ? 'block' : 'header',
    switchable: scalar?.default !== undefined,
    default: scalar?.default,
  };
}

/** How many calls unwrap one of the types in these texts, outside the blocks. */
export function unwrapCalls(texts: Iterable<string>, types: readonly string[]): number {
  const names = types.flatMap((type) =>
    NAMINGS.map((naming) => usualName(type, 'unwrap', naming).replaceAll('$', '\\$')),
  );
  const call = new RegExp(String.raw`(?<![\w$])(?:${names.join('|')})(?:_\d+)? ?\(`, 'g');
  let count = 0;
  for (const text of texts) {
    const regions = generatedRegions(text);
    for (const { index } of text.matchAll(call))
      if (!regions.some(({ start, end }) => start <= index && index < end)) count++;
  }
  return count;
}
