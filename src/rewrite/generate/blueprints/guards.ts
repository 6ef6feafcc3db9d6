/** Tells which new blocks need a guard. A typedef may be repeated in C11 and C++, but a struct's body may not. */
import type { LexedFile } from '../../../c/lex/directives.js';
import { SourceStore } from '../../../c/lex/sources.js';
import { Includes } from '../../../decide/spread/includes.js';
import { isGuarded, isReadTwiceOutside } from '../../../decide/spread/visibility.js';
import { isSource } from '../../../project/files/languages.js';
import type { Project, SourceFile } from '../../../project/model.js';
import type { Survey } from '../../../read/model.js';
import type { TrackedType } from '../typedefs/inventory.js';

/** Lexes into a store of its own, so that the macros of C++ do not count as the project's. */
function includesFrom(outsiders: readonly string[], project: Project) {
  const sources = new SourceStore();
  const lex = (paths: readonly string[]): LexedFile[] =>
    paths.flatMap((path) => project.read(path) ?? []).map((file) => sources.tokensOf(file));
  lex(project.files.filter((path) => !isSource(path)));
  return { sources, includes: new Includes(project, sources, lex(outsiders)) };
}

/** Gives a test of whether a type's block may be met twice by a unit that was read, or by one of `outsiders`. */
export function guardTest(project: Project, survey: Survey, outsiders: readonly string[]) {
  let outside: ReturnType<typeof includesFrom> | undefined;
  const isReadTwice = (file: SourceFile): boolean => {
    if (outsiders.length === 0 || isSource(file.path)) return false;
    if (isGuarded(survey.sources.tokensOf(file), survey.sources)) return false;
    const { sources, includes } = (outside ??= includesFrom(outsiders, project));
    return isReadTwiceOutside(sources.tokensOf(file), sources, includes);
  };
  return ({ name, weak }: TrackedType): boolean =>
    survey.redeclared.has(name) || weak.some(({ declaration }) => isReadTwice(declaration.file));
}
