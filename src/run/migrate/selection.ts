/** Turns the names and patterns of a request into typedef names. */
import picomatch from 'picomatch';
import { diagnostic, Failure } from '../../base/diagnostics/index.js';
import { candidates } from '../../decide/mixes/index.js';
import type { Compatible } from '../../decide/mixes/model.js';
import { asCharacters } from '../../project/encodings/encoding.js';
import { generatedRegions } from '../../project/files/markers.js';
import type { Project } from '../../project/model.js';
import { read } from '../../read/index.js';
import type { Survey } from '../../read/model.js';
import { ALIASING, GENERATOR } from '../../rewrite/generate/macro-form/header.js';
import type { Request } from './model.js';

const MAX_SUGGESTIONS = 3;

const isPattern = (name: string): boolean => /[*?[{]/.test(name);

const matcher = (pattern: string) => {
  // `?` stands for a character, which may be several bytes.
  const matches = picomatch(asCharacters(pattern));
  return (name: string): boolean => matches(asCharacters(name));
};

/** One row of Levenshtein's table at a time. */
function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(row[j + 1]! + 1, next[j]! + 1, row[j]! + (a[i] === b[j] ? 0 : 1)));
    row = next;
  }
  return row[b.length]!;
}

function unknownType(name: string, project: Project): Failure {
  const wanted = name.toLowerCase();
  const { typedefs } = read(project, { tracks: () => true, configurations: false });
  const near = [...new Set(typedefs.filter(({ typedef }) => typedef.owned).map(({ typedef }) => typedef.name))]
    .map((known) => ({ known, distance: distance(wanted, known.toLowerCase()) }))
    .filter(({ known, distance }) => distance <= Math.max(2, name.length / 3) || known.toLowerCase().includes(wanted))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MAX_SUGGESTIONS);
  const hint = near.length ? `; did you mean ${near.map(({ known }) => known).join(' or ')}?` : '';
  return new Failure(diagnostic('unknown-type', `no typedef is named ${name}${hint}`));
}

/** A pattern matches only the project's own typedefs that can be migrated, or already are. */
function expandPatterns(requested: readonly string[], project: Project): string[] {
  const patterns = requested.filter(isPattern).map(matcher);
  if (patterns.length === 0) return [...new Set(requested)];
  const found = read(project, { tracks: (name) => patterns.some((matches) => matches(name)), configurations: false });
  const migrated = found.typedefs
    .filter(({ typedef }) => typedef.member !== undefined)
    .map(({ typedef }) => typedef.name);
  const known = [...candidates(found).rows.map(({ name }) => name), ...migrated].sort();
  const names = requested.flatMap((name) => {
    const matching = isPattern(name) ? known.filter(matcher(name)) : [name];
    if (matching.length === 0)
      throw new Failure(diagnostic('unknown-type', `no typedef of the project matches ${name}`));
    return matching;
  });
  return [...new Set(names)];
}

/**
 * Fails if a role is given to a misspelt type. One for a type that this run leaves alone is harmless: strongify.json
 * may have it.
 */
function requireRequested(names: Iterable<string>, requested: readonly string[], project: Project): void {
  for (const name of names) {
    const word = new RegExp(`(?<![\\w$])${name.replace(/\W/g, '\\$&')}(?![\\w$])`);
    if (!requested.includes(name) && !project.files.some((path) => word.test(project.read(path)?.text ?? '')))
      throw unknownType(name, project);
  }
}

/** The line that declares a type under `--emit macro`. */
const INVOCATION = new RegExp(String.raw`^[ \t]*(?:${GENERATOR}|${ALIASING})\s*\(\s*([\w$\x80-\xff]+)\s*,`, 'gm');

/** The types that earlier runs have migrated in these files. */
export function typesInBlocks(project: Project): string[] {
  const texts = project.files.map((path) => project.read(path)!.text);
  const subjects = new Set(texts.flatMap(generatedRegions).map(({ subject }) => subject));
  const invoked = subjects.delete(GENERATOR) ? texts.flatMap((text) => [...text.matchAll(INVOCATION)]) : [];
  return [...new Set([...subjects, ...invoked.map(([, name]) => name!)])].sort();
}

/** Those of the project itself, or else those of the migrated libraries that it includes. */
function migratedTypes(project: Project): string[] {
  const own = typesInBlocks(project);
  if (own.length > 0) return own;
  const { typedefs } = read(project, { tracks: () => false, configurations: false });
  return [...new Set(typedefs.flatMap(({ typedef }) => (typedef.member === undefined ? [] : typedef.name)))].sort();
}

/** A request that names no type means those that are migrated already. */
export function selectTypes(project: Project, { types, seeds, style }: Request): string[] {
  const named = [...new Set([...expandPatterns(types, project), ...seeds.map(({ type }) => type)])];
  const names = named.length > 0 ? named : migratedTypes(project);
  if (names.length === 0) throw new Failure(diagnostic('no-type', 'no type to migrate was named'));
  requireRequested(style.roles?.keys() ?? [], names, project);
  return names;
}

export function requireCompatibleKnown(compatible: Compatible, { sources }: Survey): void {
  const missing = compatible.flat().find((name) => !sources.isSpelled(name));
  if (missing !== undefined) throw new Failure(diagnostic('unknown-type', `no typedef is named ${missing}`));
}

export function requireKnown(names: readonly string[], found: Survey, project: Project): void {
  // Broken code may have hidden the typedef, and then that is what to report.
  if (found.diagnostics.some(({ severity }) => severity === 'error')) return;
  const known = new Set(found.typedefs.map(({ typedef }) => typedef.name));
  const missing = names.find((name) => !known.has(name));
  if (missing !== undefined) throw unknownType(missing, project);
}
