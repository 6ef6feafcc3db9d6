/** Runs the generator alone, so that a test says exactly what the rewritten code needs. */
import { writeFileSync } from 'node:fs';
import { createGenerator } from '../../../src/rewrite/generate/index.js';
import type { Style } from '../../../src/rewrite/generate/model.js';
import { isError } from '../../../src/base/diagnostics/index.js';
import { applyEdits } from '../../../src/base/edit/apply.js';
import { openProject } from '../../../src/project/index.js';
import { read } from '../../../src/read/index.js';
import type { Scratch } from '../../support/run.js';

export interface Wishes extends Partial<Style> {
  names?: string[];
  mayAlias?: string[];
  flags?: string[];
  configurations?: boolean;
}

export function generatorFor(
  project: Scratch,
  types: string[],
  { flags = [], configurations = true, ...style }: Wishes = {},
) {
  const opened = openProject({ cwd: project.root, paths: ['.'], flags, exclude: [] });
  const tracks = (name: string) => types.includes(name);
  const surveyed = read(opened, { tracks, configurations });
  return createGenerator(
    opened,
    surveyed,
    { naming: 'operation-first', emit: 'block', switchable: false, unwrap: 'call', ...style },
    tracks,
  );
}

/** Writes the blocks into the project. */
export function generate(project: Scratch, types: string[], wishes: Wishes = {}) {
  const generator = generatorFor(project, types, wishes);
  const refusal = generator.refusals.find(isError);
  if (refusal) throw new Error(refusal.message);
  const declared = generator.declare({ names: new Set(wishes.names), mayAlias: new Set(wishes.mayAlias) });
  for (const file of new Set(declared.edits.map((edit) => edit.file))) {
    const edits = declared.edits.filter((edit) => edit.file === file);
    writeFileSync(file.path, applyEdits(file.text, edits), 'latin1');
  }
  for (const [path, text] of declared.newFiles) writeFileSync(path, text, 'latin1');
  return { ...declared, generator };
}

export const OPTIONAL = ['neg', 'mod', 'and', 'or', 'xor', 'not', 'shl', 'shr'];

/** Every name that is written only when it is used. */
export const everything = (types: string[]) =>
  types.flatMap((type) => [`${type}_raw`, ...OPTIONAL.map((verb) => `${verb}_${type}`)]);

export const STRICT = [
  '-Werror',
  '-Wall',
  '-Wextra',
  '-pedantic',
  '-Wconversion',
  '-Wsign-conversion',
  '-Wdouble-promotion',
  '-Wshadow',
  '-Wfloat-equal',
  '-Wunused-macros',
  '-Wundef',
];
export const STRICT_C = [...STRICT, '-Wc++-compat', '-Wdeclaration-after-statement', '-Wmissing-prototypes'];

/** What the compiler has to say of one file. */
export function complaints(project: Scratch, compiler: string, file: string, flags: string[]) {
  return project.run(compiler, [...flags, '-S', '-o', '-', file]).stderr;
}
